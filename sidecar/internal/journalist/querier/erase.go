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
	settleResults(tx, round, key)
	dropOldRounds(tx, key)
}

// settleResults erases a round's openings, and packs its misses into one row.
func settleResults(tx table.Tx, round, key []byte) {
	packed, _ := misses.Get(tx, key)
	results.Each(tx, key, func(at []byte, found result) {
		owner := wire.Nym(at[searchKeySize:])
		packed = slices.DeleteFunc(packed, func(old miss) bool { return old.Owner == owner })
		if !bytes.Equal(found.roundIn(key), round) {
			return
		}
		found.Opening = nil
		if found.holdsAny() || found.Conversation != nil {
			results.Put(tx, at, found)
			return
		}
		results.Delete(tx, at)
		packed = append(packed, miss{
			Owner: owner, Filter: found.Filter, Spellings: found.Spellings, Unreadable: found.Unreadable,
		})
	})
	misses.Put(tx, key, packed)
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
