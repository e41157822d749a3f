package querier

import (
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
