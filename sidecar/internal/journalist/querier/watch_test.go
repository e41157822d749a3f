package querier_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/news"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

// watchRun is what a watcher was told over four weeks, and what the hub saw of her.
type watchRun struct {
	told                []news.Item
	requests, searching []string
}

// runWatch has the other owner publish these documents, if any, soon after the first search.
func runWatch(t *testing.T, later ...[]string) (run watchRun) {
	config := Config(wire.Pooled)
	config.Spec.Params.Quotas[wire.ForSearch] = 12
	config.Spec.Params.Period, config.Spec.Params.SlotGap = wire.SpanOf(6*time.Hour), wire.SpanOf(12*time.Hour)
	net := New(t, config)
	asker := net.Join("asker")
	net.Join("owner", []string{Marsh})
	other := net.Join("other", []string{Verne})
	net.Settle()
	id := net.Results(asker, net.Ask(asker, Marsh)).ID
	Check(t, asker.MarkNewsSeen(journalist.Seen{}))
	Must(asker.WatchSearch(id, querier.EveryWeek))
	repeats := 0
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.From != asker {
			return
		}
		entry, posted := request.Entry()
		seen := fmt.Sprint(request.At, request.Route, entry.Kind, len(request.Body))
		run.requests = append(run.requests, seen)
		repeat := posted && entry.Kind == wire.KindQuery
		if repeat {
			repeats++
		}
		if repeat || request.Route == wire.RouteReplies {
			run.searching = append(run.searching, seen)
		}
	}
	if later != nil {
		net.Publish(other, later...)
	}
	for range 28 {
		net.Pass(virtualnet.Day)
		run.told = append(run.told, Must(asker.News()).Items...)
		Check(t, asker.MarkNewsSeen(journalist.Seen{}))
	}
	require.GreaterOrEqual(t, repeats, 3)
	return run
}

func TestAWatchReportsALaterPublicationOnceAndTheHubCannotTell(t *testing.T) {
	slow.Test(t)
	found, missed, quiet := runWatch(t, []string{Marsh}), runWatch(t, []string{"Nobody Wanted"}), runWatch(t)
	require.Len(t, found.told, 1)
	require.Equal(t, news.Item{Kind: news.Match, Search: "1", Title: Marsh, Count: 1, At: found.told[0].At}, found.told[0])
	require.Empty(t, missed.told)
	require.Empty(t, quiet.told)
	require.Greater(t, len(found.searching), 30)
	require.Equal(t, missed.requests, found.requests, "a hit changed a request")
	require.Equal(t, quiet.searching, found.searching, "a publication changed a search's request")
}

func TestWatchesKeepToTheirShareAndHaveNoRhythm(t *testing.T) {
	slow.Test(t)
	const watched = 12
	config := Config(wire.Pooled)
	config.Spec.EpochLength, config.Spec.Params.Quotas[wire.ForSearch] = 60*virtualnet.Day, 4*watched
	config.Spec.Params.Period, config.Spec.Params.SlotGap = wire.SpanOf(6*time.Hour), wire.SpanOf(12*time.Hour)
	net := New(t, config)
	asker := net.Join("asker")
	net.Settle()
	id := Must(asker.AddList(querier.ListRequest{Names: strangers(10 * watched)})).ID
	net.Await("the first round", func() bool { return Must(asker.GetList(id)).Sent == watched })
	start := Must(asker.WatchList(id, querier.EveryWeek)).Watch.NextFrom
	times := postings(net, asker)
	net.Pass(start.Sub(net.Now()) + 23*virtualnet.Day)

	require.Len(t, *times, 2*watched, "half of her quota")
	watches := Must(asker.Watches())
	require.Equal(t, []int{2 * watched, 2 * watched, 103}, []int{watches.Allowed, watches.Used, watches.Needed})
	require.True(t, watches.Watches[0].Held)
	require.True(t, slices.ContainsFunc(Must(asker.News()).Items, func(i news.Item) bool { return i.Code == querier.WatchHeld }))
	weekdays := map[time.Weekday]bool{}
	repeated := 0
	for _, at := range *times {
		weekdays[at.Weekday()] = true
		aWeekLater := func(next time.Time) bool { return (next.Sub(at) - virtualnet.Week).Abs() < time.Hour }
		if slices.ContainsFunc(*times, aWeekLater) {
			repeated++
		}
	}
	require.GreaterOrEqual(t, len(weekdays), 6)
	require.Less(t, repeated, watched/2)

	Must(asker.ChangePreferences(func(p *journalist.Preferences) { p.WatchShare = 100 }))
	net.Await("the repeats that were held", func() bool { return len(*times) == 3*watched })
	require.Nil(t, Must(asker.WatchList(id, querier.Never)).Watch)
}
