package querier_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

func TestResultsCountWholeMatchesAndEachName(t *testing.T) {
	for _, scheme := range []token.Scheme{token.RSA, token.Abe} {
		config := Config(wire.Pooled)
		config.Spec.Scheme, config.Spec.Epochs = scheme, 1
		net, asker, owner, other := Trio(t, config)
		found := net.Results(asker, net.Ask(asker, "MARSH, Quillon", "ida Verne"))
		Expect(t, "asked", found.Asked, 2)
		Expect(t, "matches", Counts(found.Matches), map[string][]int{Nym(owner): {1, 2, 1}})
		Expect(t, "partial", Counts(found.Partial), map[string][]int{Nym(other): {0, 0, 1}})

		either := Must(asker.Search([][]string{{Verne, "Tarn Holdings", "Nobody Here"}}))
		Expect(t, "alternatives", Counts(net.Results(asker, either.ID).Matches), map[string][]int{Nym(owner): {2, 2}, Nym(other): {1, 1}})
	}
}

func TestABadSearchCostsNoTokenAndTheQuotaHolds(t *testing.T) {
	net, asker, _, _ := Trio(t, Config(wire.Pooled))
	eleven := slices.Collect(slices.Chunk(strings.Fields("b c d f g h j k l m n"), 1))
	for _, bad := range [][][]string{nil, eleven, {{Verne}, {" "}}, {{}}, {{strings.Repeat("x", 1001)}}, {slices.Concat(eleven[:6]...), slices.Concat(eleven[6:]...)}} {
		_, err := asker.Search(bad)
		Expect(t, "refusal", wire.CodeOf(err), "bad_names")
	}
	Expect(t, "searches left", Must(asker.Status()).Searches.Left, 6)
	for range 6 {
		net.Ask(asker, Marsh)
	}
	_, err := asker.Search([][]string{{Marsh}})
	Expect(t, "refusal", wire.CodeOf(err), "no_searches_left")

	Check(t, net.Issuers[0].Grant(t.Context(), "asker", 1, wire.ForSearch, 2))
	Check(t, asker.Refresh())
	net.Await("the grant", func() bool { return Must(asker.Status()).Searches.Left == 2 })
}

func TestASearchInFlightSurvivesTheTurnOfAnEpoch(t *testing.T) {
	slow.Test(t)
	config := Config(wire.Pairwise)
	config.Spec.EpochLength, config.Spec.Params.Rotation = 10*virtualnet.Day, wire.SpanOf(2*virtualnet.Day)
	net, asker, owner, _ := Trio(t, config)
	contacts := map[wire.PublicKey]bool{}
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if entry, _ := request.Entry(); entry.Kind == wire.KindRecord && request.From == owner {
			contacts[Must(wire.Decode[wire.Record](entry.Body)).Contact] = true
		}
	}
	net.Pass(virtualnet.Genesis.Add(8 * virtualnet.Day).Sub(net.Now()))
	owner.Asleep = true
	id := net.Ask(asker, Marsh)
	net.Pass(4 * virtualnet.Day)
	owner.Asleep = false
	Expect(t, "matches", len(net.Results(asker, id).Matches), 1)
	net.Pass(3 * virtualnet.Day)
	Must(asker.Converse(id, Nym(owner), "Still there?", false))
	net.Await("the message", func() bool { return len(Must(owner.Conversations())) == 1 })
	Expect(t, "contact keys rotated", len(contacts) >= 5, true)
	Expect(t, "tokens renewed", Must(asker.Status()).Searches.Left, 6)
}

func TestASearchEndsAndSlowsEvenIfEveryPollFails(t *testing.T) {
	net, asker, _, _ := Trio(t, Config(wire.Pooled))
	net.Intercept = func(request virtualnet.Request, forward virtualnet.Forward) virtualnet.Response {
		if request.Route == wire.RouteReplies {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		return forward(request)
	}
	polls, id := CountRequests(net, asker, func(r virtualnet.Request) bool { return r.Route == wire.RouteReplies }), net.Ask(asker, Marsh)
	net.Pass(19 * virtualnet.Day)
	Expect(t, "its state", Must(asker.GetSearch(id)).State, "finished")
	Expect(t, "polls were few", *polls < 40, true)
}

func TestAReturningMembersSearchWaitsForABoundaryAfterTheIssuerSeesHer(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.EpochLength, config.Spec.Params.Boundary = 12*virtualnet.Day, wire.SpanOf(virtualnet.Day)
	net, asker, _, _ := Trio(t, config)
	net.Results(asker, net.Ask(asker, Marsh))
	asker.Asleep = true
	net.Pass(asker.Epoch().End.Time().Sub(net.Now()) + time.Hour)
	asker.Asleep = false
	polls := CountRequests(net, asker, func(r virtualnet.Request) bool { return r.Route == wire.RouteReplies })
	net.Pass(20 * time.Hour)
	Expect(t, "she has her tokens", Must(asker.Status()).Searches.Left, 6)
	Expect(t, "polls before the boundary", *polls, 0)
	net.Await("a poll", func() bool { return *polls > 0 })
}

func TestKeptSearchesAreBounded(t *testing.T) {
	net := New(t, Config(wire.Pooled))
	member := net.Join("member")
	net.Settle()
	Check(t, member.KeepSearches(querier.MaxSearches-1))
	last := Must(member.Search([][]string{{Marsh}}))
	_, err := member.Search([][]string{{Marsh}})
	require.EqualValues(t, "too_many_searches", wire.CodeOf(err))
	Check(t, member.DeleteSearch(last.ID))
	Must(member.Search([][]string{{Marsh}}))
}
