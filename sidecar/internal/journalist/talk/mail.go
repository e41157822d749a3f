package talk

import (
	"bytes"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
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

func (m mail) Compose(tx table.Tx, now wire.Time, stream delivery.Stream) (wire.Slot, []byte, bool) {
	params := m.Params()
	timing := thread.TimingFor(params)
	next, waiting := m.nextTurn(tx, now, timing, stream)
	if !waiting {
		return wire.Slot{}, nil, false
	}
	frame, completed := next.Thread.Compose(now, timing)
	slot := next.Session.Seal(delivery.SendingWindow(now, params), frame)
	next.ServedAt, next.RepeatAck = now, false
	conversations.Put(tx, next.id, next.conversation)
	return slot, wire.Encode(receipt{Conversation: next.id, Completed: completed}), true
}

func (m mail) Posted(tx table.Tx, encoded []byte) {
	posted, err := wire.Decode[receipt](encoded)
	if c, kept := conversations.Get(tx, posted.Conversation); err == nil && kept {
		c.mark(tx, posted.Conversation, posted.Completed, MessageSent)
	}
}

func (m mail) Await(tx table.Tx, windows mailbox.Windows, written func(wire.Address) bool) (found []delivery.Awaited) {
	// Where a slot is fetched after its notice, its keys must last for as long as the hub holds it.
	fetchedBy := m.Now().Add(m.Params().Retention + 2*m.Params().Window)
	look := func(lane *mailbox.Lane, ref []byte, role delivery.Role) bool {
		addresses := lane.Find(windows, written)
		for _, address := range addresses {
			found = append(found, delivery.Awaited{Address: address, Ref: bytes.Clone(ref), Role: role})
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
		heard := look(&c.Session.In.Lane, id, c.role())
		if heard {
			c.AwaitedUntil = fetchedBy
		}
		if heard || sent {
			conversations.Put(tx, id, c)
		}
	})
	prekeys.Each(tx, nil, func(id []byte, row crossing.Prekey) {
		if look(&row.Prekey.Lane, id, delivery.AsOwner) {
			row.Until = max(row.Until, fetchedBy)
			prekeys.Put(tx, id, row)
		}
	})
	drains.Each(tx, nil, func(id []byte, row drain) {
		if look(&row.Lane, nil, delivery.AsOwner) {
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
	// A peer who could draw slots at will, unseen, could slow a stream and see which conversations share it.
	if c.LastRow == lastRow {
		rested := m.Now() >= c.ServedAt.Add(repeatAckGap(thread.TimingFor(m.Params())))
		c.RepeatAck = c.RepeatAck || (c.Thread.AckDue && c.LastRow > 0 && rested)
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
