package wire

import (
	"crypto/mlkem"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
)

// Kind says what an entry's body is.
type Kind uint8

const (
	KindRecord     Kind = iota + 1 // Record, to the board
	KindQuery                      // Query, to the board
	KindCoverKey                   // PublicKey, to the board (Pairwise)
	KindRevocation                 // Revocation, to the board; needs no token
	KindReplies                    // []Reply, to the pigeonhole
	KindSlot                       // Slot, to the pool (Pooled and PIR)
	KindMailbox                    // Slot, to the pigeonhole (Pairwise); needs no token
)

// OnBoard reports whether entries of this kind are broadcast.
func (k Kind) OnBoard() bool { return k >= KindRecord && k <= KindRevocation }

// Entry is anything that a member writes to the hub.
type Entry struct {
	_     struct{} `cbor:",toarray"`
	Kind  Kind
	Body  []byte
	Stamp *Stamp
}

// ID names the content, whichever token paid for it.
func (e Entry) ID() Hash { return Digest("entry", []byte{byte(e.Kind)}, e.Body) }

// Query is a search: ten blinded names, and the keys that replies are sealed to.
type Query struct {
	_        struct{} `cbor:",toarray"`
	Elements mspsi.Elements
	Key      PublicKey
	KEMKey   []byte
}

// Reply is one owner's sealed answer to the query with that entry ID.
type Reply struct {
	_      struct{} `cbor:",toarray"`
	Query  Hash
	Sealed []byte
}

// Address names a write-once mailbox.
type Address [AddressSize]byte

// Notice is the start of an address that was written to.
type Notice [NoticeSize]byte

func (a Address) Notice() Notice { return Notice(a[:NoticeSize]) }

// Slot is a conversation message or cover.
type Slot struct {
	_       struct{} `cbor:",toarray"`
	Address Address
	Sealed  []byte
}

// Price returns the token that an entry costs in this network, if any.
func (p Params) Price(kind Kind) (purpose Purpose, costs bool) {
	switch kind {
	case KindQuery:
		return ForSearch, true
	case KindRecord:
		return ForRecord, true
	case KindRevocation, KindMailbox:
		return ForTraffic, false
	default:
		return ForTraffic, p.Quotas[ForTraffic] > 0
	}
}

// Checked is an entry that has passed every check that needs no state.
// The caller still owes two: that the stamp is unspent, and that a record's owner is not revoked.
type Checked struct {
	Entry
	// Epoch is the stamp's epoch or, without a stamp, that of the time of checking.
	Epoch *Epoch
	// Only the field for the entry's Kind is set.
	Record     Record
	Query      Query
	CoverKey   PublicKey
	Revocation Revocation
	Replies    []Reply
	Slot       Slot
}

// Check verifies an entry posted at t. The hub and every sidecar run the same checks.
func (es Epochs) Check(entry Entry, t Time) (*Checked, error) {
	return es.check(entry, t, func(e *Epoch) bool { return e.Accepts(t) })
}

// CheckCarried verifies a record or revocation that a checkpoint at t carries over.
func (es Epochs) CheckCarried(entry Entry, t Time) (*Checked, error) {
	if entry.Kind != KindRecord && entry.Kind != KindRevocation {
		return nil, fmt.Errorf("%w: a checkpoint holds only records and revocations", ErrMalformed)
	}
	return es.check(entry, t, func(e *Epoch) bool { return e.Start.Add(-e.Params.Window) <= t && t < e.Lapse() })
}

func (es Epochs) check(entry Entry, t Time, live func(*Epoch) bool) (*Checked, error) {
	epoch := es.At(t)
	if entry.Stamp != nil {
		epoch = es.Number(entry.Stamp.Epoch)
	}
	if epoch == nil || !live(epoch) {
		return nil, fmt.Errorf("%w: the token's epoch is not current", ErrExpired)
	}
	purpose, costs := epoch.Params.Price(entry.Kind)
	if costs != (entry.Stamp != nil) {
		return nil, fmt.Errorf("%w: a token is missing, or given where none is due", ErrForged)
	}
	if costs {
		if err := epoch.verifyStamp(*entry.Stamp, entry.ID(), purpose); err != nil {
			return nil, err
		}
	}
	checked := &Checked{Entry: entry, Epoch: epoch}
	if err := checked.openBody(); err != nil {
		return nil, err
	}
	return checked, nil
}

func (c *Checked) openBody() (err error) {
	pairwise := c.Epoch.Params.Delivery == Pairwise
	switch {
	case c.Kind == KindRecord:
		c.Record, err = decodeValid(c.Body, func(r Record) error { return r.verify(c.Epoch, c.Stamp.Key) })
	case c.Kind == KindQuery:
		c.Query, err = decodeValid(c.Body, Query.validate)
	case c.Kind == KindRevocation:
		c.Revocation, err = decodeValid(c.Body, func(r Revocation) error { return r.verify(c.Epoch) })
	case c.Kind == KindReplies:
		c.Replies, err = decodeValid(c.Body, validateReplies)
	case c.Kind == KindCoverKey && pairwise:
		c.CoverKey, err = Decode[PublicKey](c.Body)
	case c.Kind == KindSlot && !pairwise, c.Kind == KindMailbox && pairwise:
		c.Slot, err = decodeValid(c.Body, Slot.validate)
	default:
		err = fmt.Errorf("%w: this network takes no entries of kind %d", ErrMalformed, c.Kind)
	}
	return err
}

func decodeValid[T any](body []byte, validate func(T) error) (T, error) {
	value, err := Decode[T](body)
	if err == nil {
		err = validate(value)
	}
	return value, err
}

func (q Query) validate() error {
	if err := q.Elements.Validate(); err != nil {
		return fmt.Errorf("%w query: %w", ErrMalformed, err)
	}
	if _, err := mlkem.NewEncapsulationKey768(q.KEMKey); err != nil {
		return fmt.Errorf("%w query: %w", ErrMalformed, err)
	}
	return nil
}

func (s Slot) validate() error {
	if len(s.Sealed) != SlotSize {
		return fmt.Errorf("%w: a slot is %d bytes", ErrMalformed, SlotSize)
	}
	return nil
}

func validateReplies(replies []Reply) error {
	if len(replies) == 0 || len(replies) > MaxRepliesPerBatch {
		return fmt.Errorf("%w: a batch holds 1 to %d replies", ErrMalformed, MaxRepliesPerBatch)
	}
	answered := make(map[Hash]bool, len(replies))
	for _, reply := range replies {
		if len(reply.Sealed) != ReplySize || answered[reply.Query] {
			return fmt.Errorf("%w: a batch holds one reply of %d bytes for each query", ErrMalformed, ReplySize)
		}
		answered[reply.Query] = true
	}
	return nil
}
