// Package filter is the cuckoo filter in which an owner publishes her tags.
//
// A tag is kept as a 28-bit fingerprint in one of two buckets of four. A probe
// compares eight fingerprints whatever the filter holds, so not even a hostile
// owner can raise the false positive rate. The format is in docs/reviewers/cryptography.md.
package filter

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// MaxCapacity is the most tags that a filter may hold.
const MaxCapacity = 2_000_000

const (
	magic      = "DSTF"
	version    = 1
	headerSize = len(magic) + 1 + 4

	fingerprintBits = 28
	fingerprintMask = 1<<fingerprintBits - 1
	bucketSlots     = 4
	bucketSize      = bucketSlots * fingerprintBits / 8
)

// ErrMalformed marks bytes that are not a filter.
var ErrMalformed = errors.New("the tag filter is malformed")

// Tag is a member of the set. It must be pseudorandom: the filter does not hash it.
type Tag [16]byte

// Filter answers whether a tag was published. It is safe for concurrent use.
type Filter struct {
	shape
	capacity int
	table    []byte
}

// shape maps tags to places. Only tests use a width other than fingerprintBits.
type shape struct {
	buckets uint32
	width   uint8
}

// bucketCount keeps the load under 93%, and lower in small filters, where it varies more.
func bucketCount(capacity int) int { return (27*capacity+99)/100 + 8 }

// Size returns the length in bytes of every filter of this capacity.
func Size(capacity int) int { return headerSize + bucketSize*bucketCount(capacity) }

// FalsePositiveRate bounds the chance that a probe for an absent tag succeeds,
// in any filter that Parse accepts.
func FalsePositiveRate() float64 { return falsePositiveRate(fingerprintBits) }

func falsePositiveRate(width uint8) float64 { return 2 * bucketSlots / float64(uint64(1)<<width) }

// Parse opens a filter without copying it: data must not change while it is in use.
func Parse(data []byte) (*Filter, error) {
	if len(data) < headerSize || string(data[:len(magic)]) != magic {
		return nil, fmt.Errorf("%w: it has no header", ErrMalformed)
	}
	if found := data[len(magic)]; found != version {
		return nil, fmt.Errorf("%w: it has version %d and this program reads version %d; look for an update", ErrMalformed, found, version)
	}
	capacity := binary.BigEndian.Uint32(data[len(magic)+1:])
	if capacity < 1 || capacity > MaxCapacity {
		return nil, fmt.Errorf("%w: its capacity is not between 1 and %d", ErrMalformed, MaxCapacity)
	}
	if want := Size(int(capacity)); len(data) != want {
		return nil, fmt.Errorf("%w: it has %d bytes instead of %d", ErrMalformed, len(data), want)
	}
	return &Filter{shape{uint32(bucketCount(int(capacity))), fingerprintBits}, int(capacity), data[headerSize:]}, nil
}

func header(capacity int) []byte {
	return binary.BigEndian.AppendUint32(append([]byte(magic), version), uint32(capacity))
}

// Capacity returns the number of tags that the filter is sized for, padding included.
func (f *Filter) Capacity() int { return f.capacity }

// Contains reports whether the tag is in the filter. It never misses one that is.
func (f *Filter) Contains(tag *Tag) bool {
	bucket, fingerprint := f.locate(tag)
	return f.holds(bucket, fingerprint) || f.holds(f.otherBucket(bucket, fingerprint), fingerprint)
}

func (s shape) locate(tag *Tag) (bucket, fingerprint uint32) {
	bucket = uint32(uint64(binary.BigEndian.Uint32(tag[0:])) * uint64(s.buckets) >> 32)
	return bucket, binary.BigEndian.Uint32(tag[4:]) >> (32 - s.width)
}

// otherBucket is its own inverse for any bucket count, unlike the usual XOR.
func (s shape) otherBucket(bucket, fingerprint uint32) uint32 {
	sum := uint32(uint64(fingerprint) * uint64(s.buckets) >> s.width)
	other := sum - bucket
	if sum < bucket {
		other += s.buckets
	}
	return other
}

func (f *Filter) holds(bucket, fingerprint uint32) bool {
	packed := (*[bucketSize]byte)(f.table[int(bucket)*bucketSize:])
	front, back := binary.BigEndian.Uint64(packed[:]), binary.BigEndian.Uint64(packed[6:])
	want := uint64(fingerprint)
	return front>>36 == want || front>>8&fingerprintMask == want ||
		back>>28&fingerprintMask == want || back&fingerprintMask == want
}

func appendBucket(out []byte, slots [bucketSlots]uint32) []byte {
	for i := 0; i < bucketSlots; i += 2 {
		var pair [8]byte
		binary.BigEndian.PutUint64(pair[:], uint64(slots[i])<<fingerprintBits|uint64(slots[i+1]))
		out = append(out, pair[1:]...)
	}
	return out
}
