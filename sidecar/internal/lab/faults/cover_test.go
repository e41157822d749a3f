//go:build faults

package faults

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestAFloodOfCoverDelaysNoMessage(t *testing.T) {
	t.Parallel()
	r := newRig(t, slowConfig(wire.Pairwise))
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	params, nym := r.epoch().Params, identityOf(r.asker).Nym()
	contact := peek[crossing.Peer](r.owner, "peer", nym[:]).Contact
	for range 20 {
		secret := mailbox.NewSecret()
		r.post(wire.KindCoverKey, secret.Public())
		lane := Must(mailbox.CoverLane(secret, contact))
		for range 30 {
			r.post(wire.KindMailbox, wire.Slot{Address: lane.Next(mailbox.WindowAt(r.now(), params)), Sealed: mailbox.Noise(wire.SlotSize)})
		}
	}
	fetches := CountRequests(r.Net, r.asker.Member, func(request virtualnet.Request) bool { return request.Route == wire.RouteMailbox })
	r.Pass(3 * params.Period.Duration())
	require.Greater(t, *fetches, 30)
	require.Less(t, *fetches, 50)
	Must(r.owner.Send(owning, "two", false))
	r.awaitHeard(r.asker, asking, "two")
}
