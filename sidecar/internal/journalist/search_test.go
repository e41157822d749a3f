package journalist_test

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// All names in these tests are fictional.
const (
	marsh = "Quillon Marsh"
	verne = "Ida Verne"
)

func trio(t *testing.T, config virtualnet.Config) (net Net, asker, owner, other *virtualnet.Member) {
	t.Helper()
	net = New(t, config)
	asker = net.Join("asker", []string{marsh})
	owner = net.Join("owner", []string{marsh, verne}, []string{marsh}, []string{"Tarn Holdings"})
	other = net.Join("other", []string{verne})
	net.Settle()
	return net, asker, owner, other
}

func counts(results []journalist.Result) map[string][]int {
	found := map[string][]int{}
	for _, result := range results {
		found[result.Nym] = append([]int{result.Documents}, result.PerName...)
	}
	return found
}

func expect[T any](t *testing.T, what string, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Fatalf("%s: got %v, want %v", what, got, want)
	}
}

func TestResultsCountWholeMatchesAndEachName(t *testing.T) {
	for _, scheme := range []token.Scheme{token.RSA, token.Abe} {
		config := Config(wire.Pooled)
		config.Spec.Scheme, config.Spec.Epochs = scheme, 1
		net, asker, owner, other := trio(t, config)
		found := net.Results(asker, net.Ask(asker, "MARSH, Quillon", "ida verne"))
		expect(t, "asked", found.Asked, 2)
		expect(t, "matches", counts(found.Matches), map[string][]int{Nym(owner): {1, 2, 1}})
		expect(t, "partial", counts(found.Partial), map[string][]int{Nym(other): {0, 0, 1}})

		either := Must(asker.Search([][]string{{verne, "Tarn Holdings", "Nobody Here"}}))
		expect(t, "alternatives", counts(net.Results(asker, either.ID).Matches), map[string][]int{Nym(owner): {2, 2}, Nym(other): {1, 1}})
	}
}

func TestOwnersAnswerWhenTheyReturnAndNewcomersReadAPrunedBoard(t *testing.T) {
	net, asker, owner, _ := trio(t, Config(wire.Pooled))
	net.Pass(10 * virtualnet.Day)
	owner.Asleep = true
	id := net.Ask(asker, marsh)
	net.Pass(5 * virtualnet.Day)
	early := Must(asker.GetSearch(id))
	expect(t, "answers while the owner is away", []int{early.Asked, early.Answered, len(early.Matches)}, []int{2, 1, 0})
	owner.Asleep = false
	expect(t, "matches", counts(net.Results(asker, id).Matches), map[string][]int{Nym(owner): {2, 2}})

	owner.Asleep = true
	net.Pass(9 * virtualnet.Day)
	newcomer := net.Join("newcomer")
	net.Settle()
	expect(t, "members that the newcomer knows", len(newcomer.Members()), 3)
	owner.Asleep = false
	expect(t, "her matches", len(net.Results(newcomer, net.Ask(newcomer, marsh)).Matches), 2)
	expect(t, "the owner is told what she missed", Has(owner, journalist.MissedHistory), true)
}

func TestABadSearchCostsNoTokenAndTheQuotaHolds(t *testing.T) {
	net, asker, _, _ := trio(t, Config(wire.Pooled))
	eleven := slices.Collect(slices.Chunk(strings.Fields("b c d f g h j k l m n"), 1))
	for _, bad := range [][][]string{nil, eleven, {{verne}, {" "}}, {{}}, {{strings.Repeat("x", 1001)}}, {slices.Concat(eleven[:6]...), slices.Concat(eleven[6:]...)}} {
		_, err := asker.Search(bad)
		expect(t, "refusal", wire.CodeOf(err), "bad_names")
	}
	expect(t, "searches left", Must(asker.Status()).Searches.Left, 6)
	for range 6 {
		net.Ask(asker, marsh)
	}
	_, err := asker.Search([][]string{{marsh}})
	expect(t, "refusal", wire.CodeOf(err), "no_searches_left")

	Check(t, net.Issuers[0].Grant(t.Context(), "asker", 1, wire.ForSearch, 2))
	Check(t, asker.Refresh())
	net.Await("the grant", func() bool { return Must(asker.Status()).Searches.Left == 2 })
}

