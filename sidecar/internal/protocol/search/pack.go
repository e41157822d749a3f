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

// Pack groups the positions of a list's names into few searches. If they are to be widened,
// each name has room for all of its similar keys, so it finds what a search for it alone would.
func Pack(list []string, widened bool) (searches [][]int) {
	var bySize [mspsi.Slots + 1][]int
	for position, name := range list {
		size := 1
		if widened {
			size += len(similar.Asked(name))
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
