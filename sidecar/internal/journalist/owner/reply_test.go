package owner_test

import (
	"maps"
	"slices"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestTheHubSeesAQuerierTreatHerOwnSearchLikeAnyOther(t *testing.T) {
	net, asker, owner, other := Trio(t, Config(wire.Pooled))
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
	id := net.Ask(asker, Marsh)
	net.Ask(other, Verne)
	net.Pass(3 * virtualnet.Day)
	Expect(t, "searches that the querier answered", len(answered[asker]), 2)
	Expect(t, "the same as a bystander", maps.Equal(answered[asker], answered[owner]), true)
	Expect(t, "replies that she fetched", fetched, 3)
	Expect(t, "what she is shown", Counts(Must(asker.GetSearch(id)).Matches), map[string][]int{Nym(owner): {2, 2}})

	Check(t, asker.SetSettings(settings.Settings{Paused: true, DailyCap: 10}))
	net.Ask(asker, Marsh)
	net.Pass(2 * virtualnet.Day)
	Expect(t, "her pause holds for her own search", []int{len(answered[asker]), len(answered[owner])}, []int{2, 3})
}

func TestTheDailyCapHoldsWhateverTheIssuerGrants(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	Check(t, owner.SetSettings(settings.Settings{DailyCap: 2}))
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
		net.Ask(asker, Marsh)
	}
	net.Pass(3 * virtualnet.Day)
	net.Await("the owner to be told", func() bool { return Has(owner, notice.CapReached) })
	Expect(t, "most answers in a day", slices.Max(slices.Collect(maps.Values(perDay))), 2)
}

func TestWithdrawingTakesEffectWithoutTheHub(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	net.Intercept = func(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
		if request.From == owner && request.Route == wire.RouteEntries {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		return forward(request)
	}
	id := net.Ask(asker, Marsh)
	net.Await("a sealed reply", func() bool { return Must(owner.Publication()).Answered == 1 })
	Check(t, owner.Withdraw(t.Context(), nil))
	net.Intercept = nil
	net.Settle()
	Expect(t, "a later search", len(net.Results(asker, net.Ask(asker, Marsh)).Matches), 0)
	Expect(t, "the search whose reply had not left", len(Must(asker.GetSearch(id)).Matches), 0)
}

func TestPublishingAgainLosesNoAnswer(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	net.Intercept = func(request virtualnet.Request, forward virtualnet.Forward) virtualnet.Response {
		if entry, _ := request.Entry(); request.From == owner && entry.Kind == wire.KindReplies {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		return forward(request)
	}
	id := net.Ask(asker, Marsh)
	net.Await("a sealed reply", func() bool { return Must(owner.Publication()).Answered == 1 })
	net.Publish(owner, []string{Marsh})
	net.Intercept = nil
	Expect(t, "matches", Counts(net.Results(asker, id).Matches), map[string][]int{Nym(owner): {1, 1}})
}
