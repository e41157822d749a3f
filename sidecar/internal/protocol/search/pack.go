package search

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// Searchable reports whether NewTerms would take the name.
func Searchable(name string) bool {
	_, err := keyOf(name, 0)
	return err == nil
}

// Distinct separates a list's first spelling of each name from the later ones.
func Distinct(list []string) (first, repeated []string) {
	seen := make(map[string]bool, len(list))
	for _, name := range list {
		key := names.Key(name)
		if seen[key] {
			repeated = append(repeated, name)
		} else {
			first = append(first, name)
		}
		seen[key] = true
	}
	return first, repeated
}

// ListKeys is how many similar keys each name of a list has room for. Its best four find nearly
// all that a search for it alone would, and let two names share a search.
const ListKeys = 4

// Pack groups the positions of a list's names into few searches.
func Pack(list []string, widened bool) (searches [][]int) {
	var bySize [mspsi.Slots + 1][]int
	for position, name := range list {
		size := 1
		if widened {
			size += min(len(similar.Asked(name)), ListKeys)
		}
		bySize[size] = append(bySize[size], position)
	}
	for left := len(list); left > 0; {
		var group []int
		room := mspsi.Slots
		for size := room; size > 0; size-- {
			taken := min(room/size, len(bySize[size]))
			group = append(group, bySize[size][:taken]...)
			bySize[size] = bySize[size][taken:]
			room -= taken * size
		}
		searches = append(searches, group)
		left -= len(group)
	}
	return searches
}
