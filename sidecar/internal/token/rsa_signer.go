package token

import (
	"bytes"
	"crypto/x509"
	"errors"
	"math/big"

	"filippo.io/bigmod"
)

var errSigningFault = errors.New("a token signature failed its self-check and was withheld; check the issuer's hardware")

// rsaSigner is BlindSign from RFC 9474: RSASP1 of RFC 8017, section 5.2.1, on the
// constant-time arithmetic of crypto/rsa. Tests hold it byte-equal to circl's
// signer, which uses math/big and no CRT: variable time, and several times slower.
type rsaSigner struct {
	n, p, q *bigmod.Modulus
	dP, dQ  []byte
	qInv    *bigmod.Nat
}

func parseRSASigner(der []byte) (Signer, error) {
	key, err := x509.ParsePKCS1PrivateKey(der)
	if err != nil || key.N.BitLen() != rsaBits || key.E != rsaExponent || len(key.Primes) != 2 ||
		key.Primes[0].BitLen() != rsaBits/2 || key.Primes[1].BitLen() != rsaBits/2 ||
		!bytes.Equal(x509.MarshalPKCS1PrivateKey(key), der) {
		return nil, ErrKey
	}
	modulus := func(x *big.Int) *bigmod.Modulus { return must(bigmod.NewModulus(x.Bytes())) }
	s := &rsaSigner{
		n: modulus(key.N), p: modulus(key.Primes[0]), q: modulus(key.Primes[1]),
		dP: key.Precomputed.Dp.Bytes(), dQ: key.Precomputed.Dq.Bytes(),
	}
	if s.qInv, err = bigmod.NewNat().SetBytes(key.Precomputed.Qinv.Bytes(), s.p); err != nil {
		return nil, ErrKey
	}
	return s, nil
}

func (*rsaSigner) Commit() (secret, commitment []byte, err error) { return nil, nil, nil }

func (s *rsaSigner) Sign(secret, blinded []byte) ([]byte, error) {
	if len(secret) != 0 {
		return nil, ErrSecret
	}
	m, err := bigmod.NewNat().SetBytes(blinded, s.n)
	if err != nil || len(blinded) != rsaSize {
		return nil, ErrBlinded
	}
	reduce := func(x *bigmod.Nat, m *bigmod.Modulus) *bigmod.Nat { return bigmod.NewNat().Mod(x, m) }
	s1 := bigmod.NewNat().Exp(reduce(m, s.p), s.dP, s.p)
	s2 := bigmod.NewNat().Exp(reduce(m, s.q), s.dQ, s.q)
	h := s1.Sub(reduce(s2, s.p), s.p).Mul(s.qInv, s.p)
	response := h.ExpandFor(s.n).Mul(s.q.Nat().ExpandFor(s.n), s.n).Add(s2.ExpandFor(s.n), s.n)

	// One faulty response would reveal a prime.
	if bigmod.NewNat().ExpShortVarTime(response, rsaExponent, s.n).Equal(m) != 1 {
		return nil, errSigningFault
	}
	return response.Bytes(s.n), nil
}
