package talk_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

func TestMessagesArriveWholeAndShowTheirProgress(t *testing.T) {
	slow.Test(t)
	EachMode(t, func(t *testing.T, config virtualnet.Config) {
		net, asker, owner, other := Trio(t, config)
		asking, owning := net.Converse(asker, owner, Marsh, "May I see it?")
		longest := strings.Repeat("🙂", talk.MaxMessageLength)
		_, err := owner.Send(owning, longest+"x", false)
		Expect(t, "refusal", wire.CodeOf(err), "message_too_long")

		estimate := Must(owner.EstimateDelay(owning, longest))
		sent := Must(owner.Send(owning, longest, false))
		Expect(t, "slots", estimate.Slots, 19)
		Expect(t, "the delay shown before and after sending", sent.ExpectedSeconds, estimate.Seconds)
		Must(owner.Send(owning, "And this.", false))
		asker.Asleep = true
		Expect(t, "at first", States(owner, owning), []string{"waiting", "waiting"})
		net.Await("sending", func() bool { return slices.Equal(States(owner, owning), []string{"sent", "sent"}) })
		asker.Asleep = false
		AwaitHeard(net, asker, asking, longest, "And this.")
		net.Await("acknowledgement", func() bool { return slices.Equal(States(owner, owning), []string{"delivered", "delivered"}) })

		Expect(t, "unread", Must(asker.Status()).Unread, 2)
		Check(t, asker.MarkRead(asking))
		Expect(t, "unread afterwards", Must(asker.Status()).Unread, 0)
		Expect(t, "a bystander's conversations", len(Must(other.Conversations())), 0)
		Expect(t, "the pseudonym that the owner sees", Must(owner.GetConversation(owning)).Nym, "")
	})
}

func TestConversationsOutliveSilenceAbsenceRotationAndEpochs(t *testing.T) {
	slow.Test(t)
	EachMode(t, func(t *testing.T, config virtualnet.Config) {
		// These are the costliest tests, so traffic is thin.
		config.Spec.Params.Period, config.Spec.Params.SlotGap = wire.SpanOf(6*time.Hour), wire.SpanOf(8*time.Hour)
		config.Spec.Params.Quotas[wire.ForTraffic] = 150
		net := New(t, config)
		asker, owner := net.Join("asker"), net.Join("owner", []string{Marsh})
		net.Settle()
		asking, owning := net.Converse(asker, owner, Marsh, "one")

		owner.Asleep = true
		Must(asker.Send(asking, "two", false))
		net.Pass(2 * virtualnet.Day)
		asker.Asleep = true
		net.Pass(10 * virtualnet.Day)
		Must(asker.Send(asking, "three", false))
		owner.Asleep, asker.Asleep = false, false
		AwaitHeard(net, owner, owning, "one", "two", "three")

		net.Pass(31 * virtualnet.Day)
		Check(t, owner.Restart())
		Must(owner.Send(owning, "four", false))
		AwaitHeard(net, asker, asking, "four")
		AwaitHeard(net, owner, owning, "one", "two", "three")
		Expect(t, "the epoch", asker.Epoch().Epoch > 1, true)
	})
}

func TestAttachedMatchesNameTheOwnersDocumentsAfterSheHasPublishedAgain(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	found := net.Results(asker, net.Ask(asker, Marsh))
	net.Publish(owner, []string{"Someone Else"})
	net.Pass(3 * virtualnet.Day)
	asking := Must(asker.Converse(found.ID, Nym(owner), "Without.", false)).ID
	Must(asker.Send(asking, "With.", true))
	net.Await("both messages", func() bool { return Must(owner.Status()).Unread == 2 })
	owning := Must(owner.GetConversation(Must(owner.Conversations())[0].ID))
	Expect(t, "documents by default", len(owning.Messages[0].Documents), 0)
	documents := owning.Messages[1].Documents
	slices.SortFunc(documents, func(a, b crossing.Document) int { return strings.Compare(a.ID, b.ID) })
	Expect(t, "documents", documents, []crossing.Document{
		{ID: "doc-0", Project: "fictional", Routing: "root", Title: "Title 0"}, {ID: "doc-1", Project: "fictional", Routing: "root", Title: "Title 1"},
	})
	_, err := owner.Send(owning.ID, "Back.", true)
	Expect(t, "refusal", wire.CodeOf(err), "owner_cannot_attach")
}

func TestALongMessageDoesNotHoldUpAnotherConversation(t *testing.T) {
	net, asker, owner, other := Trio(t, Config(wire.Pooled))
	long, owning := net.Converse(asker, owner, Marsh, "one")
	short, othering := net.Converse(asker, other, Verne, "one")
	Must(asker.Send(long, strings.Repeat("🙂", 4000), false))
	Must(asker.Send(short, "two", false))
	AwaitHeard(net, other, othering, "one", "two")
	Expect(t, "the long message is still on its way", len(Heard(owner, owning)), 1)
}

