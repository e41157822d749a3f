// Package wire is version 1 of everything that sidecars, hub and issuer say to each other:
// the formats, their limits, and the checks that need no state.
//
// Every structure is a CBOR array in deterministic encoding, described in schemas/wire.cddl.
package wire

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"github.com/fxamacker/cbor/v2"
)

// Version is the version of the wire format.
const Version = 1

// ContentType labels every request and response body except problems.
const ContentType = "application/cbor"

// ErrMalformed marks bytes that are not what the format allows.
var ErrMalformed = errors.New("malformed")

var encoder, decoder = newCodec()

func newCodec() (cbor.EncMode, cbor.DecMode) {
	options := cbor.CoreDetEncOptions()
	options.NilContainers = cbor.NilContainerAsEmpty
	enc, encErr := options.EncMode()
	dec, decErr := cbor.DecOptions{
		MaxNestedLevels:  8,
		MaxArrayElements: maxArrayLength,
		IndefLength:      cbor.IndefLengthForbidden,
		TagsMd:           cbor.TagsForbidden,
	}.DecMode()
	if err := errors.Join(encErr, decErr); err != nil {
		panic(err)
	}
	return enc, dec
}

// Encode returns the one valid encoding of a wire structure.
func Encode(value any) []byte {
	data, err := encoder.Marshal(value)
	if err != nil {
		panic(err) // only a type that CBOR cannot express gets here
	}
	return data
}

// Decode accepts exactly the bytes that Encode produces, so that equal values have equal hashes.
func Decode[T any](data []byte) (T, error) {
	var value, zero T
	// The library's message may quote the input, so it is dropped.
	if decoder.Unmarshal(data, &value) != nil || !bytes.Equal(Encode(value), data) {
		return zero, fmt.Errorf("%w: not a deterministic encoding of %T", ErrMalformed, zero)
	}
	return value, nil
}

// Hash is a SHA-256 digest.
type Hash [32]byte

// Sum hashes data that stands for itself, such as a filter or a section of a block.
func Sum(data []byte) Hash { return sha256.Sum256(data) }

// Digest hashes parts under a domain. Lengths are included, so no two inputs share an encoding.
func Digest(domain string, parts ...[]byte) Hash {
	input := []byte("datashare-network/1/" + domain + "\x00")
	for _, part := range parts {
		input = binary.BigEndian.AppendUint32(input, uint32(len(part)))
		input = append(input, part...)
	}
	return Sum(input)
}

// Time is in milliseconds since 1970 UTC.
type Time int64

// Span is a length of time in milliseconds.
type Span int64

func TimeOf(t time.Time) Time     { return Time(t.UnixMilli()) }
func SpanOf(d time.Duration) Span { return Span(d.Milliseconds()) }

func (t Time) Time() time.Time { return time.UnixMilli(int64(t)).UTC() }
func (t Time) Add(s Span) Time { return t + Time(s) }

// Floor returns the last multiple of s that is not after t.
func (t Time) Floor(s Span) Time { return t - t%Time(s) }

func (s Span) Duration() time.Duration { return time.Duration(s) * time.Millisecond }
