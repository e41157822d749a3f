package token

import (
	"crypto"
	"crypto/rand"
	_ "crypto/sha512" // registers crypto.SHA512

	"github.com/oasisprotocol/curve25519-voi/curve"
	curvescalar "github.com/oasisprotocol/curve25519-voi/curve/scalar"
	"github.com/oasisprotocol/curve25519-voi/primitives/h2c"
)

type (
	point  = curve.RistrettoPoint
	scalar = curvescalar.Scalar
)

// wordSize is the length of an encoded scalar or group element.
const wordSize = 32

// must is for library calls that fail only on a size that is fixed or already checked.
func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func randomScalar() *scalar {
	var wide [2 * wordSize]byte
	for {
		rand.Read(wide[:])
		if s := must(curvescalar.NewFromBytesModOrderWide(wide[:])); !isZero(s) {
			return s
		}
	}
}

func isZero(s *scalar) bool { return s.Equal(new(scalar)) == 1 }

func expand(domain string, message []byte) []byte {
	wide := make([]byte, 2*wordSize)
	return must(wide, h2c.ExpandMessageXMD(wide, crypto.SHA512, []byte(domain), message))
}

func hashToGroup(domain string, message []byte) *point {
	return must(new(point).SetUniformBytes(expand(domain, message)))
}

func hashToScalar(domain string, message []byte) *scalar {
	return must(curvescalar.NewFromBytesModOrderWide(expand(domain, message)))
}

func add(a, b *scalar) *scalar { return new(scalar).Add(a, b) }
func sub(a, b *scalar) *scalar { return new(scalar).Sub(a, b) }
func mul(a, b *scalar) *scalar { return new(scalar).Mul(a, b) }

// combine returns the sum of scalars[i]·points[i], in constant time.
func combine(scalars []*scalar, points ...*point) *point {
	return new(point).MultiscalarMul(scalars, points)
}

func timesBase(s *scalar) *point {
	return new(point).MulBasepoint(curve.RISTRETTO_BASEPOINT_TABLE, s)
}

func appendPoints(out []byte, points ...*point) []byte {
	for _, p := range points {
		out = append(out, new(curve.CompressedRistretto).SetRistrettoPoint(p)[:]...)
	}
	return out
}

func appendScalars(out []byte, scalars ...*scalar) []byte {
	for _, s := range scalars {
		out = append(out, must(s.MarshalBinary())...)
	}
	return out
}

// decodePoints accepts exactly one canonical element, not the identity, per target.
func decodePoints(data []byte, targets ...*point) bool {
	if len(data) != len(targets)*wordSize {
		return false
	}
	for i, p := range targets {
		if _, err := p.SetCompressed((*curve.CompressedRistretto)(data[i*wordSize:])); err != nil || p.IsIdentity() {
			return false
		}
	}
	return true
}

// decodeScalars accepts exactly one canonical scalar per target.
func decodeScalars(data []byte, targets ...*scalar) bool {
	if len(data) != len(targets)*wordSize {
		return false
	}
	for i, s := range targets {
		if _, err := s.SetCanonicalBytes(data[i*wordSize:][:wordSize]); err != nil {
			return false
		}
	}
	return true
}
