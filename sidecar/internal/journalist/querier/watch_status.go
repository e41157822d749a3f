package querier

import (
	"math"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Watch says when a search or a list is next repeated: at random times from NextFrom to NextBy.
type Watch struct {
	Every    string    `json:"every"`
	NextFrom time.Time `json:"nextFrom"`
	NextBy   time.Time `json:"nextBy"`
	// Held says that a repeat is due, and cannot be paid for.
	Held bool `json:"held,omitempty"`
}

func (q *Querier) describeWatch(tx table.Tx, keys ...[]byte) *Watch {
	var first watch
	due := false
	for _, key := range keys {
		row, watched := watches.Get(tx, key)
		if !watched {
			return nil
		}
		if first.Every == "" || row.Cycle < first.Cycle {
			first = row
		}
		due = due || row.isDue(q.LocalNow())
	}
	return &Watch{
		Every: first.Every, NextFrom: first.Cycle.Time(), NextBy: first.Cycle.Add(cycles[first.Every]).Time(),
		Held: due && q.repeatsAffordable(tx) == 0,
	}
}

// WatchHeld is a warning in the news, since a watch that is not repeated would otherwise pass for one that finds nothing.
const WatchHeld notice.Code = "watch_held"

// WatchWarnings has WatchHeld while a repeat is due and cannot be paid for.
func (q *Querier) WatchWarnings(tx table.Tx) []notice.Notice {
	var since wire.Time
	watches.While(tx, nil, func(_ []byte, row watch) bool {
		if row.isDue(q.LocalNow()) {
			since = row.Due
		}
		return since == 0
	})
	if since == 0 || q.repeatsAffordable(tx) > 0 {
		return nil
	}
	return []notice.Notice{{
		Code: WatchHeld, Since: since.Time(),
		Detail: "A watch is not being repeated, because the searches that watches may spend are used up. " +
			"Raise their share, watch less, or wait for your next allowance.",
	}}
}

// Watches are all of them, and their cost in searches an epoch.
type Watches struct {
	Share   int       `json:"share"`
	Allowed int       `json:"allowed"`
	Used    int       `json:"used"`
	Needed  int       `json:"needed"`
	Watches []Watched `json:"watches"`
}

// Watched is a search or a list that repeats.
type Watched struct {
	Search   string `json:"search,omitempty"`
	List     string `json:"list,omitempty"`
	Title    string `json:"title"`
	Searches int    `json:"searches"`
	Watch
}

func (q *Querier) Watches() (Watches, error) {
	all := Watches{Watches: []Watched{}}
	err := table.View(q.Store, func(tx table.Tx) {
		funds, epoch := budget.Get(tx), q.Epoch()
		all.Share = funds.share()
		if epoch == nil {
			return
		}
		var order []Found
		parts := map[Found][][]byte{}
		needed := 0.0
		watches.Each(tx, nil, func(key []byte, row watch) {
			about := heading(tx, key)
			if parts[about] == nil {
				order = append(order, about)
			}
			parts[about] = append(parts[about], key)
			needed += float64(epoch.End-epoch.Start) / float64(cycles[row.Every])
		})
		for _, about := range order {
			watch := *q.describeWatch(tx, parts[about]...)
			all.Watches = append(all.Watches, Watched{about.Search, about.List, about.Title, len(parts[about]), watch})
		}
		all.Allowed, all.Used, all.Needed = funds.allowed(epoch), funds.spent(epoch), int(math.Ceil(needed))
	})
	return all, err
}
