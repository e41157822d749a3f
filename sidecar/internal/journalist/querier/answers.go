package querier

import (
	"bytes"
	"maps"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// recordAll takes matched answers, in the order of their rounds.
func recordAll(tx table.Tx, items []matching, now wire.Time) {
	for len(items) > 0 {
		round := items[0].key[:searchKeySize]
		row, _ := searches.Get(tx, round)
		book := openAnswers(tx, searchOf(round, row))
		for len(items) > 0 && bytes.HasPrefix(items[0].key, round) {
			book.record(tx, items[0], now)
			items = items[1:]
		}
		book.save(tx)
	}
}

// answerBook changes one search's answers. Each is a row of results or, if it is a miss
// that needs no opening, an item in one packed row, which is far quicker to read.
type answerBook struct {
	key    []byte
	asked  storedSearch
	packed map[wire.Nym]miss
}

func openAnswers(tx table.Tx, key []byte) answerBook {
	book := answerBook{key: key, packed: map[wire.Nym]miss{}}
	book.asked, _ = searches.Get(tx, key)
	packed, _ := misses.Get(tx, key)
	for _, one := range packed {
		book.packed[one.Owner] = one
	}
	return book
}

func (b answerBook) get(tx table.Tx, owner wire.Nym) (result, bool) {
	one, packed := b.packed[owner]
	if packed {
		return one.result(), true
	}
	return results.Get(tx, resultKey(b.key, owner))
}

func (b answerBook) put(tx table.Tx, owner wire.Nym, found result) {
	// A list offers no way to write to an owner who holds none of its names.
	canOpen := found.Opening != nil && b.asked.List == nil
	if found.holdsAny() || found.Conversation != nil || canOpen {
		delete(b.packed, owner)
		results.Put(tx, resultKey(b.key, owner), found)
		return
	}
	results.Delete(tx, resultKey(b.key, owner))
	b.packed[owner] = miss{
		Owner: owner, Round: found.Round, Filter: found.Filter, Spellings: found.Spellings, Unreadable: found.Unreadable,
	}
}

func (b answerBook) save(tx table.Tx) {
	misses.Put(tx, b.key, slices.SortedFunc(maps.Values(b.packed), func(x, y miss) int {
		return bytes.Compare(x.Owner[:], y.Owner[:])
	}))
}

func (m miss) result() result {
	return result{Round: m.Round, Filter: m.Filter, Spellings: m.Spellings, Unreadable: m.Unreadable}
}

// record makes a matched answer its owner's latest, and notes what is new in it.
func (b answerBook) record(tx table.Tx, item matching, now wire.Time) {
	round, owner := item.key[:searchKeySize], item.answer.Owner
	old, answered := b.get(tx, owner)
	if answered && bytes.Compare(old.roundIn(b.key), round) >= 0 {
		return
	}
	found := resultOf(item, b.asked)
	found.Round = round
	// A conversation can name documents only of the publication that it began from.
	if old.Round != nil && old.Filter == found.Filter {
		found.Conversation, found.Origin = old.Conversation, old.Origin
	}
	b.put(tx, owner, found)
	noteNews(tx, resultKey(b.key, owner), b.asked, old, found, now)
}

const earlyAnswersDated table.One[bool] = "early-answers-dated"

// dateEarlyAnswers ties the answers that early versions stored to their owners' present publications,
// so that the next one shows them as outdated.
func dateEarlyAnswers(tx table.Tx, roster crossing.Roster) {
	if earlyAnswersDated.Get(tx) {
		return
	}
	earlyAnswersDated.Set(tx, true)
	results.Each(tx, nil, func(at []byte, found result) {
		if found.Round == nil {
			found.Filter = roster.Peers[wire.Nym(at[searchKeySize:])].Publication.Filter
			results.Put(tx, at, found)
		}
	})
}
