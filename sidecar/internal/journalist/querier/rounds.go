package querier

import (
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// spend is for changes that only a member in good standing may make.
func (q *Querier) spend(write func(table.Tx) error) error {
	err := q.View().RequireMember()
	if err != nil {
		return err
	}
	return q.Change(write)
}

// searchesLeft counts the tokens that no waiting search has a claim on.
func searchesLeft(tx table.Tx, epoch *wire.Epoch) int {
	left := int(wallet.LedgerOf(tx, epoch.Epoch).Held[wire.ForSearch])
	for _, key := range openQueries.Keys(tx, nil) {
		item, waiting := queryBox(key).Get(tx)
		if waiting && item.Post.Entry.Stamp == nil {
			left--
		}
	}
	return max(left, 0)
}

func (q *Querier) requireTokens(tx table.Tx, needed int) error {
	epoch := q.Epoch()
	left, renewal := searchesLeft(tx, epoch), epoch.End.Time().Format(time.DateOnly)
	switch {
	case needed <= left:
		return nil
	case needed == 1:
		return wire.Refuse(http.StatusTooManyRequests, "no_searches_left",
			"You have no searches left. More come on %s, or ask your organisation for some and then refresh.", renewal)
	}
	return wire.Refuse(http.StatusTooManyRequests, "no_searches_left",
		"That takes %d searches, and you have %d left. Let the rest wait for those that come on %s, or give fewer names.",
		needed, left, renewal)
}

func requireRoom(tx table.Tx, needed int) error {
	if len(searches.Keys(tx, nil))+needed > MaxSearches {
		return wire.Refuse(http.StatusConflict, "too_many_searches",
			"You can keep %d searches, and this would pass that limit. Delete some.", MaxSearches)
	}
	return nil
}

func addRound(tx table.Tx, key []byte, now wire.Time) []byte {
	round := addSearch(tx, storedSearch{Of: key, CreatedAt: now})
	changeSearch(tx, key, func(s *storedSearch) { s.Repeats = append(s.Repeats, round) })
	return round
}

// searchOf gives the key of the search that a round belongs to.
func searchOf(round []byte, row storedSearch) []byte {
	if row.Of != nil {
		return row.Of
	}
	return round
}

// launch blinds a round afresh, and queues it with a claim on a token.
// wait is the mean of its random wait, or 0 for a search that she made by hand.
func (q *Querier) launch(tx table.Tx, round []byte, wait wire.Span) error {
	row, _ := searches.Get(tx, round)
	key := searchOf(round, row)
	asked, _ := searches.Get(tx, key)
	terms, noSimilar, err := termsOf(asked)
	if err != nil {
		return err
	}
	question, secrets, entry, err := search.Ask(terms)
	if err != nil {
		return err
	}
	changeSearch(tx, key, func(s *storedSearch) { s.NoSimilar = noSimilar })
	changeSearch(tx, round, func(s *storedSearch) { s.Question = question })
	deferred.Delete(tx, round)
	openQueries.Put(tx, round, openQuery{Entry: entry, Secrets: &secrets})
	if wait != 0 {
		spreads.Put(tx, round, wait)
	}
	queryBox(round).Put(tx, outbox.Item{Post: wire.Post{Entry: entry}})
	// A wait that has begun must be noted even if the laptop is shut at once.
	q.hold(tx, round)
	return nil
}

// launchOrDefer spreads the rounds that there are tokens for. The others wait for quota.
func (q *Querier) launchOrDefer(tx table.Tx, rounds [][]byte) error {
	left := searchesLeft(tx, q.Epoch())
	for i, round := range rounds {
		if i >= left {
			deferred.Put(tx, round, true)
			continue
		}
		err := q.launch(tx, round, spreadMean(q.Params()))
		if err != nil {
			return err
		}
	}
	return nil
}

func isWaiting(tx table.Tx, round []byte) bool {
	row, _ := searches.Get(tx, round)
	return roundState(tx, round, row) == StateWaiting
}

// The states of a search, which are those of its latest round.
const (
	StateWaiting  = "waiting"
	StateOpen     = "open"
	StateFinished = "finished"
	StateFailed   = "failed"
)

func roundState(tx table.Tx, round []byte, row storedSearch) string {
	switch {
	case row.Failed:
		return StateFailed
	case row.PostedAt == 0:
		return StateWaiting
	case openQueries.Has(tx, round):
		return StateOpen
	}
	return StateFinished
}
