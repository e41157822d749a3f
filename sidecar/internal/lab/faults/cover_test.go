//go:build faults

package faults

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestAFloodOfCoverIsAllFetchedAndReported(t *testing.T) {
	t.Parallel()
	r := newRig(t, slowConfig(wire.Pairwise))
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	const keys, addresses = 110, 30
	params, nym := r.epoch().Params, identityOf(r.asker).Nym()
	contact := peek[crossing.Peer](r.owner, "peer", nym[:]).Contact
	for range keys {
		secret := mailbox.NewSecret()
		r.post(wire.KindCoverKey, secret.Public())
		lane := Must(mailbox.CoverLane(secret, contact))
		for range addresses {
			r.post(wire.KindMailbox, wire.Slot{Address: lane.Next(mailbox.WindowAt(r.now(), params)), Sealed: mailbox.Noise(wire.SlotSize)})
		}
	}
	fetches := CountRequests(r.Net, r.asker.Member, func(request virtualnet.Request) bool { return request.Route == wire.RouteMailbox })
	r.awaitNotice(r.asker, notice.MailDelayed)
	Must(r.owner.Send(owning, "two", false))
	r.awaitHeard(r.asker, asking, "two")
	r.Await("all the cover to be fetched, as real mail is", func() bool { return *fetches > keys*addresses })
	require.False(t, Has(r.owner.Member, notice.MailDelayed))
}

func TestRefusedMailboxFetchesAreReported(t *testing.T) {
	t.Parallel()
	r := newRig(t, slowConfig(wire.Pairwise))
	r.Intercept = only(r.asker, always(lost), wire.RouteMailbox)
	r.awaitNotice(r.asker, notice.MailDelayed)
	require.False(t, Has(r.owner.Member, notice.MailDelayed))
}