func TestTheHubSeesAQuerierTreatHerOwnSearchLikeAnyOther(t *testing.T) {
	net, asker, owner, other := trio(t, Config(wire.Pooled))
	answered, fetched := map[*virtualnet.Member]map[wire.Hash]bool{asker: {}, owner: {}, other: {}}, 0
	net.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		if entry, posts := request.Entry(); posts && entry.Kind == wire.KindReplies {
			for _, reply := range Must(wire.Decode[[]wire.Reply](entry.Body)) {
				answered[request.From][reply.Query] = true
			}
		}
		if request.Route == wire.RouteReplies && request.From == asker {
			page := Must(wire.Decode[wire.ReplyPage](response.Body))
			fetched = max(fetched, int(page.First)+len(page.Sealed))
		}
	}
	id := net.Ask(asker, marsh)
	net.Ask(other, verne)
	net.Pass(3 * virtualnet.Day)
	expect(t, "searches that the querier answered", len(answered[asker]), 2)
	expect(t, "the same as a bystander", maps.Equal(answered[asker], answered[owner]), true)
	expect(t, "replies that she fetched", fetched, 3)
	expect(t, "what she is shown", counts(Must(asker.GetSearch(id)).Matches), map[string][]int{Nym(owner): {2, 2}})

	Check(t, asker.SetSettings(journalist.Settings{Paused: true, DailyCap: 10}))
	net.Ask(asker, marsh)
	net.Pass(2 * virtualnet.Day)
	expect(t, "her pause holds for her own search", []int{len(answered[asker]), len(answered[owner])}, []int{2, 3})
}

func TestTheDailyCapHoldsWhateverTheIssuerGrants(t *testing.T) {
	net, asker, owner, _ := trio(t, Config(wire.Pooled))
	Check(t, owner.SetSettings(journalist.Settings{DailyCap: 2}))
	Check(t, net.Issuers[0].Grant(t.Context(), "asker", 1, wire.ForSearch, 100))
	Check(t, asker.Refresh())
	net.Await("the grant", func() bool { return Must(asker.Status()).Searches.Left > 100 })
	perDay := map[time.Time]int{}
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if entry, _ := request.Entry(); entry.Kind == wire.KindReplies && request.From == owner {
			perDay[request.At.Add(owner.ClockOffset()).Truncate(virtualnet.Day)] += len(Must(wire.Decode[[]wire.Reply](entry.Body)))
		}
	}
	for range 12 {
		net.Ask(asker, marsh)
	}
	net.Pass(3 * virtualnet.Day)
	net.Await("the owner to be told", func() bool { return Has(owner, journalist.CapReached) })
	expect(t, "most answers in a day", slices.Max(slices.Collect(maps.Values(perDay))), 2)
}

func TestWithdrawingTakesEffectWithoutTheHub(t *testing.T) {
	net, asker, owner, _ := trio(t, Config(wire.Pooled))
	net.Intercept = func(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
		if request.From == owner && request.Route == wire.RouteEntries {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		return forward(request)
	}
	id := net.Ask(asker, marsh)
	net.Await("a sealed reply", func() bool { return Must(owner.Publication()).Answered == 1 })
	Check(t, owner.Withdraw(t.Context(), nil))
	net.Intercept = nil
	net.Settle()
	expect(t, "a later search", len(net.Results(asker, net.Ask(asker, marsh)).Matches), 0)
	expect(t, "the search whose reply had not left", len(Must(asker.GetSearch(id)).Matches), 0)
}

func TestNewcomersAppearAndSpendOnlyAfterACommonBoundary(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.Params.Boundary = wire.SpanOf(virtualnet.Day)
	net := New(t, config)
	firstPost := map[*virtualnet.Member]time.Time{}
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if _, posts := request.Entry(); posts && firstPost[request.From].IsZero() {
			firstPost[request.From] = request.At
		}
	}
	for i := range 3 {
		net.Ask(net.Join(fmt.Sprint("member ", i), []string{marsh}), verne)
		net.Pass(2 * time.Hour)
	}
	net.Settle()
	boundary := virtualnet.Genesis.Add(virtualnet.Day)
	for _, member := range net.Members {
		// The network's time is known to within half a period.
		if firstPost[member].Before(boundary.Add(-time.Hour)) {
			t.Errorf("%s posted at %s, before the boundary", member.Name, firstPost[member])
		}
	}
}

func TestTwoOfThreeIssuersKeepTheQuotaAndSurviveOneDown(t *testing.T) {
	config := Config(wire.Pooled)
	config.Issuers, config.Spec.Threshold = 3, 2
	net := New(t, config)
	net.Intercept = func(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
		if request.Issuer == 1 {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		return forward(request)
	}
	asker, owner := net.Join("asker"), net.Join("owner", []string{marsh})
	net.Settle()
	expect(t, "searches with one issuer down", Must(asker.Status()).Searches.Left, 2)
	expect(t, "she is told", Has(asker, journalist.IssuerUnreachable), true)
	expect(t, "matches", counts(net.Results(asker, net.Ask(asker, marsh)).Matches), map[string][]int{Nym(owner): {1, 1}})
	net.Intercept = nil
	net.Pass(virtualnet.Day)
	expect(t, "searches once it is back", Must(asker.Status()).Searches.Left, 5)
}
