package token

import (
	"bytes"
	"crypto"
	"crypto/rand"
	"crypto/rsa"
	"crypto/sha512"
	"crypto/x509"
	"fmt"
	"io"
	"math/big"
	"slices"

	"github.com/cloudflare/circl/blindsign/blindrsa"
)

const (
	rsaBits     = 2048
	rsaSize     = rsaBits / 8
	rsaExponent = 65537
	rsaSaltSize = sha512.Size384
	// "Deterministic" only means no message prefix: the PSS salt is still random.
	rsaVariant = blindrsa.SHA384PSSDeterministic
)

func generateRSAKey() (private, public []byte, err error) {
	key, err := rsa.GenerateKey(rand.Reader, rsaBits)
	if err != nil {
		return nil, nil, fmt.Errorf("generating a token key: %w", err)
	}
	return versioned(x509.MarshalPKCS1PrivateKey(key)), versioned(key.N.Bytes()), nil
}

type rsaVerifier struct {
	client blindrsa.Client
	key    *rsa.PublicKey
}

func parseRSAVerifier(modulus []byte) (Verifier, error) {
	n := new(big.Int).SetBytes(modulus)
	if len(modulus) != rsaSize || n.BitLen() != rsaBits || n.Bit(0) == 0 {
		return nil, ErrKey
	}
	return newRSAVerifier(&rsa.PublicKey{N: n, E: rsaExponent})
}

func newRSAVerifier(key *rsa.PublicKey) (Verifier, error) {
	client, err := blindrsa.NewClient(rsaVariant, key)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrKey, err)
	}
	return &rsaVerifier{client, key}, nil
}

// Blind keeps the salt and blinding factor that circl drew. Its own state cannot
// be stored, so Finalize rebuilds it by replaying them; the RFC's vector pins this.
func (v *rsaVerifier) Blind(message, commitment []byte) (state, blinded []byte, err error) {
	if len(commitment) != 0 {
		return nil, nil, ErrCommitment
	}
	var record bytes.Buffer
	blinded, _, err = v.client.Blind(io.TeeReader(rand.Reader, &record), message)
	if err != nil {
		// Only a modulus with small factors gets here.
		return nil, nil, fmt.Errorf("%w: %w", ErrKey, err)
	}
	// Between the two lie the candidates that were not below the modulus.
	drawn := record.Bytes()
	salt, factor := drawn[:rsaSaltSize], drawn[len(drawn)-v.key.Size():]
	return versioned(slices.Concat(salt, factor)), blinded, nil
}

func (v *rsaVerifier) Finalize(message, state, response []byte) ([]byte, error) {
	drawn := unversioned(state)
	if len(drawn) != rsaSaltSize+v.key.Size() {
		return nil, ErrState
	}
	_, blinding, err := v.client.Blind(bytes.NewReader(drawn), message)
	if err != nil {
		return nil, ErrState
	}
	if new(big.Int).SetBytes(response).Cmp(v.key.N) >= 0 {
		return nil, ErrResponse
	}
	signature, err := v.client.Finalize(blinding, response)
	if err != nil {
		return nil, ErrResponse
	}
	return signature, nil
}

func (v *rsaVerifier) Verify(message, signature []byte) error {
	digest := sha512.Sum384(message)
	if rsa.VerifyPSS(v.key, crypto.SHA384, digest[:], signature, &rsa.PSSOptions{SaltLength: rsaSaltSize}) != nil {
		return ErrSignature
	}
	return nil
}
