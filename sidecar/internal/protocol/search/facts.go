package search

import (
	"strconv"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
)

const (
	factNamesOnly mspsi.Fact = "names-only"
	// factSimilar is stated beside the version, so that a reader notices a version that it has never heard of.
	factSimilar mspsi.Fact = "similar"
)

func factSimilarVersion(version int) mspsi.Fact {
	return mspsi.Fact("similar/" + strconv.Itoa(version))
}

// Facts are what a publication says about itself. The zero value says nothing, and means documents with exact keys.
type Facts struct {
	// Similar is the version of the similar keys that it holds, or 0.
	Similar   int
	NamesOnly bool
}

// Stated lists the facts to publish. Each takes one tag.
func (f Facts) Stated() []mspsi.Fact {
	var stated []mspsi.Fact
	if f.Similar != 0 {
		stated = append(stated, factSimilar, factSimilarVersion(f.Similar))
	}
	if f.NamesOnly {
		stated = append(stated, factNamesOnly)
	}
	return stated
}

// Spellings says which of a search's keys an owner's publication could answer.
type Spellings uint8

const (
	// ExactOnly is a publication with no similar keys.
	ExactOnly Spellings = iota
	// SimilarToo is one with similar keys of the version asked.
	SimilarToo
	// OtherVersion is one whose similar keys the search cannot meet.
	OtherVersion
)

func spellingsOf(tags *filter.Filter, owner mspsi.Owner, asked int) Spellings {
	switch {
	case !mspsi.States(tags, owner, factSimilar):
		return ExactOnly
	case mspsi.States(tags, owner, factSimilarVersion(asked)):
		return SimilarToo
	}
	return OtherVersion
}
