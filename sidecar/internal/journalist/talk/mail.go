package talk

import (
	"bytes"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/thread"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// mail connects conversations to the delivery mode. It can start no job and make no request.
type mail struct{ *Talk }

type receipt struct {
	_            struct{} `cbor:",toarray"`
	Conversation []byte
	Completed    []thread.ID
}

// Compose serves the conversation that has waited longest.
func (m mail) Compose(tx table.Tx, now wire.Time, to *wire.Nym) (wire.Slot, []byte, bool) {
	params := m.Params()
	timing := thread.TimingFor(params)
	var id []byte
	var next conversation
	conversations.Each(tx, nil, func(key []byte, c conversation) {
		if c.Session == nil || !c.Thread.WantsSlot(now, timing) || (to != nil && m.slotsOf(tx, key, &c) != *to) {
			return
		}
		if id == nil || c.ServedAt < next.ServedAt {
			id, next = key, c
		}
	})
	if id == nil {
		return wire.Slot{}, nil, false
	}
	frame, completed := next.Thread.Compose(now, timing)
	slot := next.Session.Seal(mailbox.WindowAt(now, params), frame)
	next.ServedAt = now
	conversations.Put(tx, id, next)
	return slot, wire.Encode(receipt{Conversation: id, Completed: completed}), true
}

// slotsOf names the member whose stream carries a conversation. An owner does not know her querier,
// so she borrows the stream of a member drawn at random. So does a querier whose owner has lapsed.
func (m mail) slotsOf(tx table.Tx, id []byte, c *conversation) wire.Nym {
	view := m.View()
	current := func(nym wire.Nym) bool {
		standing, known := view.Peers[nym]
		return known && !standing.Revoked
	}
	if c.Querier && current(c.Owner) {
		return c.Owner
	}
	if !current(c.Borrowed) && len(view.Others) > 0 {
		c.Borrowed = view.Others[schedule.Secure().IntN(len(view.Others))].Nym
		conversations.Put(tx, id, *c)
	}
	return c.Borrowed
}

func (m mail) Posted(tx table.Tx, encoded []byte) {
	posted, err := wire.Decode[receipt](encoded)
	if c, kept := conversations.Get(tx, posted.Conversation); err == nil && kept {
		c.mark(tx, posted.Conversation, posted.Completed, MessageSent)
	}
}

func (m mail) Await(tx table.Tx, windows mailbox.Windows, written func(wire.Address) bool) (found []delivery.Awaited) {
	look := func(lane *mailbox.Lane, ref []byte) bool {
		addresses := lane.Find(windows, written)
		for _, address := range addresses {
			found = append(found, delivery.Awaited{Address: address, Ref: bytes.Clone(ref)})
		}
		return len(addresses) > 0
	}
	conversations.Each(tx, nil, func(id []byte, c conversation) {
		if c.Session == nil {
			return
		}
		// A vault restored from a backup learns here which of its own addresses are used.
		// Using one again would show the hub that it is not cover.
		sent := len(c.Session.Out.Lane.Find(windows, written)) > 0
		if look(&c.Session.In.Lane, id) || sent {
			conversations.Put(tx, id, c)
		}
	})
	prekeys.Each(tx, nil, func(id []byte, row crossing.Prekey) {
		if look(&row.Prekey.Lane, id) {
			prekeys.Put(tx, id, row)
		}
	})
	drains.Each(tx, nil, func(id []byte, row drain) {
		if look(&row.Lane, nil) {
			row.Until = m.Now().Add(silenceLife(m.Params()))
			drains.Put(tx, id, row)
		}
	})
	return found
}

func (m mail) Deliver(tx table.Tx, id []byte, slot wire.Slot) {
	c, begun := conversations.Get(tx, id)
	var frame []byte
	var err error
	switch row, awaited := prekeys.Get(tx, id); {
	case begun && c.Session != nil:
		frame, err = c.Session.Open(slot)
	case !begun && awaited:
		c = conversation{State: StateOpen, Filter: row.Filter, UpdatedAt: m.LocalNow(), ExpireAfter: settings.Row.Get(tx).Expiry()}
		c.Session, frame, err = row.Prekey.Accept(slot)
	default:
		return
	}
	if err != nil && !errors.Is(err, mailbox.ErrStale) {
		return
	}
	prekeys.Delete(tx, id)
	wasDue, lastRow := c.Thread.AckDue, c.LastRow
	if frame != nil {
		m.absorb(tx, id, &c, frame)
	} else {
		c.Thread.AckDue = true
	}
	// Conversations share one stream, so a peer who could draw slots at will, unseen, could test
	// whether two of them have the same member behind them.
	rested := m.Now() >= c.ServedAt.Add(thread.TimingFor(m.Params()).FirstResend/2)
	if c.LastRow == lastRow && (c.LastRow == 0 || !rested) {
		c.Thread.AckDue = wasDue
	}
	if !begun || c.LastRow > 0 {
		c.HeardAt = m.Now()
	}
	conversations.Put(tx, id, c)
}

func (m mail) absorb(tx table.Tx, id []byte, c *conversation, frame []byte) {
	bodies, acknowledged, _ := c.Thread.Absorb(frame) // a malformed frame holds nothing
	c.mark(tx, id, acknowledged, MessageDelivered)
	for _, body := range bodies {
		c.receive(tx, id, body, m.LocalNow(), m.publisher)
	}
	// Room is left for what the peer wrote before she reached the limit herself.
	if c.Stored > MaxMessages+2*MaxUnsettled {
		c.end(tx, id, StateClosed, m.Params(), m.Now())
	}
}
