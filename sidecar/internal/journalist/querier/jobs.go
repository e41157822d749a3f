package querier

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Jobs has one for each open search.
//
// A search's requests depend on its age and on the hub's answers to them. They do not depend on
// what the replies say, nor on the chain, so they cannot be tied to a match or to the pseudonym.
func (q *Querier) Jobs(tx table.Tx) (jobs []schedule.Job) {
	for _, key := range openQueries.Keys(tx, nil) {
		jobs = append(jobs, schedule.Job{
			Name: "search/" + searchID(key),
			Wait: func(dice schedule.Dice) time.Duration { return q.searchWait(dice, key) },
			Run:  func(ctx context.Context, _ schedule.Dice) error { return q.tendSearch(ctx, key) },
		})
	}
	var waiting bool
	unmatched.While(tx, nil, func([]byte, search.Answer) bool { waiting = true; return false })
	if waiting {
		jobs = append(jobs, q.matchJob())
	}
	return append(jobs, q.plannerJobs(tx)...)
}

func (q *Querier) readQuery(key []byte) (query openQuery, open, unsent bool, err error) {
	err = table.View(q.Store, func(tx table.Tx) {
		query, open = openQueries.Get(tx, key)
		unsent = queryBox(key).Full(tx)
	})
	return query, open, unsent, err
}

// searchWait polls often while a search is young, and about once a day when it is old.
func (q *Querier) searchWait(dice schedule.Dice, key []byte) time.Duration {
	query, _, unsent, err := q.readQuery(key)
	if spread := q.spreadOf(key); unsent && spread != 0 {
		return dice.Exponential(spread.Duration())
	}
	if err != nil || unsent || query.More {
		return q.Periods(0.5)(dice)
	}
	rest := min(wire.Span(query.PolledAt-query.PostedAt)/4, q.Params().Window)
	rested := max(wire.Span(q.LocalNow()-query.PolledAt), 0)
	// A young search is read often.
	period, age := q.Params().Period, wire.Span(q.LocalNow()-query.PostedAt)
	mean := min(max(age/8, period/3), period*3/2)
	if rested > rest {
		// The rest was slept through, as was that of her other searches. They must not all be read on waking.
		mean = max(mean, min(rest, q.Params().Boundary/2))
	}
	return max(rest-rested, 0).Duration() + dice.Exponential(mean.Duration())
}

func (q *Querier) tendSearch(ctx context.Context, key []byte) error {
	query, open, unsent, err := q.readQuery(key)
	switch {
	case err != nil:
		return err
	case !open:
		return cmp.Or(table.Update(q.Store, func(tx table.Tx) { spreads.Delete(tx, key) }), schedule.Done)
	case unsent:
		return q.postQuery(ctx, key)
	}
	return q.pollReplies(ctx, key, query)
}

func changeQuery(tx table.Tx, key []byte, edit func(*openQuery)) {
	if query, open := openQueries.Get(tx, key); open {
		edit(&query)
		openQueries.Put(tx, key, query)
	}
}

func (q *Querier) postQuery(ctx context.Context, key []byte) error {
	line, open := q.SettledLine()
	var held bool
	err := table.Update(q.Store, func(tx table.Tx) { held = q.hold(tx, key) })
	if err != nil || held || !open {
		return err
	}
	err = queryBox(key).Send(ctx, line, outbox.Sender{Settle: func(tx table.Tx, item outbox.Item, refusal wire.Code) {
		spreads.Delete(tx, key)
		if refusal != "" {
			failSearch(tx, key)
			return
		}
		now := q.LocalNow()
		changeQuery(tx, key, func(o *openQuery) { o.Entry, o.PostedAt, o.PolledAt, o.Backoff = item.Post.Entry, now, now, 0 })
		// Posting again does not make owners listen for longer.
		changeSearch(tx, key, func(s *storedSearch) { s.PostedAt = cmp.Or(s.PostedAt, line.Now) })
	}})
	if err == nil {
		return nil
	}
	return errors.Join(err, table.Update(q.Store, func(tx table.Tx) { backOff(tx, key, line.Epoch.Params) }))
}

// backOff times every search's retries by one rule, so that a hub which fails a post cannot tell how the search
// was made. The wait grows with the outage, so a list does not leave as one when the connection returns.
func backOff(tx table.Tx, key []byte, params wire.Params) {
	changeQuery(tx, key, func(query *openQuery) {
		query.Backoff = max(min(2*query.Backoff, params.Boundary/2), params.Period/2)
		spreads.Put(tx, key, query.Backoff)
	})
}

func failSearch(tx table.Tx, key []byte) {
	openQueries.Delete(tx, key)
	changeSearch(tx, key, func(s *storedSearch) { s.Failed = true })
}
