// Package search is the paper's Query, Reply and Process, from names to counts. It does no I/O.
package search

import (
	"fmt"
	"slices"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// Terms are the names of a search as match keys.
type Terms struct {
	Keys []string
	// Names lists, for each name, the keys that spell it.
	Names [][]int
	// Similar lists, for each name, the similar keys asked for it. SimilarVersion is 0 in an exact search.
	Similar        [][]int
	SimilarVersion int
}

// NewTerms takes each name's spellings. Its errors give positions, never the names.
func NewTerms(spelled [][]string) (Terms, error) {
	var terms Terms
	if len(spelled) == 0 || len(spelled) > mspsi.Slots {
		return terms, fmt.Errorf("A search takes 1 to %d names, and this has %d. Add or remove names.", mspsi.Slots, len(spelled))
	}
	for position, spellings := range spelled {
		if len(spellings) == 0 || len(spellings) > mspsi.Slots {
			return Terms{}, fmt.Errorf("Name %d must have 1 to %d spellings.", position+1, mspsi.Slots)
		}
		var slots []int
		for _, spelling := range spellings {
			key, err := keyOf(spelling, position+1)
			if err != nil {
				return Terms{}, err
			}
			if !slices.Contains(terms.Keys, key) {
				terms.Keys = append(terms.Keys, key)
			}
			slots = append(slots, slices.Index(terms.Keys, key))
		}
		terms.Names = append(terms.Names, slots)
	}
	if len(terms.Keys) > mspsi.Slots {
		return Terms{}, fmt.Errorf("A search takes %d different spellings in all, and this has %d. Remove some.", mspsi.Slots, len(terms.Keys))
	}
	return terms, nil
}

func keyOf(spelling string, position int) (string, error) {
	if len(spelling) > names.MaxLength {
		return "", fmt.Errorf("Name %d is longer than %d bytes. Shorten it.", position, names.MaxLength)
	}
	key := names.Key(spelling)
	if key == "" || !utf8.ValidString(spelling) {
		return "", fmt.Errorf("Name %d has no letter or digit to match. Correct it or remove it.", position)
	}
	return key, nil
}
