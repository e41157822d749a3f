package querier

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// spreadMean is the mean wait of each search that a list or a watch makes. The waits are independent and have
// no memory, so sleep, a boundary or an epoch's turn delays such searches without bunching them.
func spreadMean(params wire.Params) wire.Span { return params.Boundary }

// plannerJobs queue the rounds that waited for quota, and the repeats that have fallen due.
// They make no request, and read no result and no roster.
func (q *Querier) plannerJobs(tx table.Tx) []schedule.Job {
	if !hasPlans(tx) {
		return nil
	}
	return []schedule.Job{{
		Name: "planner",
		Wait: func(dice schedule.Dice) time.Duration { return dice.Exponential(spreadMean(q.Params()).Duration() / 4) },
		Run:  func(_ context.Context, dice schedule.Dice) error { return q.plan(dice) },
	}}
}

func hasPlans(tx table.Tx) (found bool) {
	watches.While(tx, nil, func([]byte, watch) bool { found = true; return false })
	deferred.While(tx, nil, func([]byte, bool) bool { found = true; return false })
	return found
}

func (q *Querier) plan(dice schedule.Dice) error {
	var wanted, launched bool
	err := table.Try(q.Store, func(tx table.Tx) error {
		wanted = hasPlans(tx) && !q.View().Revoked()
		if !wanted {
			return nil
		}
		rounds := q.repeatDue(tx, dice)
		waiting := deferred.Keys(tx, nil)
		room := max(searchesLeft(tx, q.Epoch())-len(rounds), 0)
		rounds = append(rounds, waiting[:min(room, len(waiting))]...)
		launched = len(rounds) > 0
		return q.launchOrDefer(tx, rounds)
	})
	switch {
	case err != nil:
		return err
	case !wanted:
		return schedule.Done
	case launched:
		return q.Resume()
	}
	return nil
}

func (w watch) isDue(now wire.Time) bool { return w.Due != 0 && w.Due <= now }

func (q *Querier) repeatsAffordable(tx table.Tx) int {
	if q.View().Revoked() {
		return 0
	}
	funds, epoch := budget.Get(tx), q.Epoch()
	return max(min(funds.allowed(epoch)-funds.spent(epoch), searchesLeft(tx, epoch)), 0)
}

// repeatDue adds a round to each search that is due, the longest due first, while the watches' share lasts.
func (q *Querier) repeatDue(tx table.Tx, dice schedule.Dice) (rounds [][]byte) {
	type dueWatch struct {
		watch
		key []byte
	}
	var due []dueWatch
	now, epoch := q.LocalNow(), q.Epoch()
	watches.Each(tx, nil, func(key []byte, row watch) {
		cycle := cycles[row.Every]
		// A clock that was once far ahead must not put a watch off for years.
		if row.Cycle > now.Add(2*cycle) {
			row = watch{Every: row.Every, Cycle: now.Floor(cycle)}
		}
		if row.Due == 0 {
			row.Due = row.Cycle.Add(wire.SpanOf(dice.Between(0, cycle.Duration())))
			watches.Put(tx, key, row)
		}
		if row.isDue(now) {
			due = append(due, dueWatch{row, key})
		}
	})
	slices.SortStableFunc(due, func(a, b dueWatch) int { return cmp.Compare(a.Due, b.Due) })
	affordable := q.repeatsAffordable(tx)
	for _, one := range due {
		row, _ := searches.Get(tx, one.key)
		// A search that still waits for quota needs no repeat.
		if !deferred.Has(tx, lastRound(one.key, row)) {
			if len(rounds) == affordable {
				continue
			}
			rounds = append(rounds, addRound(tx, one.key, now))
		}
		watches.Put(tx, one.key, one.next(now))
	}
	if len(rounds) > 0 {
		budget.Change(tx, func(b *watchBudget) { b.Epoch, b.Spent = max(b.Epoch, epoch.Epoch), b.spent(epoch)+len(rounds) })
	}
	return rounds
}

// next moves on by a cycle. Cycles that were slept through, or could not be paid for, are not made up.
func (w watch) next(now wire.Time) watch {
	cycle := cycles[w.Every]
	start := w.Cycle.Add(cycle)
	if now >= start.Add(cycle/2) {
		start = now.Floor(cycle).Add(cycle)
	}
	return watch{Every: w.Every, Cycle: start}
}
