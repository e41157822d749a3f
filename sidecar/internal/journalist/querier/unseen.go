package querier

import (
	"bytes"
	"math/bits"
	"slices"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// nameSet has a bit for each name of a list's search, from 1. Bit 0 stands for a whole search.
type nameSet uint16

func (s nameSet) has(name int) bool { return s&(1<<name) != 0 }

// finding is what one owner holds that the journalist has not seen yet.
type finding struct {
	Names nameSet
	At    wire.Time
}

// unseen is keyed as results are.
const unseen table.Of[finding] = "unseen"

// noteNews compares counts, since a new publication numbers its documents afresh.
func noteNews(tx table.Tx, at []byte, asked storedSearch, old, found result, now wire.Time) {
	first, last := 0, 0
	if asked.List != nil {
		first, last = 1, len(asked.Names)
	}
	news, _ := unseen.Get(tx, at)
	for name := first; name <= last; name++ {
		exactBefore, allBefore := old.about(name).weight()
		exact, all := found.about(name).weight()
		if exact > exactBefore || all > allBefore {
			news.Names, news.At = news.Names|1<<name, now
		} else if all == 0 {
			news.Names &^= 1 << name
		}
	}
	if news.Names == 0 {
		unseen.Delete(tx, at)
	} else {
		unseen.Put(tx, at, news)
	}
}

// weight is how much an answer holds of every name, without and with similar spellings.
func (r result) weight() (exact, all int) {
	if !r.NamesOnly || len(r.PerName) == 0 {
		return r.Documents, r.Documents + r.Similar
	}
	widened := make([]int, len(r.PerName))
	for i, count := range r.PerName {
		widened[i] = max(count, itemAt(r.SimilarPerName, i))
	}
	return slices.Min(r.PerName), slices.Min(widened)
}

// Found is a search or a list with hits that the journalist has not seen.
type Found struct {
	Search, List string
	Title        string
	Count        int
	At           time.Time
}

// Unseen gives them in the order of their searches.
func (q *Querier) Unseen(tx table.Tx) (all []Found) {
	var key []byte
	var about Found
	positions := map[Found]int{}
	unseen.Each(tx, nil, func(at []byte, row finding) {
		if q.View().Peers[wire.Nym(at[searchKeySize:])].Revoked {
			return
		}
		if !bytes.Equal(key, at[:searchKeySize]) {
			key = at[:searchKeySize]
			about = heading(tx, key)
		}
		position, listed := positions[about]
		if !listed {
			position, positions[about], all = len(all), len(all), append(all, about)
		}
		all[position].Count += bits.OnesCount16(uint16(row.Names))
		if row.At.Time().After(all[position].At) {
			all[position].At = row.At.Time()
		}
	})
	return all
}

// heading names a search or, if it is part of one, its list.
func heading(tx table.Tx, key []byte) Found {
	row, _ := searches.Get(tx, key)
	if row.List == nil {
		return Found{Search: searchID(key), Title: strings.Join(firstSpellings(row.Names), "; ")}
	}
	list, _ := lists.Get(tx, row.List)
	return Found{List: listID(row.List), Title: list.Title}
}

// MarkSeen clears what was found, up to a time if one is given: by one search, by one list or, given neither, by all.
func (q *Querier) MarkSeen(tx table.Tx, searchID, listID string, until time.Time) error {
	prefixes, names := [][]byte{nil}, ^nameSet(0)
	switch {
	case searchID != "":
		asked, _, err := findSearch(tx, searchID)
		if err != nil {
			return err
		}
		prefixes, names = [][]byte{asked.key}, 1<<asked.name
	case listID != "":
		_, list, err := findList(tx, listID)
		if err != nil {
			return err
		}
		prefixes = list.Searches
	}
	for _, prefix := range prefixes {
		unseen.Each(tx, prefix, func(at []byte, row finding) {
			row.Names &^= names
			switch {
			case !until.IsZero() && row.At > wire.TimeOf(until):
			case row.Names == 0:
				unseen.Delete(tx, at)
			default:
				unseen.Put(tx, at, row)
			}
		})
	}
	return nil
}
