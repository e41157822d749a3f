package token

import (
	"bytes"
	"slices"
	"testing"
)

func replaced(data []byte, field int, word []byte) []byte {
	data = slices.Clone(data)
	copy(data[field*wordSize:], word)
	return data
}

func TestAbeRefusesBadElements(t *testing.T) {
	i := vectorIssuer(t, Abe)
	x := i.mustIssue(t)
	for name, word := range map[string][]byte{"zero": make([]byte, wordSize), "not canonical": bytes.Repeat([]byte{0xff}, wordSize)} {
		_, err := ParseVerifier(Abe, versioned(word))
		refused(t, name+" public key", err, ErrKey)
		_, err = ParseSigner(Abe, versioned(word))
		refused(t, name+" private key", err, ErrKey)
		_, err = i.Sign(versioned(bytes.Repeat(word, 4)), x.blinded)
		refused(t, name+" secret", err, ErrSecret)
		for field := 1; field < 4; field++ {
			_, _, err = i.Blind(message, replaced(x.commitment, field, word))
			refused(t, name+" commitment", err, ErrCommitment)
		}
	}
}

// An issuer who marks a commitment gets no token that carries the mark.
func TestAbeAlteredCommitmentGivesNoToken(t *testing.T) {
	i := vectorIssuer(t, Abe)
	for field := range 4 {
		secret, commitment, err := i.Commit()
		check(t, err)
		state, blinded, err := i.Blind(message, replaced(commitment, field, appendPoints(nil, abeG)))
		check(t, err)
		response, err := i.Sign(secret, blinded)
		check(t, err)
		_, err = i.Finalize(message, state, response)
		refused(t, "commitment", err, ErrResponse)
	}
}

func TestAbeSignatureFieldsAreBoundAndCanonical(t *testing.T) {
	i := vectorIssuer(t, Abe)
	signature := i.mustIssue(t).signature
	for field := range 2 {
		refused(t, "another valid element", i.Verify(message, replaced(signature, field, appendPoints(nil, abeG))), ErrSignature)
	}
	orderMinusOne := appendScalars(nil, sub(new(scalar), new(scalar).One()))
	for field := 2; field < 8; field++ {
		unreduced, carry := make([]byte, wordSize), 1
		for k := range unreduced {
			carry += int(signature[field*wordSize+k]) + int(orderMinusOne[k])
			unreduced[k], carry = byte(carry), carry>>8
		}
		refused(t, "scalar + order", i.Verify(message, replaced(signature, field, unreduced)), ErrSignature)
	}
}

// With ζ = ζ1 = 0, δ drops out of every commitment and the equation holds without the key.
func TestAbeRefusesTheIdentityForgery(t *testing.T) {
	v := vectorIssuer(t, Abe).Verifier.(*abeVerifier)
	tags := make([]byte, abeTagsSize)
	rho, omega, sigma1, sigma2, mu := randomScalar(), randomScalar(), randomScalar(), randomScalar(), randomScalar()
	epsilon := v.challenge(tags, combine([]*scalar{rho, omega}, abeG, v.y), timesBase(sigma1),
		new(point).Mul(abeH, sigma2), new(point).Mul(v.z, mu), message)
	forged := appendScalars(tags, rho, omega, sigma1, sigma2, sub(epsilon, omega), mu)
	refused(t, "forgery", v.Verify(message, forged), ErrSignature)
}
