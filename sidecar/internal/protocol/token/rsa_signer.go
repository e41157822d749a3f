package token

import (
	"bytes"
	"crypto/x509"
	"errors"

	"github.com/cloudflare/circl/blindsign/blindrsa"
)

var errSigningFault = errors.New("a token signature failed its self-check and was withheld; check the issuer's hardware")

// rsaSigner is BlindSign from RFC 9474. circl blinds the private operation and checks its result.
type rsaSigner struct {
	signer  blindrsa.Signer
	modulus []byte
}

func parseRSASigner(der []byte) (Signer, error) {
	key, err := x509.ParsePKCS1PrivateKey(der)
	if err != nil || key.N.BitLen() != rsaBits || key.E != rsaExponent || len(key.Primes) != 2 ||
		!bytes.Equal(x509.MarshalPKCS1PrivateKey(key), der) {
		return nil, ErrKey
	}
	return &rsaSigner{blindrsa.NewSigner(key), key.N.Bytes()}, nil
}

func (*rsaSigner) Commit() (secret, commitment []byte, err error) { return nil, nil, nil }

func (s *rsaSigner) Sign(secret, blinded []byte) ([]byte, error) {
	if len(secret) != 0 {
		return nil, ErrSecret
	}
	if len(blinded) != rsaSize || bytes.Compare(blinded, s.modulus) >= 0 {
		return nil, ErrBlinded
	}
	response, err := s.signer.BlindSign(blinded)
	if err != nil {
		return nil, errSigningFault
	}
	return response, nil
}
