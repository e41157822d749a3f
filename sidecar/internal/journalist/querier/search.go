package querier

import (
	"encoding/binary"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxSearches bounds the searches that a vault keeps.
const MaxSearches = 10_000

// storedSearch is what the journalist sees of a search. Deleting it changes nothing that the hub sees.
type storedSearch struct {
	Names     [][]string
	Question  search.Question
	CreatedAt wire.Time
	PostedAt  wire.Time
	Failed    bool
	// Once the search is over, its counts stop following the roster.
	Finished        bool
	Asked, Answered int
}

// openQuery is a search that the hub is still to be given, or asked about.
type openQuery struct {
	Entry   wire.Entry
	Secrets *mailbox.QuerySecrets
	// PostedAt and PolledAt are in the laptop's time, which the hub cannot move.
	PostedAt, PolledAt wire.Time
	Reposts            int
	// Read counts the replies fetched, and LastRead is the hash of the last.
	Read     uint32
	LastRead wire.Hash
	More     bool
}

// result is one owner's answer.
type result struct {
	Opening   *mailbox.Opening
	Documents int
	PerName   []int
	// Numbers are the first of the matching documents, for attaching.
	Numbers      []uint32
	Conversation []byte
}

const (
	searches    table.Of[storedSearch] = "search"
	openQueries table.Of[openQuery]    = "open-query"
	// unmatched and results are keyed by search and owner. An answer moves from one to the other.
	unmatched  table.Of[search.Answer] = "unmatched"
	results    table.Of[result]        = "result"
	lastSearch table.One[uint64]       = "last-search"
)

const searchKeySize = 8

func searchID(key []byte) string { return strconv.FormatUint(binary.BigEndian.Uint64(key), 10) }

func queryBox(key []byte) outbox.Box { return outbox.Box("query/" + searchID(key)) }

func resultKey(search []byte, owner wire.Nym) []byte { return slices.Concat(search, owner[:]) }

var errNoSuchSearch = wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "There is no such search. List your searches to see their ids.")

func findSearch(tx table.Tx, id string) ([]byte, storedSearch, error) {
	number, err := strconv.ParseUint(id, 10, 64)
	row, found := searches.Get(tx, table.Key(number))
	if err != nil || !found {
		return nil, row, errNoSuchSearch
	}
	return table.Key(number), row, nil
}

// searchesLeft counts the tokens that no waiting search has a claim on.
func searchesLeft(tx table.Tx, epoch *wire.Epoch) int {
	left := int(wallet.LedgerOf(tx, epoch.Epoch).Held[wire.ForSearch])
	for _, key := range openQueries.Keys(tx, nil) {
		if item, waiting := queryBox(key).Get(tx); waiting && item.Post.Entry.Stamp == nil {
			left--
		}
	}
	return max(left, 0)
}

// Search is the paper's Query. Each name is a list of its spellings.
func (q *Querier) Search(names [][]string) (Search, error) {
	terms, err := search.NewTerms(names)
	if err != nil {
		return Search{}, wire.Refuse(http.StatusUnprocessableEntity, "bad_names", "%s", err)
	}
	if err := q.View().RequireMember(); err != nil {
		return Search{}, err
	}
	question, secrets, entry, err := search.Ask(terms)
	if err != nil {
		return Search{}, err
	}
	var key []byte
	err = q.Change(func(tx table.Tx) error {
		if epoch := q.Epoch(); searchesLeft(tx, epoch) == 0 {
			return wire.Refuse(http.StatusTooManyRequests, "no_searches_left",
				"You have no searches left. More come on %s, or ask your organisation for some and then refresh.", epoch.End.Time().Format(time.DateOnly))
		}
		if len(searches.Keys(tx, nil)) >= MaxSearches {
			return wire.Refuse(http.StatusConflict, "too_many_searches", "You keep %d searches, which is the limit. Delete some.", MaxSearches)
		}
		key = table.Key(lastSearch.Change(tx, func(n *uint64) { *n++ }))
		searches.Put(tx, key, storedSearch{Names: names, Question: question, CreatedAt: q.LocalNow()})
		openQueries.Put(tx, key, openQuery{Entry: entry, Secrets: &secrets})
		queryBox(key).Put(tx, outbox.Item{Post: wire.Post{Entry: entry}})
		return nil
	})
	if err != nil {
		return Search{}, err
	}
	return q.GetSearch(searchID(key))
}

// DeleteSearch erases the names, results and keys. If the hub may have seen the search, replies are
// still fetched, unread: stopping would suggest that it found nothing.
func (q *Querier) DeleteSearch(id string) error {
	return table.Try(q.Store, func(tx table.Tx) error {
		key, _, err := findSearch(tx, id)
		if err != nil {
			return err
		}
		searches.Delete(tx, key)
		unmatched.Clear(tx, key)
		results.Clear(tx, key)
		query, open := openQueries.Get(tx, key)
		if item, waiting := queryBox(key).Get(tx); waiting && item.Tokens == 0 {
			queryBox(key).Clear(tx)
			openQueries.Delete(tx, key)
		} else if open {
			query.Secrets = nil
			openQueries.Put(tx, key, query)
		}
		return nil
	})
}

func changeSearch(tx table.Tx, key []byte, edit func(*storedSearch)) {
	if row, found := searches.Get(tx, key); found {
		edit(&row)
		searches.Put(tx, key, row)
	}
}

// NewWindow erases the means to start a conversation once owners no longer listen for one.
func (q *Querier) NewWindow(tx table.Tx, now wire.Time, params wire.Params, roster crossing.Roster) {
	searches.Each(tx, nil, func(key []byte, row storedSearch) {
		if row.Finished || row.PostedAt == 0 || now < row.PostedAt.Add(crossing.OpeningLife(params)) || openQueries.Has(tx, key) {
			return
		}
		described := describeSearch(tx, key, row, roster, params)
		searches.Put(tx, key, storedSearch{
			Names: row.Names, CreatedAt: row.CreatedAt, PostedAt: row.PostedAt, Finished: true, Asked: described.Asked, Answered: described.Answered,
		})
		unmatched.Clear(tx, key)
		results.Each(tx, key, func(key []byte, found result) {
			if found.Opening = nil; found.holdsAny() || found.Conversation != nil {
				results.Put(tx, key, found)
			} else {
				results.Delete(tx, key)
			}
		})
	})
}

func (r result) holdsAny() bool {
	return slices.ContainsFunc(r.PerName, func(count int) bool { return count > 0 })
}
