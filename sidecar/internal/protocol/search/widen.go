package search

import (
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// Widen fills the slots that the exact spellings leave with similar keys, one for each name in turn.
// spelled is what NewTerms was given. It returns the positions of the names that got none.
func (t *Terms) Widen(spelled [][]string, surname bool) (unserved []int) {
	t.Similar, t.SimilarVersion = make([][]int, len(spelled)), similar.Version
	asked, wanted := make([][]string, len(spelled)), make([][]string, len(spelled))
	for name, spellings := range spelled {
		asked[name] = similarKeys(spellings)
		if surname {
			wanted[name] = surnameKeys(spellings)
		}
		wanted[name] = append(wanted[name], asked[name]...)
	}
	for slices.ContainsFunc(wanted, func(keys []string) bool { return len(keys) > 0 }) {
		for name := range wanted {
			wanted[name] = t.serve(name, wanted[name])
		}
	}
	for name, slots := range t.Similar {
		if !slices.ContainsFunc(slots, func(slot int) bool { return slices.Contains(asked[name], t.Keys[slot]) }) {
			unserved = append(unserved, name)
		}
	}
	return unserved
}

// serve gives a name at most one new slot, and returns the keys that it still wants. A key that has a slot is free.
func (t *Terms) serve(name int, wanted []string) []string {
	for i, key := range wanted {
		slot := slices.Index(t.Keys, key)
		switch {
		case slot < 0 && len(t.Keys) < mspsi.Slots:
			t.Similar[name] = append(t.Similar[name], len(t.Keys))
			t.Keys = append(t.Keys, key)
			return wanted[i+1:]
		case slot >= 0 && !slices.Contains(t.Similar[name], slot):
			t.Similar[name] = append(t.Similar[name], slot)
		}
	}
	return nil
}

// similarKeys takes each spelling's best key, then each one's second best, and so on.
func similarKeys(spellings []string) (keys []string) {
	asked := make([][]string, len(spellings))
	for i, spelling := range spellings {
		asked[i] = similar.Asked(spelling)
	}
	for rank := range similar.MaxAsked {
		for _, ranked := range asked {
			if rank < len(ranked) {
				keys = append(keys, ranked[rank])
			}
		}
	}
	return keys
}

func surnameKeys(spellings []string) (keys []string) {
	for _, spelling := range spellings {
		key := similar.Surname(spelling)
		if key != "" {
			keys = append(keys, key)
		}
	}
	return keys
}
