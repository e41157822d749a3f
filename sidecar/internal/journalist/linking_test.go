package journalist_test

import (
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type forwarder = func(virtualnet.Request) virtualnet.Response

// count returns the number, from now on, of a member's requests that match.
func count(net Net, member *virtualnet.Member, match func(virtualnet.Request) bool) *int {
	seen := new(int)
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.From == member && match(request) {
			*seen++
		}
	}
	return seen
}

func TestLostFiltersAreAllFetchedAgainWithoutASearch(t *testing.T) {
	net, asker, owner, _ := trio(t, Config(wire.Pooled))
	asker.Config.Filters = &filtercache.Memory{}
	Check(t, asker.Restart())
	net.Pass(6 * time.Hour)
	for _, member := range net.Members {
		_, err := asker.Config.Filters.Get(Must(member.Publication()).Filter)
		Check(t, err)
	}
	fetches := count(net, asker, func(r virtualnet.Request) bool { return r.Route == wire.RouteFilters })
	expect(t, "matches", counts(net.Results(asker, net.Ask(asker, marsh)).Matches), map[string][]int{Nym(owner): {2, 2}})
	expect(t, "fetches that the search caused", *fetches, 0)
}

func TestASearchEndsAndSlowsEvenIfEveryPollFails(t *testing.T) {
	net, asker, _, _ := trio(t, Config(wire.Pooled))
	net.Intercept = func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if request.Route == wire.RouteReplies {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		return forward(request)
	}
	polls, id := count(net, asker, func(r virtualnet.Request) bool { return r.Route == wire.RouteReplies }), net.Ask(asker, marsh)
	net.Pass(19 * virtualnet.Day)
	expect(t, "its state", Must(asker.GetSearch(id)).State, "finished")
	expect(t, "polls were few", *polls < 40, true)
}

func TestPublishingAgainLosesNoAnswer(t *testing.T) {
	net, asker, owner, _ := trio(t, Config(wire.Pooled))
	net.Intercept = func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if entry, _ := request.Entry(); request.From == owner && entry.Kind == wire.KindReplies {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		return forward(request)
	}
	id := net.Ask(asker, marsh)
	net.Await("a sealed reply", func() bool { return Must(owner.Publication()).Answered == 1 })
	net.Publish(owner, []string{marsh})
	net.Intercept = nil
	expect(t, "matches", counts(net.Results(asker, id).Matches), map[string][]int{Nym(owner): {1, 1}})
}

func TestTheHubCannotMakeAReaderAnnounceHerPseudonym(t *testing.T) {
	net, asker, _, _ := trio(t, Config(wire.Pooled))
	net.Pass(virtualnet.Day)
	lies := 3
	net.Intercept = func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if request.From == asker && request.Route == wire.RouteBlocks && lies > 0 {
			asked := Must(wire.Decode[wire.BlocksRequest](request.Body))
			request.Body = wire.Encode(wire.BlocksRequest{MailAfter: asked.MailAfter})
			lies--
		}
		return forward(request)
	}
	records := count(net, asker, func(r virtualnet.Request) bool { entry, _ := r.Entry(); return entry.Kind == wire.KindRecord })
	net.Pass(18 * time.Hour)
	expect(t, "lies left, and records posted", []int{lies, *records}, []int{0, 0})
	expect(t, "she is warned", Has(asker, journalist.HubInconsistent), true)
}

func TestAReturningMembersSearchWaitsForABoundaryAfterTheIssuerSeesHer(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.EpochLength, config.Spec.Params.Boundary = 12*virtualnet.Day, wire.SpanOf(virtualnet.Day)
	net, asker, _, _ := trio(t, config)
	net.Results(asker, net.Ask(asker, marsh))
	asker.Asleep = true
	net.Pass(asker.Epoch().End.Time().Sub(net.Now()) + time.Hour)
	asker.Asleep = false
	polls := count(net, asker, func(r virtualnet.Request) bool { return r.Route == wire.RouteReplies })
	net.Pass(20 * time.Hour)
	expect(t, "she has her tokens", Must(asker.Status()).Searches.Left, 6)
	expect(t, "polls before the boundary", *polls, 0)
	net.Await("a poll", func() bool { return *polls > 0 })
}

func TestAnIssuerThatWithholdsItsShareIsReported(t *testing.T) {
	config := Config(wire.Pooled)
	config.Issuers, config.Spec.Threshold = 3, 2
	net := New(t, config)
	net.Intercept = func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		response := forward(request)
		if request.Issuer == 0 && request.Route == wire.RouteAllowance && request.From.Name == "bystander" {
			response.Body = wire.Encode(wire.Allowance{Access: Must(wire.Decode[wire.Allowance](response.Body)).Access})
		}
		return response
	}
	target, bystander := net.Join("target"), net.Join("bystander")
	net.Settle()
	expect(t, "who is warned", []bool{Has(target, journalist.IssuerMisbehaving), Has(bystander, journalist.IssuerMisbehaving)}, []bool{false, true})
}

func TestSlotsThatShowNoMessageDrawFewAnswers(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Period = wire.SpanOf(time.Hour)
	net, asker, owner, _ := trio(t, config)
	asking := Must(asker.Converse(net.Results(asker, net.Ask(asker, marsh)).ID, Nym(owner), "one", false)).ID
	first := *rowsOf[struct{ Session *mailbox.Session }](copyOfVault(asker), "conversation")[0].Session
	net.Await("the acknowledgement", func() bool { return states(asker, asking)[0] == "delivered" })
	asker.Asleep = true
	net.Pass(virtualnet.Day)
	sent := func() uint32 {
		return rowsOf[struct{ Session *mailbox.Session }](copyOfVault(owner), "conversation")[0].Session.Out.Keys.Counter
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

func TestAClosedConversationLosesItsKeys(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Retention = wire.SpanOf(2 * virtualnet.Day)
	net, asker, owner, _ := trio(t, config)
	asking, owning := net.Converse(asker, owner, marsh, "one")
	Check(t, asker.CloseConversation(asking))
	net.Pass(8 * virtualnet.Day)
	for _, member := range []*virtualnet.Member{asker, owner} {
		expect(t, "the keys", rowsOf[struct{ Session *mailbox.Session }](copyOfVault(member), "conversation")[0].Session, nil)
	}
	expect(t, "the messages", Heard(owner, owning), []string{"one", ""})
}
