package pir

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/ring"
	"github.com/tuneinsight/lattigo/v6/utils/sampling"
)

// encryptedRequest is what follows the header when the range is too long to download.
type encryptedRequest struct {
	key      *rlwe.GaloisKey
	maskSeed [seedSize]byte
	queries  []*rlwe.Ciphertext
}

func (l layout) header() []byte {
	out := binary.BigEndian.AppendUint64([]byte{version}, l.first)
	return binary.BigEndian.AppendUint32(out, uint32(l.count))
}

// checkRequest refuses a request that was not made for exactly this range.
func (l layout) checkRequest(request []byte) error {
	switch {
	case len(request) > 0 && request[0] != version:
		return fmt.Errorf("%w: the request has version %d, not %d; upgrade the older side", ErrMalformed, request[0], version)
	case len(request) != l.requestSize():
		return fmt.Errorf("%w: the request has %d bytes, not %d", ErrMalformed, len(request), l.requestSize())
	case !bytes.HasPrefix(request, l.header()):
		return fmt.Errorf("%w: the request was made for another range of entries", ErrMalformed)
	}
	return nil
}

// newQueries returns the query ciphertexts with their masks drawn from seed and their bodies zero.
func newQueries(l layout, seed [seedSize]byte) ([]*rlwe.Ciphertext, error) {
	stream, err := sampling.NewKeyedPRNG(seed[:])
	if err != nil {
		return nil, err
	}
	masks := ring.NewUniformSampler(stream, parameters().RingQ())
	queries := make([]*rlwe.Ciphertext, l.queries())
	for i := range queries {
		queries[i] = newCiphertext()
		masks.Read(queries[i].Value[1])
	}
	return queries, nil
}

func (r *encryptedRequest) encode(l layout) []byte {
	out := slices.Grow(l.header(), l.requestSize()-headerSize)
	out = append(out, r.key.Seed[:]...)
	for _, digit := range r.key.Value[0] {
		out = appendPacked(out, digit[0].Q.Coeffs[0], modulusBits)
		out = appendPacked(out, digit[0].P.Coeffs[0], specialBits)
	}
	out = append(out, r.maskSeed[:]...)
	for _, query := range r.queries {
		out = appendPacked(out, query.Value[0].Coeffs[0], modulusBits)
	}
	return out
}

// decodeRequest takes a request that has passed checkRequest. No length comes from its bytes.
func decodeRequest(l layout, request []byte) (*encryptedRequest, error) {
	in := request[headerSize:]
	reduced := true
	readSeed := func() (seed [seedSize]byte) {
		in = in[copy(seed[:], in):]
		return seed
	}
	readPoly := func(p ring.Poly, width int, bound uint64) {
		in = readPacked(in, p.Coeffs[0], width)
		reduced = reduced && slices.Max(p.Coeffs[0]) < bound
	}

	r := &encryptedRequest{key: rlwe.NewGaloisKey(parameters(), keyParameters())}
	r.key.GaloisElement = l.galoisElement()
	r.key.Seed = new(readSeed())
	for _, digit := range r.key.Value[0] {
		readPoly(digit[0].Q, modulusBits, modulus)
		readPoly(digit[0].P, specialBits, specialModulus)
	}
	r.maskSeed = readSeed()
	var err error
	if r.queries, err = newQueries(l, r.maskSeed); err != nil {
		return nil, err
	}
	for _, query := range r.queries {
		readPoly(query.Value[0], modulusBits, modulus)
	}
	if !reduced {
		return nil, fmt.Errorf("%w: a coefficient of the request is not below its modulus", ErrMalformed)
	}
	return r, r.key.Expand(parameters(), nil)
}
