package token

import (
	"crypto/rand"
	"slices"

	"github.com/oasisprotocol/curve25519-voi/curve"
)

// Variables are named as in M. Abe, "A Secure Three-Move Blind Signature Scheme
// for Polynomially Many Signatures", EUROCRYPT 2001.

const (
	abeGeneratorDomain  = "datashare-network/v1/abe/generator"
	abeTagKeyDomain     = "datashare-network/v1/abe/tag-key"
	abeOneTimeKeyDomain = "datashare-network/v1/abe/one-time-key"
	abeChallengeDomain  = "datashare-network/v1/abe/challenge"

	// A signature and a blinding state both start with the elements ζ and ζ1.
	abeTagsSize = 2 * wordSize
)

var (
	abeG = curve.RISTRETTO_BASEPOINT_POINT
	// Hashed, so that nobody knows its logarithm.
	abeH = hashToGroup(abeGeneratorDomain, nil)
)

func abeTagKey(y *point) *point {
	return hashToGroup(abeTagKeyDomain, appendPoints(nil, abeG, abeH, y))
}

func generateAbeKey() (private, public []byte, err error) {
	x := randomScalar()
	return versioned(appendScalars(nil, x)), versioned(appendPoints(nil, timesBase(x))), nil
}

type abeSigner struct {
	x scalar
	z *point
}

func parseAbeSigner(private []byte) (Signer, error) {
	var s abeSigner
	if !decodeScalars(private, &s.x) || isZero(&s.x) {
		return nil, ErrKey
	}
	s.z = abeTagKey(timesBase(&s.x))
	return &s, nil
}

func (s *abeSigner) Commit() (secret, commitment []byte, err error) {
	rnd := make([]byte, wordSize)
	rand.Read(rnd)
	u, s1, s2, d := randomScalar(), randomScalar(), randomScalar(), randomScalar()

	z1 := hashToGroup(abeOneTimeKeyDomain, rnd)
	z2 := new(point).Sub(s.z, z1)
	a := timesBase(u)
	b1 := combine([]*scalar{s1, d}, abeG, z1)
	b2 := combine([]*scalar{s2, d}, abeH, z2)
	return versioned(appendScalars(nil, u, s1, s2, d)), appendPoints(rnd, a, b1, b2), nil
}

func (s *abeSigner) Sign(secret, blinded []byte) ([]byte, error) {
	var u, s1, s2, d, e scalar
	// A wiped secret has u = 0, and the response would give away x.
	if !decodeScalars(unversioned(secret), &u, &s1, &s2, &d) || isZero(&u) {
		return nil, ErrSecret
	}
	if !decodeScalars(blinded, &e) {
		return nil, ErrBlinded
	}
	c := sub(&e, &d)
	r := sub(&u, mul(c, &s.x))
	return appendScalars(nil, r, c, &s1, &s2, &d), nil
}

type abeVerifier struct {
	public []byte
	y, z   *point
}

func parseAbeVerifier(public []byte) (Verifier, error) {
	var y point
	if !decodePoints(public, &y) {
		return nil, ErrKey
	}
	return &abeVerifier{slices.Clone(public), &y, abeTagKey(&y)}, nil
}

func (v *abeVerifier) challenge(tags []byte, alpha, beta1, beta2, eta *point, message []byte) *scalar {
	transcript := appendPoints(slices.Concat(v.public, tags), alpha, beta1, beta2, eta)
	return hashToScalar(abeChallengeDomain, append(transcript, message...))
}

func (v *abeVerifier) Blind(message, commitment []byte) (state, blinded []byte, err error) {
	var a, b1, b2 point
	if len(commitment) < wordSize || !decodePoints(commitment[wordSize:], &a, &b1, &b2) {
		return nil, nil, ErrCommitment
	}
	gamma, tau := randomScalar(), randomScalar()
	t1, t2, t3, t4, t5 := randomScalar(), randomScalar(), randomScalar(), randomScalar(), randomScalar()

	z1 := hashToGroup(abeOneTimeKeyDomain, commitment[:wordSize])
	zeta := new(point).Mul(v.z, gamma)
	zeta1 := new(point).Mul(z1, gamma)
	zeta2 := new(point).Sub(zeta, zeta1)
	alpha := new(point).Add(&a, combine([]*scalar{t1, t2}, abeG, v.y))
	beta1 := combine([]*scalar{gamma, t3, t4}, &b1, abeG, zeta1)
	beta2 := combine([]*scalar{gamma, t5, t4}, &b2, abeH, zeta2)
	eta := new(point).Mul(v.z, tau)

	tags := appendPoints(nil, zeta, zeta1)
	epsilon := v.challenge(tags, alpha, beta1, beta2, eta, message)
	e := sub(sub(epsilon, t2), t4)
	return versioned(appendScalars(tags, gamma, tau, t1, t2, t3, t4, t5)), appendScalars(nil, e), nil
}

func (v *abeVerifier) Finalize(message, state, response []byte) ([]byte, error) {
	var gamma, tau, t1, t2, t3, t4, t5, r, c, s1, s2, d scalar
	state = unversioned(state)
	if len(state) < abeTagsSize || !decodeScalars(state[abeTagsSize:], &gamma, &tau, &t1, &t2, &t3, &t4, &t5) {
		return nil, ErrState
	}
	if !decodeScalars(response, &r, &c, &s1, &s2, &d) {
		return nil, ErrResponse
	}
	rho, omega := add(&r, &t1), add(&c, &t2)
	sigma1, sigma2 := add(mul(&gamma, &s1), &t3), add(mul(&gamma, &s2), &t5)
	delta := add(&d, &t4)
	mu := sub(&tau, mul(delta, &gamma))

	signature := appendScalars(slices.Clone(state[:abeTagsSize]), rho, omega, sigma1, sigma2, delta, mu)
	// In constant time: the issuer is watching, and will see this signature later.
	if v.verify(message, signature, (*point).MultiscalarMul) != nil {
		return nil, ErrResponse
	}
	return signature, nil
}

func (v *abeVerifier) Verify(message, signature []byte) error {
	return v.verify(message, signature, (*point).MultiscalarMulVartime)
}

func (v *abeVerifier) verify(message, signature []byte, sum func(*point, []*scalar, []*point) *point) error {
	var zeta, zeta1 point
	var rho, omega, sigma1, sigma2, delta, mu scalar
	// Refusing the identity matters: with ζ = ζ1 = 0 anyone could sign.
	if len(signature) < abeTagsSize || !decodePoints(signature[:abeTagsSize], &zeta, &zeta1) ||
		!decodeScalars(signature[abeTagsSize:], &rho, &omega, &sigma1, &sigma2, &delta, &mu) {
		return ErrSignature
	}
	zeta2 := new(point).Sub(&zeta, &zeta1)
	alpha := sum(new(point), []*scalar{&rho, &omega}, []*point{abeG, v.y})
	beta1 := sum(new(point), []*scalar{&sigma1, &delta}, []*point{abeG, &zeta1})
	beta2 := sum(new(point), []*scalar{&sigma2, &delta}, []*point{abeH, zeta2})
	eta := sum(new(point), []*scalar{&mu, &delta}, []*point{v.z, &zeta})
	if add(&omega, &delta).Equal(v.challenge(signature[:abeTagsSize], alpha, beta1, beta2, eta, message)) != 1 {
		return ErrSignature
	}
	return nil
}
