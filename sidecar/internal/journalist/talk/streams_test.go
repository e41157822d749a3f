package talk_test

import (
	"net/http"
	"slices"
	"strings"
	"testing"
	"testing/cryptotest"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

// end is one member's side of a conversation.
type end struct {
	*virtualnet.Member
	id string
}

// progressTimes notes when each of a few messages moves on in one of a member's roles. If busy, her
// other role carries long messages meanwhile. Under PIR she receives them, since fetching is what it adds.
func progressTimes(t *testing.T, mode wire.Delivery, asQuerier, busy bool) (times []time.Time) {
	cryptotest.SetGlobalRandom(t, 1) // pseudonyms fix the order of pairwise streams
	config := Config(mode)
	config.Spec.Epochs, config.Spec.Params.Period = 1, wire.SpanOf(3*time.Hour)
	net := New(t, config)
	suspect, peer := net.Join("suspect", []string{Verne}), net.Join("peer", []string{Marsh})
	if mode == wire.Pairwise {
		net.Join("bystander")
	}
	net.Settle()
	open := func(asQuerier bool) (writer, reader end) {
		querier, owner, name := suspect, peer, Marsh
		if !asQuerier {
			querier, owner, name = peer, suspect, Verne
		}
		asking, owning := net.Converse(querier, owner, name, "Hello.")
		if asQuerier == (mode == wire.PIR) {
			return end{owner, owning}, end{querier, asking}
		}
		return end{querier, asking}, end{owner, owning}
	}
	writer, reader := open(asQuerier)
	others := make([]end, 3)
	if mode == wire.PIR {
		others = others[:1]
	}
	for i := range others {
		others[i], _ = open(!asQuerier)
	}
	net.Pass(virtualnet.Day)
	for _, other := range others {
		if busy {
			Must(other.Send(other.id, strings.Repeat("語", talk.MaxMessageLength), false))
		}
	}
	for range 4 {
		heard := len(Heard(reader.Member, reader.id))
		Must(writer.Send(writer.id, "More.", false))
		net.Await("the message", func() bool { return len(Heard(reader.Member, reader.id)) > heard })
		times = append(times, net.Now())
	}
	return times
}

func TestWhatAPeerDoesToOneRoleDoesNotShowInTheOther(t *testing.T) {
	slow.Test(t)
	for _, mode := range Modes {
		for _, asQuerier := range []bool{true, false} {
			if mode == wire.PIR && !asQuerier {
				continue // the roles are alike, and PIR is slow to run
			}
			quiet, busy := progressTimes(t, mode, asQuerier, false), progressTimes(t, mode, asQuerier, true)
			assert.True(t, slices.Equal(quiet, busy), "%s, as querier %t:\n%s\n%s", mode, asQuerier, quiet, busy)
		}
	}
}

func TestRepeatedAcknowledgementsShareOneBudgetAndComeLast(t *testing.T) {
	const conversations, days = 6, 4
	config := Config(wire.Pooled)
	config.Spec.Params.Period, config.Spec.Params.SlotGap = wire.SpanOf(time.Hour), wire.SpanOf(time.Hour)
	net := New(t, config)
	peer, owner := net.Join("peer"), net.Join("owner", []string{Marsh})
	net.Settle()
	var owning string
	for range conversations {
		_, owning = net.Converse(peer, owner, Marsh, "Hello.")
	}
	net.Pass(virtualnet.Day)
	peer.Asleep = true
	type row struct{ Session *mailbox.Session }
	sessions := RowsOf[row](CopyOfVault(peer), "conversation")
	sent := func() (slots uint32) {
		for _, c := range RowsOf[row](CopyOfVault(owner), "conversation") {
			slots += c.Session.Out.Keys.Counter
		}
		return slots
	}
	header := http.Header{"Authorization": {Must(peer.Tokens()).Access.Authorization()}, "Content-Type": {wire.ContentType}}
	repeatInAll := func() {
		for _, c := range sessions {
			c.Session.Out.Keys.Counter = 0 // which the owner has already used
			slot := c.Session.Seal(mailbox.WindowAt(wire.TimeOf(net.Now()), config.Spec.Params), make([]byte, mailbox.FrameSize))
			post := wire.Post{Entry: wire.Entry{Kind: wire.KindSlot, Body: wire.Encode(slot)}}
			net.Serve(virtualnet.Request{Issuer: -1, Method: http.MethodPost, Route: wire.RouteEntries, Header: header, Body: wire.Encode(post)})
		}
	}
	before := sent()
	for range days * 4 {
		repeatInAll()
		net.Pass(6 * time.Hour)
	}
	require.Positive(t, sent()-before)
	require.LessOrEqual(t, int(sent()-before), days*4, "one in six hours")

	owner.Asleep = true
	repeatInAll()
	net.Pass(7 * time.Hour)
	owner.Asleep, before = false, sent()
	Must(owner.Send(owning, "Something new.", false))
	for sent() == before {
		net.Pass(time.Minute)
	}
	require.Equal(t, []string{talk.MessageSent}, States(owner, owning), "the next slot went to a repeat")
}

func TestAReturningOwnerKeepsThePrekeyUntilSheHasFetchedItsMessage(t *testing.T) {
	EachMode(t, func(t *testing.T, config virtualnet.Config) {
		params := &config.Spec.Params
		params.Retention, params.Period, params.SlotGap = wire.SpanOf(2*virtualnet.Day), wire.SpanOf(3*time.Hour), wire.SpanOf(3*time.Hour)
		net := New(t, config)
		asker, owner := net.Join("asker"), net.Join("owner", []string{Marsh})
		net.Settle()
		found := net.Results(asker, net.Ask(asker, Marsh))
		owner.Asleep = true
		Must(asker.Converse(found.ID, Nym(owner), "Hello.", false))
		net.Pass(crossing.PrekeyLife(*params).Duration() + 2*virtualnet.Day)
		owner.Asleep = false
		net.Await("the message", func() bool { return len(Must(owner.Conversations())) == 1 })
	})
}
