package querier

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
)

const matchesPerRun = 500

// MatchWaiting counts the answers that now can be.
func (q *Querier) MatchWaiting() { q.Scheduler.Start(q.matchJob()) }

// matchJob is the paper's Process. It uses no network, and waits for filters that are still to come.
func (q *Querier) matchJob() schedule.Job {
	failed := false
	return schedule.Job{
		Name: "match",
		Wait: func(schedule.Dice) time.Duration {
			if failed {
				return q.Params().Period.Duration()
			}
			return 0
		},
		Run: func(context.Context, schedule.Dice) error {
			err := q.match()
			failed = err != nil && !errors.Is(err, schedule.Done)
			return err
		},
	}
}

type matching struct {
	key       []byte
	answer    search.Answer
	matcher   search.Matcher
	documents int
	match     search.Match
	// unreadable is a fault of the owner's answer or filter, and err one of this machine.
	unreadable bool
	err        error
}

// matchable lists the answers whose owner's record and filter are here.
func (q *Querier) matchable(tx table.Tx) (work []matching) {
	var current []byte
	var matcher search.Matcher
	var unusable error
	unmatched.While(tx, nil, func(key []byte, answer search.Answer) bool {
		owned, held := q.collections.Held(tx, answer.Owner, answer.Filter)
		if !held {
			return true
		}
		if !slices.Equal(current, key[:searchKeySize]) {
			current = key[:searchKeySize]
			row, _ := searches.Get(tx, current)
			matcher, unusable = row.Question.Matcher()
		}
		if unusable == nil {
			work = append(work, matching{key: key, answer: answer, matcher: matcher, documents: int(owned.Documents)})
		}
		return len(work) < matchesPerRun
	})
	return work
}

func (q *Querier) match() error {
	var work []matching
	if err := table.View(q.Store, func(tx table.Tx) { work = q.matchable(tx) }); err != nil {
		return err
	}
	if len(work) == 0 {
		return schedule.Done
	}
	search.InParallel(len(work), func(i int) {
		item := &work[i]
		var encoded []byte
		if encoded, item.err = q.collections.Filter(item.answer.Filter); item.err == nil {
			var malformed error
			item.match, malformed = item.matcher.Match(item.answer, encoded, item.documents)
			item.unreadable = malformed != nil
		}
	})
	var lost error
	err := table.Update(q.Store, func(tx table.Tx) {
		var matched []matching
		for _, item := range work {
			switch {
			case item.err != nil:
				// A lost filter waits for the board's next check. Fetching it now would show whose replies she reads.
				lost = item.err
			case unmatched.Has(tx, item.key):
				unmatched.Delete(tx, item.key)
				matched = append(matched, item)
			}
		}
		recordAll(tx, matched, q.LocalNow())
	})
	return errors.Join(err, lost)
}
