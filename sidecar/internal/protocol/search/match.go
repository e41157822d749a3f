package search

import (
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
)

// Match is what one owner holds.
type Match struct {
	// Documents are the numbers of those that hold every name.
	Documents []uint32
	// PerName counts the documents that hold each name.
	PerName []int
	// Similar are the documents that hold every name only when similar spellings count.
	Similar []uint32
	// SimilarPerName counts the documents that hold each name in a similar spelling alone.
	SimilarPerName []int
	// Holders are each name's documents: those with the exact spelling, then the others.
	Holders   [][]uint32
	Spellings Spellings
	// NamesOnly means that no document is known. PerName then has coarse counts, and SimilarPerName
	// has those that similar spellings raise.
	NamesOnly bool
}

// Matcher turns answers to one question into matches, from any goroutine.
type Matcher struct {
	terms     Terms
	unblinder *mspsi.Unblinder
}

func (q Question) Matcher() (Matcher, error) {
	unblinder, err := mspsi.NewUnblinder(q.Terms.Keys, q.Blinds)
	return Matcher{q.Terms, unblinder}, err
}

// Match probes an owner's encoded filter.
func (m Matcher) Match(answer Answer, encoded []byte, documents int) (Match, error) {
	tags, err := filter.Parse(encoded)
	if err != nil {
		return Match{}, err
	}
	pretags, err := m.unblinder.Pretags(answer.Evaluated)
	if err != nil {
		return Match{}, err
	}
	owner := mspsi.Owner(answer.Owner)
	spellings := spellingsOf(tags, owner, m.terms.SimilarVersion)
	similar := make([][]int, len(m.terms.Names))
	if spellings == SimilarToo {
		copy(similar, m.terms.Similar)
	}
	var match Match
	if mspsi.States(tags, owner, factNamesOnly) {
		match = matchNames(m.terms.Names, similar, func(slot int) int {
			return mspsi.CoarseCount(tags, owner, pretags[slot])
		})
	} else {
		match = matchDocuments(m.terms.Names, similar, func(slot int) []uint32 {
			return mspsi.Holders(tags, documents, owner, pretags[slot])
		})
	}
	match.Spellings = spellings
	return match, nil
}

func matchNames(exact, similar [][]int, countOf func(slot int) int) Match {
	highest := func(slots []int) (count int) {
		for _, slot := range slots {
			count = max(count, countOf(slot))
		}
		return count
	}
	match := Match{NamesOnly: true, PerName: make([]int, len(exact)), SimilarPerName: make([]int, len(exact))}
	for name := range exact {
		match.PerName[name] = highest(exact[name])
		widened := highest(similar[name])
		if widened > match.PerName[name] {
			match.SimilarPerName[name] = widened
		}
	}
	return match
}

func matchDocuments(exact, similar [][]int, holdersOf func(slot int) []uint32) Match {
	union := func(slots []int) (documents []uint32) {
		for _, slot := range slots {
			documents = append(documents, holdersOf(slot)...)
		}
		slices.Sort(documents)
		return slices.Compact(documents)
	}
	var match Match
	var widened []uint32
	for name := range exact {
		spelled := union(exact[name])
		alike := without(union(similar[name]), spelled)
		holders := slices.Concat(spelled, alike)
		either := slices.Sorted(slices.Values(holders))
		match.PerName = append(match.PerName, len(spelled))
		match.SimilarPerName = append(match.SimilarPerName, len(alike))
		match.Holders = append(match.Holders, holders)
		if name == 0 {
			match.Documents, widened = spelled, either
			continue
		}
		match.Documents, widened = within(match.Documents, spelled), within(widened, either)
	}
	match.Similar = without(widened, match.Documents)
	return match
}

// within and without filter documents in place, by a sorted set.
func within(documents, set []uint32) []uint32 {
	return slices.DeleteFunc(documents, func(document uint32) bool { return !contains(set, document) })
}

func without(documents, set []uint32) []uint32 {
	return slices.DeleteFunc(documents, func(document uint32) bool { return contains(set, document) })
}

func contains(sorted []uint32, document uint32) bool {
	_, found := slices.BinarySearch(sorted, document)
	return found
}
