package mspsi

import (
	"crypto"
	"crypto/rand"
	"crypto/sha512"
	"encoding/binary"

	"github.com/oasisprotocol/curve25519-voi/curve"
	"github.com/oasisprotocol/curve25519-voi/curve/scalar"
	"github.com/oasisprotocol/curve25519-voi/primitives/h2c"
)

// The steps of RFC 9497, suite ristretto255-SHA512, mode 0x00. Tests hold them
// byte-equal to circl's oprf, whose group arithmetic is slower.

type point = curve.RistrettoPoint

const hashToGroupDomain = "HashToGroup-OPRFV1-\x00-ristretto255-SHA512"

// must is for library calls that fail only on a wrong constant length.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func hashToGroup(key string) *point {
	return must(h2c.Ristretto255_XMD_R255MAP_RO(crypto.SHA512, []byte(hashToGroupDomain), []byte(key)))
}

// multiply returns the encoding of s·p, in constant time.
func multiply(p *point, s *scalar.Scalar) [wordSize]byte {
	var product point
	var encoded curve.CompressedRistretto
	return *encoded.SetRistrettoPoint(product.Mul(p, s))
}

// finalize hashes a key with its unblinded element.
func finalize(key string, element [wordSize]byte) Pretag {
	input := make([]byte, 0, 256)
	input = append(binary.BigEndian.AppendUint16(input, uint16(len(key))), key...)
	input = append(binary.BigEndian.AppendUint16(input, wordSize), element[:]...)
	return sha512.Sum512(append(input, "Finalize"...))
}

// randomScalar returns a non-zero scalar and its encoding.
func randomScalar() (*scalar.Scalar, [wordSize]byte) {
	var wide [2 * wordSize]byte
	for {
		rand.Read(wide[:])
		if s := must(scalar.NewFromBytesModOrderWide(wide[:])); s.Equal(scalar.New()) == 0 {
			return s, [wordSize]byte(must(s.MarshalBinary()))
		}
	}
}

func decodeScalar(s *scalar.Scalar, encoded *[wordSize]byte) bool {
	_, err := s.SetCanonicalBytes(encoded[:])
	return err == nil && s.Equal(scalar.New()) == 0
}

func decodePoint(p *point, encoded *[wordSize]byte) bool {
	_, err := p.SetCompressed((*curve.CompressedRistretto)(encoded))
	return err == nil && !p.IsIdentity()
}
