package querier

import (
	"bytes"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func eraseSearch(tx table.Tx, key []byte) {
	row, _ := searches.Get(tx, key)
	for _, round := range rounds(key, row) {
		eraseRound(tx, round)
	}
	results.Clear(tx, key)
	misses.Delete(tx, key)
	unseen.Clear(tx, key)
	watches.Delete(tx, key)
}

// eraseRound goes on fetching replies, unread, if the hub may have seen the round:
// stopping would suggest that it found nothing.
func eraseRound(tx table.Tx, round []byte) {
	searches.Delete(tx, round)
	deferred.Delete(tx, round)
	unmatched.Clear(tx, round)
	item, waiting := queryBox(round).Get(tx)
	if waiting && item.Tokens == 0 {
		queryBox(round).Clear(tx)
		openQueries.Delete(tx, round)
		spreads.Delete(tx, round)
	}
	changeQuery(tx, round, func(query *openQuery) { query.Secrets = nil })
}

// NewWindow erases the means to start a conversation once owners no longer listen for one.
func (q *Querier) NewWindow(tx table.Tx, now wire.Time, params wire.Params, roster crossing.Roster) {
	dateEarlyAnswers(tx, roster)
	for _, round := range searches.Keys(tx, nil) {
		row, kept := searches.Get(tx, round)
		over := row.PostedAt != 0 && now >= row.PostedAt.Add(crossing.OpeningLife(params))
		if kept && !row.Finished && over && !openQueries.Has(tx, round) {
			finishRound(tx, round, searchOf(round, row), outlook{roster, q.View().Nym, params, now})
		}
	}
}

func finishRound(tx table.Tx, round, key []byte, at outlook) {
	covered := at.read(tx, key).coverage()
	changeSearch(tx, round, func(s *storedSearch) {
		s.Question, s.Finished, s.Asked, s.Answered = search.Question{}, true, covered.asked, covered.answered
	})
	unmatched.Clear(tx, round)
	eraseOpenings(tx, round, key)
	dropOldRounds(tx, key)
}

func eraseOpenings(tx table.Tx, round, key []byte) {
	book := openAnswers(tx, key)
	results.Each(tx, key, func(at []byte, found result) {
		if bytes.Equal(found.roundIn(key), round) {
			found.Opening = nil
			book.put(tx, wire.Nym(at[searchKeySize:]), found)
		}
	})
	book.save(tx)
}

// dropOldRounds keeps the latest, which gives the search its state, and those that answers may still need.
func dropOldRounds(tx table.Tx, key []byte) {
	changeSearch(tx, key, func(s *storedSearch) {
		latest := lastRound(key, *s)
		s.Repeats = slices.DeleteFunc(s.Repeats, func(round []byte) bool {
			row, _ := searches.Get(tx, round)
			spent := (row.Finished || (row.Failed && row.PostedAt == 0)) && !bytes.Equal(round, latest)
			if spent {
				searches.Delete(tx, round)
			}
			return spent
		})
	})
}