func TestCloseBlockAndExpiry(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Retention = wire.SpanOf(2 * virtualnet.Day)
	net, asker, owner, _ := Trio(t, config)

	asking, owning := net.Converse(asker, owner, Marsh, "to be closed")
	Check(t, asker.CloseConversation(asking))
	net.Await("the close", func() bool { return Must(owner.GetConversation(owning)).State == "closed" })
	_, err := owner.Send(owning, "too late", false)
	Expect(t, "refusal", wire.CodeOf(err), "conversation_ended")

	asking, owning = net.Converse(asker, owner, Marsh, "to be blocked")
	net.Await("acknowledgement", func() bool { return States(asker, asking)[0] == "delivered" })
	Check(t, owner.Block(owning))
	Must(asker.Send(asking, "unheard", false))
	net.Pass(18 * virtualnet.Day)
	Expect(t, "what the blocker heard", Heard(owner, owning), []string{"to be blocked"})
	Expect(t, "what the sender is shown", States(asker, asking), []string{"delivered", "failed"})

	asking, owning = net.Converse(asker, owner, Marsh, "old")
	Check(t, owner.SetExpiry(owning, 3*24*3600))
	net.Pass(virtualnet.Day)
	Must(asker.Send(asking, "new", false))
	net.Await("the old message to expire", func() bool { return slices.Equal(Heard(owner, owning), []string{"new"}) })
	net.HubDown = true
	net.Pass(3 * virtualnet.Day)
	_, err = owner.GetConversation(owning)
	Expect(t, "the conversation after its last message", wire.CodeOf(err), wire.CodeNotFound)
}

func TestWaitingMessagesAreLimited(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	_, owning := net.Converse(asker, owner, Marsh, "one")
	for i := range talk.MaxUnsettled {
		Must(owner.Send(owning, fmt.Sprint(i), false))
	}
	_, err := owner.Send(owning, "one more", false)
	Expect(t, "refusal", wire.CodeOf(err), "too_many_waiting")
	net.Await("all of them", func() bool { return Must(asker.Status()).Unread == talk.MaxUnsettled })
}

func TestCoverAndMessagesStopAlikeWithoutTrafficTokens(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Quotas[wire.ForTraffic] = 40
	net, asker, owner, _ := Trio(t, config)
	asking, _ := net.Converse(asker, owner, Marsh, "one")
	net.Await("the warning", func() bool { return Has(asker, notice.NoTrafficTokens) })
	Must(asker.Send(asking, "two", false))
	slots := 0
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if entry, _ := request.Entry(); entry.Kind == wire.KindSlot && request.From == asker {
			slots++
		}
	}
	net.Pass(2 * virtualnet.Day)
	Expect(t, "slots sent", slots, 0)
	Expect(t, "the message", States(asker, asking)[1], "waiting")
}

func TestOthersStopMatchingAndWritingToARevokedPseudonym(t *testing.T) {
	for reason, revoke := range map[string]func(Net, *virtualnet.Member, wire.RecoveryCode){
		"owner": func(net Net, owner *virtualnet.Member, _ wire.RecoveryCode) { Check(t, owner.Revoke()) },
		"compromised": func(net Net, _ *virtualnet.Member, code wire.RecoveryCode) {
			entry := wire.Revoke(net.Network.Revoker, wire.Identity{Key: code.Key, Recovery: code.Secret.Commitment()}, wire.RevokedCompromised)
			net.Serve(virtualnet.Request{Issuer: -1, Method: "POST", Route: wire.RouteRevoke, Body: wire.Encode(entry), Header: map[string][]string{"Content-Type": {wire.ContentType}}})
		},
	} {
		net, asker, owner, other := Trio(t, Config(wire.Pooled))
		asking, _ := net.Converse(asker, owner, Marsh, "one")
		pending := net.Ask(owner, Verne)
		revoke(net, owner, Must(wire.ParseRecoveryCode(Must(owner.RecoveryCode()))))
		net.Await("the revocation", func() bool { return Must(asker.GetConversation(asking)).State == "revoked" })
		Expect(t, "why", Must(asker.GetConversation(asking)).RevokedBecause, reason)
		_, err := asker.Send(asking, "two", false)
		Expect(t, "writing", wire.CodeOf(err), "conversation_ended")
		Expect(t, "the earlier search's matches", len(Must(asker.GetSearch("1")).Matches), 0)
		later := net.Results(asker, net.Ask(asker, Verne))
		Expect(t, "a later search", Counts(later.Matches), map[string][]int{Nym(other): {1, 1}})
		Expect(t, "her own state", Must(owner.Status()).Membership.State, "revoked")
		_, err = owner.Search([][]string{{Verne}})
		Expect(t, "her new searches", wire.CodeOf(err), wire.CodeRevoked)
		// If it stopped with the revocation, the hub would know whose it was.
		Expect(t, "her open search goes on", len(net.Results(owner, pending).Matches), 1)
	}
}
