package talk_test

import (
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestSlotsThatShowNoMessageDrawFewAnswers(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Period = wire.SpanOf(time.Hour)
	net, asker, owner, _ := Trio(t, config)
	asking := Must(asker.Converse(net.Results(asker, net.Ask(asker, Marsh)).ID, Nym(owner), "one", false)).ID
	first := *RowsOf[struct{ Session *mailbox.Session }](CopyOfVault(asker), "conversation")[0].Session
	net.Await("the acknowledgement", func() bool { return States(asker, asking)[0] == "delivered" })
	asker.Asleep = true
	net.Pass(virtualnet.Day)
	sent := func() uint32 {
		return RowsOf[struct{ Session *mailbox.Session }](CopyOfVault(owner), "conversation")[0].Session.Out.Keys.Counter
	}
	before, chain := sent(), first.Out.Keys
	header := map[string][]string{"Authorization": {Must(asker.Tokens()).Access.Authorization()}, "Content-Type": {wire.ContentType}}
	for range 24 {
		first.Out.Keys = chain // a counter that the owner has already used
		slot := first.Seal(mailbox.WindowAt(wire.TimeOf(net.Now()), config.Spec.Params), make([]byte, mailbox.FrameSize))
		post := wire.Post{Entry: wire.Entry{Kind: wire.KindSlot, Body: wire.Encode(slot)}}
		net.Serve(virtualnet.Request{Issuer: -1, Method: "POST", Route: wire.RouteEntries, Header: header, Body: wire.Encode(post)})
		net.Pass(2 * time.Hour)
	}
	if drawn := sent() - before; drawn < 1 || drawn > 4 {
		t.Errorf("24 stale slots in two days drew %d answers", drawn)
	}
}
