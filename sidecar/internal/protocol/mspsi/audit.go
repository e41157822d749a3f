package mspsi

import (
	"github.com/oasisprotocol/curve25519-voi/curve/scalar"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

// FilterSize is the length in bytes of a publication of so many tags, or 0 if they are too many.
func FilterSize(tags int) int {
	if tags > MaxTags {
		return 0
	}
	return filter.Size(stepFor(tags, tagSteps))
}

// Coarse returns what a names-only publication tells of a key that is in so many documents.
func Coarse(documents int) int { return coarseCounts[levelOf(documents)] }

// Auditor lets an owner test her own publication for a key, with no search.
type Auditor struct {
	owner  Owner
	secret scalar.Scalar
	tags   *filter.Filter
}

func NewAuditor(owner Owner, secret Secret, encodedFilter []byte) (*Auditor, error) {
	a := &Auditor{owner: owner}
	if !decodeScalar(&a.secret, (*[wordSize]byte)(&secret)) {
		return nil, ErrSecret
	}
	var err error
	a.tags, err = filter.Parse(encodedFilter)
	return a, err
}

// Holding returns a test of whether the document of a published number holds the key.
func (a *Auditor) Holding(key string) func(number uint32) bool {
	t := newTagger(a.owner, finalize(key, multiply(hashToGroup(key), &a.secret)))
	return func(number uint32) bool {
		var tag filter.Tag
		t.tag(&tag, number)
		return a.tags.Contains(&tag)
	}
}
