package wire

import (
	"fmt"
)

// Header is one link of the hub's hash chain. An empty section has the zero hash.
type Header struct {
	_ struct{} `cbor:",toarray"`
	// Number counts from 1.
	Number uint64
	// Time is a multiple of the period, later than the previous block's.
	Time     Time
	Previous Hash
	// Manifest is the hash of the manifest in force at Time.
	Manifest                         Hash
	Checkpoint, Board, Notices, Pool Hash
	// In a PIR network, the block's slots have positions from FirstSlot to just before EndSlot,
	// and the hub still holds those from OldestSlot. Elsewhere all are zero.
	OldestSlot, FirstSlot, EndSlot uint64
}

func (h Header) Hash() Hash { return Digest("block", Encode(h)) }

// Follows reports whether h is the next link after previous.
func (h Header) Follows(previous Header) bool {
	return h.Number == previous.Number+1 && h.Time > previous.Time && h.Previous == previous.Hash()
}

// Block is all that the hub received in one period. It never changes.
type Block struct {
	_      struct{} `cbor:",toarray"`
	Header Header
	// Checkpoint lists every current record and revocation, this block's included.
	// The first block of each window has one, so the chain can be read from there.
	Checkpoint []byte
	// Board lists the period's broadcast entries. Both are made by EncodeEntries.
	Board []byte
	// Notices joins the notices of the period's mailboxes (Pairwise) or slots (PIR), by address.
	Notices []byte
	// Pool joins the period's addresses and slots (Pooled), by address.
	Pool []byte
}

// SectionHash is a section's entry in the header.
func SectionHash(section []byte) Hash {
	if len(section) == 0 {
		return Hash{}
	}
	return Sum(section)
}

// Verify checks the sections against the header. Without mail, notices and pool must be absent.
func (b Block) Verify(withMail bool) error {
	notices, pool := b.Header.Notices, b.Header.Pool
	if !withMail {
		notices, pool = Hash{}, Hash{}
	}
	if SectionHash(b.Checkpoint) != b.Header.Checkpoint || SectionHash(b.Board) != b.Header.Board ||
		SectionHash(b.Notices) != notices || SectionHash(b.Pool) != pool {
		return fmt.Errorf("%w: block %d differs from its header", ErrForged, b.Header.Number)
	}
	if len(b.Notices)%NoticeSize != 0 || len(b.Notices) > MaxNotices*NoticeSize ||
		len(b.Pool)%PoolItemSize != 0 || len(b.Pool) > MaxPoolSlots*PoolItemSize {
		return fmt.Errorf("%w: block %d has notices or slots of a wrong size", ErrMalformed, b.Header.Number)
	}
	return nil
}

// EncodeEntries makes a section of encoded entries. Each is wrapped, so a bad one spoils no other.
func EncodeEntries(entries [][]byte) []byte { return Encode(entries) }

// DecodeEntries splits a section into at most limit encoded entries.
func DecodeEntries(section []byte, limit int) ([][]byte, error) {
	if len(section) == 0 {
		return nil, nil
	}
	entries, err := Decode[[][]byte](section)
	if err == nil && len(entries) > limit {
		return nil, fmt.Errorf("%w: more than %d entries in a section", ErrMalformed, limit)
	}
	return entries, err
}
