// Package mailbox is the cryptography of replies and conversations.
//
//	querier                                         owner
//	Query{X25519 key Q, ML-KEM key K}   ───────▶
//	                                    ◀───────    prekey P, ciphertext for K, sealed answer
//	          both hold  seed = HKDF(ML-KEM secret, DH(Q, P))
//	slot{ephemeral key E, frame}        ───────▶    (the owner now erases P's secret)
//	          both hold  root = KDF(seed, DH(E, P))
//	slot{frame}                         ◀──────▶    slot{frame}
//
// Each frame has a key of its own from a hash ratchet on the root. E's secret is never stored,
// so the query's secrets, which outlive a conversation, cannot give the root.
package mailbox

import (
	"crypto/ecdh"
	"crypto/hmac"
	"crypto/rand"
	"crypto/sha256"
	"errors"

	"golang.org/x/crypto/chacha20poly1305"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	nonceSize = chacha20poly1305.NonceSizeX
	tagSize   = chacha20poly1305.Overhead
)

// ErrUnreadable marks bytes that were not sealed for this reader.
var ErrUnreadable = errors.New("not sealed for this reader")

// Secret is a symmetric key or an X25519 private key.
type Secret [32]byte

// NewSecret draws a secret.
func NewSecret() Secret { return Secret(Noise(len(Secret{}))) }

// Noise returns random bytes, which is all that cover is.
func Noise(size int) []byte {
	data := make([]byte, size)
	_, _ = rand.Read(data) // never fails
	return data
}

func (s Secret) derive(label string, parts ...[]byte) Secret {
	info := wire.Digest(label, parts...)
	mac := hmac.New(sha256.New, s[:])
	mac.Write(info[:])
	return Secret(mac.Sum(nil))
}

// keyPair saves the scalar multiplication that expanding a secret costs each time.
type keyPair struct{ private *ecdh.PrivateKey }

func (s Secret) pair() keyPair {
	private, err := ecdh.X25519().NewPrivateKey(s[:])
	if err != nil {
		panic(err) // any 32 bytes are a key
	}
	return keyPair{private}
}

// Public returns the X25519 public key.
func (s Secret) Public() wire.PublicKey { return s.pair().public() }

func (k keyPair) public() wire.PublicKey { return wire.PublicKey(k.private.PublicKey().Bytes()) }

// agree refuses the low-order points that would give a known result.
func (k keyPair) agree(peer wire.PublicKey) ([]byte, error) {
	public, err := ecdh.X25519().NewPublicKey(peer[:])
	if err != nil {
		return nil, err
	}
	return k.private.ECDH(public)
}

func (s Secret) seal(prefix, nonce, plain, context []byte) []byte {
	aead, _ := chacha20poly1305.NewX(s[:]) // fails only on a wrong key size
	return aead.Seal(prefix, nonce, plain, context)
}

func (s Secret) open(nonce, sealed, context []byte) ([]byte, error) {
	aead, _ := chacha20poly1305.NewX(s[:])
	plain, err := aead.Open(nil, nonce, sealed, context)
	if err != nil {
		return nil, ErrUnreadable
	}
	return plain, nil
}
