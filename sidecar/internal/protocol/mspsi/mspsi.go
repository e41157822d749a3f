// Package mspsi is the multi-set private set intersection of EdalatNejad et al.,
// "DatashareNetwork" (USENIX Security 2020), on the OPRF of RFC 9497.
//
//	Querier                                    Owner
//	                       <---- filter -----  Publish(documents)
//	Blind(keys)            ---- elements --->
//	                       <--- elements ----  Evaluate(secret)
//	Pretags, then Holders for each
//
// The owner learns nothing of the keys. The querier learns which documents hold
// each of at most Slots keys. The byte formats are in docs/reviewers/cryptography.md.
//
// Randomness is drawn on the calling goroutine only, in a fixed order.
package mspsi

import (
	"errors"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

const (
	// Slots is the number of elements in every query and reply.
	Slots = 10
	// MaxDocuments is the most documents in one publication.
	MaxDocuments = 100_000
	// MaxTags is the most pairs of a document and a distinct key in one publication.
	MaxTags = filter.MaxCapacity
	// MaxKeySize is the longest match key in bytes, the limit of RFC 9497.
	MaxKeySize = 1<<16 - 1
)

// wordSize is the length of an encoded scalar or group element.
const wordSize = 32

type (
	// Secret is the OPRF key of one publication.
	Secret [wordSize]byte
	// Elements is a query or a reply: one group element per slot.
	Elements [Slots * wordSize]byte
	// Blinds is the querier's secret for one query: one scalar per slot.
	Blinds [Slots * wordSize]byte
	// Pretag is the OPRF output for one key under one Secret.
	Pretag [64]byte
)

// Errors never quote a key, so they are safe to log.
var (
	ErrElement  = errors.New("a search element is malformed or the identity")
	ErrSecret   = errors.New("the publication's secret is damaged; publish again")
	ErrBlinds   = errors.New("the search's blinds are damaged; search again")
	ErrKeyCount = fmt.Errorf("a search takes 1 to %d names", Slots)
	ErrKeySize  = fmt.Errorf("a name is longer than %d bytes; shorten it or leave it out", MaxKeySize)
	ErrTooLarge = errors.New("the selection is too large to publish")
)

// Validate refuses identity and malformed elements.
func (e Elements) Validate() error {
	_, err := e.decode()
	return err
}

func (e *Elements) decode() (*[Slots]point, error) {
	var points [Slots]point
	for i := range points {
		if !decodePoint(&points[i], slot(e[:], i)) {
			return nil, ErrElement
		}
	}
	return &points, nil
}

func slot(words []byte, i int) *[wordSize]byte { return (*[wordSize]byte)(words[i*wordSize:]) }
