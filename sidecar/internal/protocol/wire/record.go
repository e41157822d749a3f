package wire

import (
	"crypto/ed25519"
	"encoding/base32"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
)

var textEncoding = base32.NewEncoding("abcdefghijklmnopqrstuvwxyz234567").WithPadding(base32.NoPadding)

// Nym is a member's long-term pseudonym.
type Nym [20]byte

func (n Nym) String() string { return textEncoding.EncodeToString(n[:]) }

// ParseNym reverses Nym.String.
func ParseNym(text string) (Nym, error) {
	raw, err := textEncoding.DecodeString(text)
	if err != nil || len(raw) != len(Nym{}) || Nym(raw).String() != text {
		return Nym{}, fmt.Errorf("%w: a pseudonym is 32 lower-case letters and digits", ErrMalformed)
	}
	return Nym(raw), nil
}

// RecoverySecret revokes a pseudonym, and can do nothing else.
type RecoverySecret [16]byte

func (s RecoverySecret) Commitment() Hash { return Digest("recovery", s[:]) }

// Identity is what a pseudonym is derived from.
// It includes the recovery commitment, so that a thief of the signing key cannot replace it.
type Identity struct {
	_        struct{} `cbor:",toarray"`
	Key      PublicKey
	Recovery Hash
}

func (i Identity) Nym() Nym {
	digest := Digest("nym", i.Key[:], i.Recovery[:])
	return Nym(digest[:len(Nym{})])
}

// Publication describes a tag filter, which travels apart from the record.
type Publication struct {
	_          struct{} `cbor:",toarray"`
	Filter     Hash
	FilterSize uint32
	Documents  uint32
}

// Record announces a member. The one with the highest sequence number is current.
type Record struct {
	_           struct{} `cbor:",toarray"`
	Owner       Identity
	Sequence    uint64
	Contact     PublicKey
	Publication Publication
	Signature   Signature
}

// MaxSequence keeps sequence numbers within every database's integers.
const MaxSequence = 1 << 62

// Sign ties the record to the token that will pay for it, so that nobody else can post it again.
func (r Record) Sign(owner ed25519.PrivateKey, epoch *Epoch, tokenKey PublicKey) Record {
	r.Signature = Signature(ed25519.Sign(owner, r.message(epoch, tokenKey)))
	return r
}

func (r Record) message(epoch *Epoch, tokenKey PublicKey) []byte {
	r.Signature = Signature{}
	return epoch.Bind("record", tokenKey[:], Encode(r))
}

func (r Record) verify(epoch *Epoch, tokenKey PublicKey) error {
	shape := r.Publication
	if r.Sequence > MaxSequence || shape.FilterSize > MaxFilterSize || !mspsi.ValidShape(int(shape.Documents), int(shape.FilterSize)) {
		return fmt.Errorf("%w: the record's sequence number, document count or filter size is not allowed", ErrMalformed)
	}
	if !ed25519.Verify(r.Owner.Key[:], r.message(epoch, tokenKey), r.Signature[:]) {
		return fmt.Errorf("%w: the record is not signed by its pseudonym", ErrForged)
	}
	return nil
}

// Reason says why a pseudonym was revoked.
type Reason uint8

const (
	RevokedByOwner Reason = iota
	RevokedCompromised
	RevokedDeparted
	RevokedMisuse
)

func (r Reason) String() string {
	if r > RevokedMisuse {
		return "unknown"
	}
	return [...]string{"owner", "compromised", "departed", "misuse"}[r]
}

// Revocation ends a pseudonym for good.
type Revocation struct {
	_      struct{} `cbor:",toarray"`
	Owner  Identity
	Reason Reason
	// Proof is the recovery secret if the owner revokes, and otherwise the revoker's signature.
	Proof []byte
}

// RevokeOwn makes a member's revocation of her own pseudonym.
func RevokeOwn(key PublicKey, secret RecoverySecret) Entry {
	owner := Identity{Key: key, Recovery: secret.Commitment()}
	return Entry{Kind: KindRevocation, Body: Encode(Revocation{Owner: owner, Reason: RevokedByOwner, Proof: secret[:]})}
}

// Revoke makes the organisation's revocation of a pseudonym.
func Revoke(revoker ed25519.PrivateKey, owner Identity, reason Reason) Entry {
	revocation := Revocation{Owner: owner, Reason: reason}
	revocation.Proof = ed25519.Sign(revoker, revocation.message())
	return Entry{Kind: KindRevocation, Body: Encode(revocation)}
}

// A revocation outlives every epoch, so its signature names none.
func (r Revocation) message() []byte {
	nym := r.Owner.Nym()
	digest := Digest("revocation", nym[:], []byte{byte(r.Reason)})
	return digest[:]
}

func (r Revocation) verify(epoch *Epoch) error {
	byOwner := r.Reason == RevokedByOwner && len(r.Proof) == len(RecoverySecret{}) &&
		RecoverySecret(r.Proof).Commitment() == r.Owner.Recovery
	byOrganisation := r.Reason > RevokedByOwner && r.Reason <= RevokedMisuse &&
		ed25519.Verify(epoch.Revoker[:], r.message(), r.Proof)
	if !byOwner && !byOrganisation {
		return fmt.Errorf("%w: the revocation is neither the owner's nor the organisation's", ErrForged)
	}
	return nil
}
