package querier

import (
	"cmp"
	"maps"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
)

func resultOf(item matching, asked storedSearch) result {
	match := item.match
	found := result{
		Filter: item.answer.Filter, Opening: &item.answer.Opening,
		Unreadable: item.unreadable, NamesOnly: match.NamesOnly, Spellings: match.Spellings,
	}
	if !slices.ContainsFunc(slices.Concat(match.PerName, match.SimilarPerName), positive) {
		return found
	}
	found.Documents, found.PerName = len(match.Documents), match.PerName
	found.Similar, found.SimilarPerName = len(match.Similar), match.SimilarPerName
	if asked.List == nil {
		found.Numbers = attachable(toAttach(match))
		return found
	}
	for _, holders := range match.Holders {
		found.NumbersPerName = append(found.NumbersPerName, attachable(holders))
	}
	return found
}

func positive(count int) bool { return count > 0 }

func attachable(numbers []uint32) []uint32 { return numbers[:min(len(numbers), crossing.MaxAttached)] }

// toAttach gives the documents that hold every name or, if none does, those that hold any, the fullest first.
func toAttach(match search.Match) []uint32 {
	whole := slices.Concat(match.Documents, match.Similar)
	if len(whole) > 0 {
		return whole
	}
	names := map[uint32]int{}
	for _, number := range slices.Concat(match.Holders...) {
		names[number]++
	}
	return slices.SortedFunc(maps.Keys(names), func(a, b uint32) int {
		return cmp.Or(cmp.Compare(names[b], names[a]), cmp.Compare(a, b))
	})
}

func (r result) roundIn(key []byte) []byte {
	if r.Round == nil {
		return key
	}
	return r.Round
}

func (r result) holdsAny() bool {
	return slices.ContainsFunc(r.PerName, positive) || slices.ContainsFunc(r.SimilarPerName, positive)
}

// about gives the answer as it concerns one name, counted from 1, or with 0 all of them.
func (r result) about(name int) result {
	if name > 0 {
		r.PerName, r.SimilarPerName = []int{itemAt(r.PerName, name-1)}, []int{itemAt(r.SimilarPerName, name-1)}
		r.Numbers = itemAt(r.NumbersPerName, name-1)
	}
	// A lone name's count is the whole result, even from an owner who tells no documents.
	if len(r.PerName) == 1 {
		r.Documents, r.Similar = r.PerName[0], itemAt(r.SimilarPerName, 0)
	}
	return r
}

func itemAt[T any](items []T, i int) (item T) {
	if i < len(items) {
		return items[i]
	}
	return item
}
