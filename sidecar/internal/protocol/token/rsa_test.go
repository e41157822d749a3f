package token

import (
	"crypto/rand"
	"crypto/rsa"
	"crypto/x509"
	"math/big"
	"slices"
	"testing"

	"github.com/cloudflare/circl/blindsign/blindrsa"
)

func TestRSARefusesOddlyShapedKeys(t *testing.T) {
	i := vectorIssuer(t, RSA)
	short, even := slices.Clone(i.public), slices.Clone(i.public)
	short[1] &= 0x7f
	even[rsaSize] &= 0xfe
	for name, public := range map[string][]byte{
		"2,047 bits": short, "even": even, "4,096 bits": readVectors(t).RFC9474.Public, "Abe's": vectorIssuer(t, Abe).public,
	} {
		_, err := ParseVerifier(RSA, public)
		refused(t, name, err, ErrKey)
	}

	small, err := rsa.GenerateKey(rand.Reader, 1024)
	check(t, err)
	// Swapping in another exponent, with its inverse, leaves a consistent key.
	key, err := x509.ParsePKCS1PrivateKey(i.private[1:])
	check(t, err)
	one := big.NewInt(1)
	order := new(big.Int).Mul(new(big.Int).Sub(key.Primes[0], one), new(big.Int).Sub(key.Primes[1], one))
	other := &rsa.PrivateKey{PublicKey: rsa.PublicKey{N: key.N, E: 1}, Primes: key.Primes}
	for other.D == nil {
		other.E += 2
		other.D = new(big.Int).ModInverse(big.NewInt(int64(other.E)), order)
	}
	for name, key := range map[string]*rsa.PrivateKey{"1,024 bits": small, "small exponent": other} {
		check(t, key.Validate())
		_, err := ParseSigner(RSA, versioned(x509.MarshalPKCS1PrivateKey(key)))
		refused(t, name, err, ErrKey)
	}
}

func TestRSARefusesNumbersFromTheModulusUp(t *testing.T) {
	i := vectorIssuer(t, RSA)
	_, err := i.Sign(nil, i.public[1:])
	refused(t, "the modulus", err, ErrBlinded)

	// The RFC's modulus leaves room for a second encoding of its response.
	v := readVectors(t).RFC9474
	n := new(big.Int).SetBytes(v.Public[1:])
	verifier, err := newRSAVerifier(&rsa.PublicKey{N: n, E: rsaExponent})
	check(t, err)
	response := new(big.Int).Add(n, new(big.Int).SetBytes(v.Response)).FillBytes(make([]byte, len(v.Response)))
	_, err = verifier.Finalize(v.Message, v.State, response)
	refused(t, "response + modulus", err, ErrResponse)
}

func TestRSAWithholdsAFaultyResponse(t *testing.T) {
	key := must(x509.ParsePKCS1PrivateKey(vectorIssuer(t, RSA).private[1:]))
	key.D.SetBit(key.D, 40, key.D.Bit(40)^1)
	faulty := rsaSigner{blindrsa.NewSigner(key), key.N.Bytes()}
	response, err := faulty.Sign(nil, readVectors(t).Schemes[RSA].Blinded)
	refused(t, "fault", err, errSigningFault)
	same(t, "response", response, nil)
}
