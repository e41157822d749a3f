package wire

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"unicode"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
)

// PublicKey is an Ed25519 or X25519 public key.
type PublicKey [32]byte

// Signature is an Ed25519 signature.
type Signature [64]byte

// Delivery is a way to hide conversations.
type Delivery string

const (
	Pooled   Delivery = "pooled"
	Pairwise Delivery = "pairwise"
	PIR      Delivery = "pir"
)

// Purpose is what a token buys. Each has its own issuer keys.
type Purpose uint8

const (
	ForSearch Purpose = iota
	ForRecord
	ForTraffic
	Purposes = 3
)

func (p Purpose) String() string {
	if p >= Purposes {
		return "unknown"
	}
	return [...]string{"search", "record", "traffic"}[p]
}

// Counts holds one number for each Purpose.
type Counts [Purposes]uint32

// Params are the rules that make all members of a network behave alike.
type Params struct {
	_        struct{} `cbor:",toarray"`
	Delivery Delivery
	// Period is the time between blocks, and the mean time between a sidecar's reads of them.
	Period Span
	// SlotGap is the mean time between a member's slots; for Pairwise, to each recipient.
	SlotGap Span
	// ReplyGap is the mean time between an owner's batches of replies.
	ReplyGap Span
	// Boundary spaces the common instants at which newcomers appear and fresh tokens become usable.
	Boundary Span
	// Window spaces checkpoints and address sequences. It is also the largest clock error tolerated.
	Window Span
	// Retention is how long the hub keeps blocks, replies and mailboxes.
	Retention Span
	// Rotation is the life of a contact key.
	Rotation Span
	// Quotas are a member's tokens in an epoch. No traffic tokens means that traffic is free.
	Quotas Counts
}

// ClockTolerance is how far the chain's time may seem to be from a clock that counts as right.
// Half a period of it is the age of the newest block.
func (p Params) ClockTolerance() Span {
	const tenMinutes Span = 10 * 60 * 1000
	return p.Period/2 + max(p.Period/2, min(tenMinutes, p.Window/8))
}

// Issuer is where one issuer listens, and its keys for the epoch.
type Issuer struct {
	_       struct{} `cbor:",toarray"`
	Address string
	Keys    [Purposes][]byte
}

// Manifest describes a network for one epoch.
type Manifest struct {
	_          struct{} `cbor:",toarray"`
	Version    uint8
	Name       string
	Epoch      uint32
	Start, End Time
	Hub        string
	Params     Params
	// Access commits to the epoch's access key, so that there cannot be one for each member.
	Access Hash
	// Revoker signs the organisation's revocations while the root key stays offline.
	Revoker PublicKey
	Scheme  token.Scheme
	// Threshold is how many issuers must endorse a search.
	Threshold uint8
	Issuers   []Issuer
}

// SignedManifest is an encoded Manifest and the root key's signature.
type SignedManifest struct {
	_         struct{} `cbor:",toarray"`
	Body      []byte
	Signature Signature
}

// SignManifest is the root key's one job.
func SignManifest(root ed25519.PrivateKey, manifest Manifest) SignedManifest {
	body := Encode(manifest)
	hash := Digest("manifest", body)
	return SignedManifest{Body: body, Signature: Signature(ed25519.Sign(root, hash[:]))}
}

// ErrUnreadable marks a manifest that the root key signed and this program cannot follow.
var ErrUnreadable = errors.New("the organisation signed a manifest that this program cannot read")

// Open checks the manifest against the pinned root key.
func (s SignedManifest) Open(root PublicKey) (*Epoch, error) {
	hash := Digest("manifest", s.Body)
	if !ed25519.Verify(root[:], hash[:], s.Signature[:]) {
		return nil, fmt.Errorf("%w: the manifest is not signed by this network's root key", ErrForged)
	}
	epoch, err := s.read(hash)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreadable, err)
	}
	return epoch, nil
}

func (s SignedManifest) read(hash Hash) (*Epoch, error) {
	manifest, err := Decode[Manifest](s.Body)
	if err != nil {
		return nil, err
	}
	if err := manifest.Validate(); err != nil {
		return nil, fmt.Errorf("%w manifest: %w", ErrMalformed, err)
	}
	return newEpoch(manifest, s, hash)
}

// Validate refuses a manifest that no sidecar could follow.
func (m Manifest) Validate() error {
	switch {
	case m.Version != Version:
		return fmt.Errorf("it has version %d, and this program knows version %d: upgrade", m.Version, Version)
	case m.Name == "" || len(m.Name) > 200 || slices.ContainsFunc([]rune(m.Name), unicode.IsControl):
		return errors.New("the name must be one line of 1 to 200 bytes")
	case len(m.Issuers) > MaxIssuers || m.Threshold < 1 || int(m.Threshold) > len(m.Issuers):
		return fmt.Errorf("there must be 1 to %d issuers, and a threshold between 1 and their number", MaxIssuers)
	case m.Start < 0 || m.End <= m.Start || Span(m.End-m.Start) > longestSpan || Span(m.End-m.Start) < 2*m.Params.Window:
		return errors.New("an epoch must last between two windows and ten years")
	}
	err := ValidateAddress(m.Hub)
	for _, issuer := range m.Issuers {
		err = errors.Join(err, ValidateAddress(issuer.Address))
	}
	return errors.Join(err, m.Params.Validate())
}

const (
	shortestSpan Span = 100
	longestSpan  Span = 10 * 366 * 24 * 3600 * 1000
)

// Validate refuses parameters that contradict each other.
func (p Params) Validate() error {
	for _, span := range []Span{p.Period, p.SlotGap, p.ReplyGap, p.Boundary, p.Window, p.Retention, p.Rotation} {
		if span < shortestSpan || span > longestSpan {
			return errors.New("every interval must be between 100 ms and ten years")
		}
	}
	switch {
	case p.Delivery != Pooled && p.Delivery != Pairwise && p.Delivery != PIR:
		return errors.New("the delivery must be pooled, pairwise or pir")
	case p.Window < 2*p.Period || p.Window%p.Period != 0:
		return errors.New("the window must be a whole number of periods, two or more")
	case p.Retention < 2*p.Window:
		return errors.New("the retention must be two windows or more")
	case (p.Retention+2*p.Window)/p.Period > MaxRetainedBlocks:
		return fmt.Errorf("the retention must span fewer than %d periods", MaxRetainedBlocks)
	case p.Quotas[ForSearch] == 0 || p.Quotas[ForRecord] == 0 || slices.Max(p.Quotas[:]) > MaxQuota:
		return fmt.Errorf("search and record quotas must be 1 or more, and no quota above %d", MaxQuota)
	}
	return nil
}

// ValidateAddress accepts a bare origin such as http://NAME.onion.
func ValidateAddress(address string) error {
	parsed, err := url.Parse(address)
	if err != nil || len(address) > 200 || parsed.Host == "" ||
		(parsed.Scheme != "http" && parsed.Scheme != "https") || address != parsed.Scheme+"://"+parsed.Host {
		return errors.New("an address must look like http://HOST or http://HOST:PORT")
	}
	return nil
}
