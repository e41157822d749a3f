package querier

import (
	"math"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	day = wire.Span(24 * time.Hour / time.Millisecond)
	// DefaultWatchShare is the part of her quota that watches may spend, in per cent.
	DefaultWatchShare = 50
)

// How often a watch repeats.
const (
	EveryWeek  = "week"
	EveryMonth = "month"
	Never      = "never"
)

var cycles = map[string]wire.Span{EveryWeek: 7 * day, EveryMonth: 30 * day}

// watch repeats one search once in each cycle, at a time drawn uniformly within it. Cycles are counted
// from 1970, so they are everyone's, and one repeat's time says nothing of the next.
type watch struct {
	Every string
	// Cycle is the start of the next repeat's. Due is zero until it is drawn. Both are in the laptop's time.
	Cycle, Due wire.Time
}

// watchBudget is what watches may spend, and have spent in one epoch.
type watchBudget struct {
	Share *int
	Epoch uint32
	Spent int
}

const (
	// watches is keyed by search. A watched list has a row for each of its searches.
	watches table.Of[watch]        = "watch"
	budget  table.One[watchBudget] = "watch-budget"
)

func (b watchBudget) share() int {
	if b.Share == nil {
		return DefaultWatchShare
	}
	return *b.Share
}

func (b watchBudget) allowed(epoch *wire.Epoch) int {
	return int(epoch.Params.Quotas[wire.ForSearch]) * b.share() / 100
}

func (b watchBudget) spent(epoch *wire.Epoch) int {
	if epoch.Epoch > b.Epoch {
		return 0
	}
	return b.Spent
}

// WatchShare is the part of her quota that watches may spend, in per cent.
func WatchShare(tx table.Tx) int { return budget.Get(tx).share() }

func SetWatchShare(tx table.Tx, share int) error {
	if share < 0 || share > 100 {
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_share",
			"The watches' share of your searches must be between 0 and 100 per cent.")
	}
	budget.Change(tx, func(b *watchBudget) { b.Share = &share })
	return nil
}

// WatchSearch has a search repeated every week, every month, or never.
func (q *Querier) WatchSearch(id, every string) (Search, error) {
	err := q.Change(func(tx table.Tx) error {
		key, err := findOwnSearch(tx, id)
		if err != nil {
			return err
		}
		return q.setWatch(tx, every, key)
	})
	if err != nil {
		return Search{}, err
	}
	return q.GetSearch(id)
}

// WatchList does the same for each search of a list.
func (q *Querier) WatchList(id, every string) (List, error) {
	err := q.Change(func(tx table.Tx) error {
		_, list, err := findList(tx, id)
		if err != nil {
			return err
		}
		return q.setWatch(tx, every, list.Searches...)
	})
	if err != nil {
		return List{}, err
	}
	return q.GetList(id)
}

func (q *Querier) setWatch(tx table.Tx, every string, keys ...[]byte) error {
	cycle, repeats := cycles[every]
	if !repeats && every != Never {
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_watch",
			"A watch repeats every %q or %q, or %q.", EveryWeek, EveryMonth, Never)
	}
	for _, key := range keys {
		old, _ := watches.Get(tx, key)
		if !repeats {
			watches.Delete(tx, key)
		} else if old.Every != every {
			watches.Put(tx, key, watch{Every: every, Cycle: q.LocalNow().Floor(cycle).Add(cycle)})
		}
	}
	if repeats {
		return q.View().RequireMember()
	}
	return nil
}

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
