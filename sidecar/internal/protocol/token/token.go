// Package token provides the blind signatures behind anonymous tokens.
//
//	Member (Verifier)                          Issuer (Signer)
//	                       <-- commitment ---  Commit (Abe only)
//	Blind(message)         ---- blinded ---->
//	                       <--- response ----  Sign
//	Finalize -> signature
//
// The issuer cannot tell which exchange produced a signature. Messages must be
// unpredictable to it, as a one-time public key is. The byte formats are in
// docs/reviewers/cryptography.md.
package token

import (
	"errors"
	"fmt"
)

// Scheme names a blind signature scheme.
type Scheme string

const (
	// RSA is RSABSSA-SHA384-PSS-Deterministic from RFC 9474, with 2,048-bit keys.
	RSA Scheme = "rsa"
	// Abe is Abe's three-move scheme (EUROCRYPT 2001) on ristretto255.
	Abe Scheme = "abe"
)

// Upper bounds, over both schemes, on what is transmitted.
const (
	MaxPublicKeySize  = 1 + rsaSize
	MaxCommitmentSize = 4 * wordSize
	MaxBlindedSize    = rsaSize
	MaxResponseSize   = rsaSize
	MaxSignatureSize  = rsaSize
)

// version is the first byte of keys, signing secrets and blinding states.
const version = 1

// Errors never quote their input, so they are safe to log.
var (
	ErrScheme     = errors.New("unknown token scheme")
	ErrKey        = errors.New("the token key is malformed, or of another scheme or version")
	ErrSecret     = errors.New("the stored signing secret is malformed")
	ErrCommitment = errors.New("the issuer's commitment is malformed")
	ErrBlinded    = errors.New("the blinded token request is malformed")
	ErrState      = errors.New("the stored token request is malformed")
	ErrResponse   = errors.New("the issuer's response does not give a valid token")
	ErrSignature  = errors.New("the token's signature is not valid")
)

// Signer is the issuer's side. It is safe for concurrent use.
type Signer interface {
	// Commit opens one signing. Both results are empty for RSA.
	Commit() (secret, commitment []byte, err error)
	// Sign answers a blinded request. Two different requests answered with one
	// secret reveal the private key: durably destroy the secret, or bind it to
	// this request, before the response leaves.
	Sign(secret, blinded []byte) (response []byte, err error)
}

// Verifier is the side of members and of the hub. It is safe for concurrent use.
type Verifier interface {
	// Blind hides a message from the issuer. The state links the request to
	// the signature: keep it private, and delete it after Finalize.
	Blind(message, commitment []byte) (state, blinded []byte, err error)
	// Finalize unblinds a response, and returns a signature only if it verifies.
	Finalize(message, state, response []byte) (signature []byte, err error)
	// Verify returns ErrSignature unless the issuer signed the message.
	Verify(message, signature []byte) error
}

// Interactive reports whether signing starts with a commitment from the issuer.
func (s Scheme) Interactive() bool { return s == Abe }

// Validate returns ErrScheme unless s is a known scheme.
func (s Scheme) Validate() error {
	if s != RSA && s != Abe {
		return errUnknownScheme
	}
	return nil
}

var errUnknownScheme = fmt.Errorf("%w: use %q or %q", ErrScheme, RSA, Abe)

// GenerateKey makes an issuer's key pair.
func GenerateKey(scheme Scheme) (private, public []byte, err error) {
	switch scheme {
	case RSA:
		return generateRSAKey()
	case Abe:
		return generateAbeKey()
	}
	return nil, nil, errUnknownScheme
}

// ParseSigner opens a private key from GenerateKey.
func ParseSigner(scheme Scheme, private []byte) (Signer, error) {
	switch scheme {
	case RSA:
		return parseRSASigner(unversioned(private))
	case Abe:
		return parseAbeSigner(unversioned(private))
	}
	return nil, errUnknownScheme
}

// ParseVerifier opens a public key, which may come from a hostile issuer.
func ParseVerifier(scheme Scheme, public []byte) (Verifier, error) {
	switch scheme {
	case RSA:
		return parseRSAVerifier(unversioned(public))
	case Abe:
		return parseAbeVerifier(unversioned(public))
	}
	return nil, errUnknownScheme
}

func versioned(body []byte) []byte { return append([]byte{version}, body...) }

// unversioned returns nil, which no decoder accepts, for any other version.
func unversioned(data []byte) []byte {
	if len(data) == 0 || data[0] != version {
		return nil
	}
	return data[1:]
}
