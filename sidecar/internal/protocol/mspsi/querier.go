package mspsi

import (
	"crypto/rand"
	"slices"

	"github.com/oasisprotocol/curve25519-voi/curve/scalar"
)

// Blind makes a query. Key i takes slot i, and every slot has a blind of its own.
func Blind(keys []string) (Blinds, Elements, error) {
	var blinds Blinds
	var query Elements
	if err := checkKeys(keys); err != nil {
		return blinds, query, err
	}
	for i := range Slots {
		// Padding is a blinded random key, so it costs the same time as a real one.
		key := rand.Text()
		if i < len(keys) {
			key = keys[i]
		}
		blind, encoded := randomScalar()
		*slot(blinds[:], i) = encoded
		*slot(query[:], i) = multiply(hashToGroup(key), blind)
	}
	return blinds, query, nil
}

func checkKeys(keys []string) error {
	if len(keys) < 1 || len(keys) > Slots {
		return ErrKeyCount
	}
	for _, key := range keys {
		if len(key) > MaxKeySize {
			return ErrKeySize
		}
	}
	return nil
}

// Unblinder opens the replies to one query. It is safe for concurrent use.
type Unblinder struct {
	keys     []string
	inverses [Slots]scalar.Scalar
}

// NewUnblinder takes the keys given to Blind, in the same order, and its blinds.
func NewUnblinder(keys []string, blinds Blinds) (*Unblinder, error) {
	if err := checkKeys(keys); err != nil {
		return nil, err
	}
	u := &Unblinder{keys: slices.Clone(keys)}
	for i := range keys {
		var blind scalar.Scalar
		if !decodeScalar(&blind, slot(blinds[:], i)) {
			return nil, ErrBlinds
		}
		u.inverses[i].Invert(&blind)
	}
	return u, nil
}

// Pretags returns one pretag per key from an owner's reply.
func (u *Unblinder) Pretags(reply Elements) ([]Pretag, error) {
	// Padding is checked too: whether a reply is refused must not tell which slots are real.
	points, err := reply.decode()
	if err != nil {
		return nil, err
	}
	pretags := make([]Pretag, len(u.keys))
	for i, key := range u.keys {
		pretags[i] = finalize(key, multiply(&points[i], &u.inverses[i]))
	}
	return pretags, nil
}
