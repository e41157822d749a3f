package querier

import (
	"encoding/binary"
	"net/http"
	"slices"
	"strconv"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxSearches bounds the searches that a vault keeps.
const MaxSearches = 10_000

// storedSearch is what the journalist sees of a search. Deleting it changes nothing that the hub sees.
//
// A search is asked in rounds, which the network cannot tell from separate searches. Its own row is
// the first round. Each later one is a row with Of set, whose answers replace the earlier ones.
type storedSearch struct {
	Names            [][]string
	Similar, Surname bool
	// NoSimilar are the positions of the names that got no similar key.
	NoSimilar []int
	// List is the list that it is part of. Its names are then unrelated to one another.
	List []byte
	// Repeats are the later rounds that are still kept, in order.
	Repeats [][]byte

	Of        []byte
	Question  search.Question
	CreatedAt wire.Time
	PostedAt  wire.Time
	Failed    bool
	// Missed says that replies may have expired unread.
	Missed bool
	// Once the round is over, its counts stop following the roster.
	Finished        bool
	Asked, Answered int
}

// openQuery is a search that the hub is still to be given, or asked about.
type openQuery struct {
	Entry   wire.Entry
	Secrets *mailbox.QuerySecrets
	// PostedAt and PolledAt are in the laptop's time, which the hub cannot move.
	PostedAt, PolledAt wire.Time
	// Backoff is the mean wait after the last post that failed.
	Backoff wire.Span
	// ReadAt is the last poll that the hub answered.
	ReadAt  wire.Time
	Reposts int
	// Read counts the replies fetched, and LastRead is the hash of the last.
	Read     uint32
	LastRead wire.Hash
	More     bool
}

// result is one owner's latest answer.
type result struct {
	// Filter is the publication that answered. Early versions recorded neither it nor the Round, which was the first.
	Round   []byte
	Filter  wire.Hash
	Opening *mailbox.Opening

	Documents, Similar      int
	PerName, SimilarPerName []int
	NamesOnly, Unreadable   bool
	Spellings               search.Spellings
	// Numbers are the documents to attach. A list has each name's in NumbersPerName.
	Numbers        []uint32
	NumbersPerName [][]uint32

	Conversation []byte
	// Origin is what that conversation knows the search by.
	Origin []byte
}

// miss is all that is kept of an answer that held nothing, once no conversation can begin from it.
type miss struct {
	_          struct{} `cbor:",toarray"`
	Owner      wire.Nym
	Round      []byte
	Filter     wire.Hash
	Spellings  search.Spellings
	Unreadable bool
}

const (
	searches    table.Of[storedSearch] = "search"
	openQueries table.Of[openQuery]    = "open-query"
	// An answer moves from unmatched, keyed by round and owner, to results, keyed by search and owner.
	unmatched table.Of[search.Answer] = "unmatched"
	results   table.Of[result]        = "result"
	misses    table.Of[[]miss]        = "misses"
	// deferred has the rounds that wait for quota, and have no claim on a token yet.
	deferred   table.Of[bool]    = "deferred-search"
	lastSearch table.One[uint64] = "last-search"
)

const searchKeySize = 8

func searchID(key []byte) string { return strconv.FormatUint(binary.BigEndian.Uint64(key), 10) }

func queryBox(key []byte) outbox.Box { return outbox.Box("query/" + searchID(key)) }

func resultKey(search []byte, owner wire.Nym) []byte { return slices.Concat(search, owner[:]) }

// subject is a search, or one name of a list's search.
type subject struct {
	key []byte
	// name counts from 1, and is 0 for the whole search.
	name int
}

func (s subject) id() string {
	if s.name == 0 {
		return searchID(s.key)
	}
	return searchID(s.key) + "-" + strconv.Itoa(s.name)
}

var errNoSuchSearch = wire.Refuse(http.StatusNotFound, wire.CodeNotFound,
	"There is no such search. List your searches to see their ids.")

func findSearch(tx table.Tx, id string) (subject, storedSearch, error) {
	whole, part, narrowed := strings.Cut(id, "-")
	number, err := strconv.ParseUint(whole, 10, 64)
	row, found := searches.Get(tx, table.Key(number))
	if err != nil || !found || row.Of != nil {
		return subject{}, row, errNoSuchSearch
	}
	name, _ := strconv.Atoi(part)
	if narrowed != (row.List != nil) || (narrowed && (name < 1 || name > len(row.Names))) {
		return subject{}, row, errNoSuchSearch
	}
	return subject{table.Key(number), name}, row, nil
}

func changeSearch(tx table.Tx, key []byte, edit func(*storedSearch)) {
	row, found := searches.Get(tx, key)
	if found {
		edit(&row)
		searches.Put(tx, key, row)
	}
}

func addSearch(tx table.Tx, row storedSearch) []byte {
	key := table.Key(lastSearch.Change(tx, func(n *uint64) { *n++ }))
	searches.Put(tx, key, row)
	return key
}

// rounds lists a search's rounds, the latest last.
func rounds(key []byte, row storedSearch) [][]byte { return slices.Concat([][]byte{key}, row.Repeats) }

func lastRound(key []byte, row storedSearch) []byte { return rounds(key, row)[len(row.Repeats)] }
