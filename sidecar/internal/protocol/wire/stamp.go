package wire

import (
	"crypto/ed25519"
	"errors"
	"fmt"
)

var (
	// ErrForged marks a signature that does not verify, such as a token's for another purpose.
	ErrForged = errors.New("forged")
	// ErrExpired marks a token from an epoch that is over, not begun or unknown.
	ErrExpired = errors.New("expired")
)

// Endorsement is one issuer's blind signature on a token's key.
type Endorsement struct {
	_         struct{} `cbor:",toarray"`
	Issuer    uint8
	Signature []byte
}

// Token is a one-time signing key that issuers have endorsed. It never leaves its holder.
type Token struct {
	Seed         [ed25519.SeedSize]byte
	Endorsements []Endorsement // in order of issuer
}

// Key returns the public half of the token.
func (t Token) Key() PublicKey {
	return PublicKey(ed25519.NewKeyFromSeed(t.Seed[:])[ed25519.SeedSize:])
}

// Stamp is a spent token: proof that a member, any member, posted an entry.
type Stamp struct {
	_            struct{} `cbor:",toarray"`
	Epoch        uint32
	Key          PublicKey
	Endorsements []Endorsement
	Signature    Signature
}

// TokenMessage is what issuers sign blindly.
func (e *Epoch) TokenMessage(purpose Purpose, key PublicKey) []byte {
	return e.Bind("token", []byte{byte(purpose)}, key[:])
}

// Stamp spends a token on a body.
func (e *Epoch) Stamp(spent Token, kind Kind, body []byte) Entry {
	entry := Entry{Kind: kind, Body: body}
	stamp := e.stamp(spent, entry.ID())
	entry.Stamp = &stamp
	return entry
}

func (e *Epoch) stamp(spent Token, id Hash) Stamp {
	private := ed25519.NewKeyFromSeed(spent.Seed[:])
	return Stamp{
		Epoch:        e.Epoch,
		Key:          PublicKey(private[ed25519.SeedSize:]),
		Endorsements: spent.Endorsements,
		Signature:    Signature(ed25519.Sign(private, e.Bind("stamp", id[:]))),
	}
}

func (e *Epoch) verifyStamp(stamp Stamp, id Hash, purpose Purpose) error {
	if len(stamp.Endorsements) != e.Endorsers(purpose) {
		return fmt.Errorf("%w: a %s token needs %d issuers", ErrForged, purpose, e.Endorsers(purpose))
	}
	message, previous := e.TokenMessage(purpose, stamp.Key), -1
	for _, endorsement := range stamp.Endorsements {
		issuer := int(endorsement.Issuer)
		if issuer <= previous || issuer >= len(e.Issuers) || e.Verifier(issuer, purpose).Verify(message, endorsement.Signature) != nil {
			return fmt.Errorf("%w: not a %s token of epoch %d", ErrForged, purpose, e.Epoch)
		}
		previous = issuer
	}
	if !ed25519.Verify(stamp.Key[:], e.Bind("stamp", id[:]), stamp.Signature[:]) {
		return fmt.Errorf("%w: the token did not sign this entry", ErrForged)
	}
	return nil
}
