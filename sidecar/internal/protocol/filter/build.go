package filter

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"slices"
)

// maxEvictions bounds one insertion.
const maxEvictions = 10_000

// ErrUnplaced means that a tag found no place, which is very rare for random
// tags. No filter is returned, so nothing is ever missing from one.
var ErrUnplaced = errors.New("the tags did not fit in their filter; publish again")

// Build returns a filter of Size(capacity) bytes that holds the tags. It adds
// random tags up to the capacity and inserts all in sorted order, so the layout
// shows neither how many were given nor in what order.
func Build(tags []Tag, capacity int) ([]byte, error) {
	return build(tags, capacity, fingerprintBits)
}

func build(tags []Tag, capacity int, width uint8) ([]byte, error) {
	if capacity < 1 || capacity > MaxCapacity {
		return nil, fmt.Errorf("a filter's capacity must be between 1 and %d, not %d", MaxCapacity, capacity)
	}
	if len(tags) > capacity {
		return nil, fmt.Errorf("%d tags exceed the filter's capacity of %d", len(tags), capacity)
	}
	t := newTable(shape{uint32(bucketCount(capacity)), width})
	padded := pad(tags, capacity)
	for i := range padded {
		if !t.insert(t.locate(&padded[i])) {
			return nil, ErrUnplaced
		}
	}
	out := slices.Grow(header(capacity), Size(capacity)-headerSize)
	for i := range t.slots {
		slices.Sort(t.slots[i][:])
		out = appendBucket(out, t.slots[i])
	}
	return out, nil
}

// pad returns exactly capacity tags, sorted: the distinct given ones and random ones.
func pad(tags []Tag, capacity int) []Tag {
	compare := func(a, b Tag) int { return bytes.Compare(a[:], b[:]) }
	padded := append(make([]Tag, 0, capacity), tags...)
	slices.SortFunc(padded, compare)
	distinct := len(slices.Compact(padded))
	padded = padded[:capacity]
	for i := distinct; i < capacity; i++ {
		rand.Read(padded[i][:])
	}
	slices.SortFunc(padded, compare)
	return padded
}

type table struct {
	shape
	slots [][bucketSlots]uint32
	used  []uint8
	// walk picks evictions. Its seed is fixed, so the layout is a function of the padded set.
	walk *mathrand.PCG
}

func newTable(s shape) *table {
	return &table{s, make([][bucketSlots]uint32, s.buckets), make([]uint8, s.buckets), mathrand.NewPCG(0, 0)}
}

func (t *table) insert(bucket, fingerprint uint32) bool {
	if t.place(bucket, fingerprint) {
		return true
	}
	for range maxEvictions {
		bucket = t.otherBucket(bucket, fingerprint)
		if t.place(bucket, fingerprint) {
			return true
		}
		victim := &t.slots[bucket][t.walk.Uint64()%bucketSlots]
		fingerprint, *victim = *victim, fingerprint
	}
	return false
}

func (t *table) place(bucket, fingerprint uint32) bool {
	if t.used[bucket] == bucketSlots {
		return false
	}
	t.slots[bucket][t.used[bucket]] = fingerprint
	t.used[bucket]++
	return true
}
