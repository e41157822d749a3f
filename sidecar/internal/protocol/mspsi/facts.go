package mspsi

import (
	"crypto/sha256"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

const factDomain = "datashare-network/v1/fact"

// Fact is something that a publication says about itself. Its tag needs no secret, so whoever has the filter can read it.
type Fact string

func (f Fact) tag(owner Owner) filter.Tag {
	digest := sha256.Sum256(slices.Concat([]byte(factDomain), owner[:], []byte(f)))
	return filter.Tag(digest[:])
}

func appendFacts(tags []filter.Tag, owner Owner, facts []Fact) []filter.Tag {
	for _, fact := range facts {
		tags = append(tags, fact.tag(owner))
	}
	return tags
}

// States reports whether the owner's filter states the fact.
func States(f *filter.Filter, owner Owner, fact Fact) bool {
	tag := fact.tag(owner)
	return f.Contains(&tag)
}
