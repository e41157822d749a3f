package mspsi

import (
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

// Counts are padded up to these steps, since exact ones would identify a known leak.
var (
	documentSteps = []int{100, 200, 500, 1_000, 2_000, 5_000, 10_000, 20_000, 50_000, MaxDocuments}
	tagSteps      = []int{1_000, 2_000, 5_000, 10_000, 20_000, 50_000, 100_000, 200_000, 500_000, 1_000_000, MaxTags}
)

// stepFor returns the smallest step that holds count, which must be within the limit.
func stepFor(count int, steps []int) int {
	i, _ := slices.BinarySearch(steps, count)
	return steps[i]
}

// ValidShape reports whether Publish could give this document count and filter
// length, so that a record can be refused before its filter is fetched.
func ValidShape(documents, filterBytes int) bool {
	return slices.Contains(documentSteps, documents) &&
		slices.ContainsFunc(tagSteps, func(tags int) bool { return filter.Size(tags) == filterBytes })
}
