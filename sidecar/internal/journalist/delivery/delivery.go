// Package delivery carries conversation slots so that the hub cannot tell that there are any.
//
// In every mode, when a sidecar sends, how much, and when it fetches, depend on the clock,
// on dice and on the public chain. They never depend on Mail.
package delivery

import (
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Mode is one way to hide conversations.
type Mode interface {
	// Jobs are those that should be running. Starting them again is harmless.
	Jobs(table.Tx) []schedule.Job
	// Read takes in confirmed blocks, once and in order.
	Read(table.Tx, Arrivals)
	// Delay is the mean time from writing a message to its being read, with both sides online,
	// if it is that many slots from the front and that many conversations of its role want slots.
	Delay(slots, busy int) time.Duration
}

// Arrivals is what a run of blocks brought.
type Arrivals struct {
	// Blocks are those whose notices and pool are present.
	Blocks    []wire.Block
	CoverKeys []CoverKey
	// Last is the header of the newest block read.
	Last wire.Header
}

// CoverKey is a verified cover key and the time of its block.
type CoverKey struct {
	Key wire.PublicKey
	At  wire.Time
}

// Recipient is another member.
type Recipient struct {
	Nym     wire.Nym
	Contact wire.PublicKey
}

// Awaited is an address that was written to, and what it belongs to. Cover has no Ref.
type Awaited struct {
	Address wire.Address
	Ref     []byte
	Role    Role
}

// Role is a member's side of a conversation. Each has streams of its own, so that a peer who keeps
// one busy learns nothing of the other.
type Role uint8

const (
	AsOwner Role = iota
	AsQuerier
	Roles = 2
)

// Stream is one Poisson process of slots: a role's or, under pairwise delivery, a recipient's.
type Stream struct {
	Role Role
	To   *wire.Nym
}

// jobName keeps the owner's stream under the name that a stored outbox may have.
func (r Role) jobName(job string) string {
	if r == AsQuerier {
		return job + "/querier"
	}
	return job
}

// Mail is the conversations' side of delivery.
type Mail interface {
	// Compose seals a stream's next slot, if one waits.
	Compose(tx table.Tx, now wire.Time, stream Stream) (slot wire.Slot, receipt []byte, waiting bool)
	// Posted hears that the hub has taken a slot.
	Posted(tx table.Tx, receipt []byte)
	// Await lists the conversations' addresses that were written to.
	Await(tx table.Tx, windows mailbox.Windows, written func(wire.Address) bool) []Awaited
	// Deliver hands over what an awaited address held.
	Deliver(tx table.Tx, ref []byte, slot wire.Slot)
}

// Env is what a mode needs of its sidecar.
type Env struct {
	Store   table.Store
	Mail    Mail
	Notices *notice.Keeper
	Params  func() wire.Params
	Now     func() wire.Time
	// Line is false while the sidecar may not send: it is not yet visible, or behind the chain.
	Line       func() (outbox.Line, bool)
	Recipients func() []Recipient
	// Contacts are the secrets of the contact keys that others may still be writing to.
	Contacts func(table.Tx) []mailbox.Secret
}

// New returns the network's mode.
func New(env Env) Mode {
	switch env.Params().Delivery {
	case wire.Pairwise:
		return &pairwise{Env: env}
	case wire.PIR:
		return retrieved{pooled{env}}
	default:
		return pooled{env}
	}
}

// sender fills a slot with a real message if one waits, and otherwise with noise at a cover address.
func (e Env) sender(line outbox.Line, kind wire.Kind, stream Stream, cover func(table.Tx) wire.Address) outbox.Sender {
	return outbox.Sender{
		Fill: func(tx table.Tx) (outbox.Item, bool) {
			slot, receipt, waiting := e.Mail.Compose(tx, line.Now, stream)
			if !waiting {
				slot = wire.Slot{Address: cover(tx), Sealed: mailbox.Noise(wire.SlotSize)}
			}
			return outbox.Item{
				Post: wire.Post{Entry: wire.Entry{Kind: kind, Body: wire.Encode(slot)}},
				// After this, receivers may have stopped looking for the address.
				Deadline: line.Now.Add(line.Epoch.Params.Window / 2),
				Receipt:  receipt,
			}, true
		},
		Settle: func(tx table.Tx, item outbox.Item, refusal wire.Code) {
			if refusal == "" && len(item.Receipt) > 0 {
				e.Mail.Posted(tx, item.Receipt)
			}
		},
	}
}

// SendingWindow numbers the window to write in. Receivers look one period ahead, and a clock that
// counts as right may be further ahead than that.
func SendingWindow(now wire.Time, params wire.Params) uint32 {
	return mailbox.WindowAt(now.Add(params.Period-params.ClockTolerance()), params)
}

// blockDelay is the mean wait for a slot's block to be sealed, and then read and confirmed.
func (e Env) blockDelay() time.Duration { return e.Params().Period.Duration() * 9 / 8 }

func (a Arrivals) windows(params wire.Params) mailbox.Windows {
	return mailbox.WindowsOf(a.Blocks[0].Header.Time, a.Blocks[len(a.Blocks)-1].Header.Time, params)
}
