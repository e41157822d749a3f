package hub

import (
	"bytes"
	"context"
	"database/sql"
	"errors"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// loadHeld reads at once what the group's addresses hold already.
func (g *group) loadHeld(writes []*write) {
	var addresses []any
	for _, w := range writes {
		if w.Kind == wire.KindSlot || w.Kind == wire.KindMailbox {
			addresses = append(addresses, w.Slot.Address[:])
		}
	}
	g.held = make(map[wire.Address][]byte, len(addresses))
	var address, content []byte
	var expires wire.Time
	for _, chunk := range chunks(addresses, 1) {
		g.each(columns{&address, &expires, &content}, func() {
			if expires > writes[0].now {
				g.held[wire.Address(address)] = content
			}
		}, "SELECT address, expires, content FROM mailboxes WHERE address IN "+placeholders(len(chunk), len(chunk)), chunk...)
	}
}

// putSlot writes to an address once. A mailbox stays there, and a slot goes on to a block.
func (g *group) putSlot(w *write) error {
	content, item := w.Slot.Sealed, pendingItem{key: w.Slot.Address[:]}
	if w.Kind == wire.KindSlot {
		hash := wire.Sum(w.Slot.Sealed)
		content, item.data = hash[:], w.Slot.Sealed
	}
	if held, taken := g.held[w.Slot.Address]; taken {
		if bytes.Equal(held, content) {
			return nil
		}
		return wire.Refuse(http.StatusConflict, wire.CodeTaken, "This address holds another message. Use the next address.")
	}
	if err := g.reserve(mailShare, len(content)+item.cost()); err != nil {
		return err
	}
	expires := lifetimes{w.Epoch.Params, w.now}.mail()
	g.held[w.Slot.Address], g.partitions[expires] = content, true
	g.mailboxes = append(g.mailboxes, w.Slot.Address[:], expires, content)
	g.charge(mailShare, expires, len(content)+rowOverhead)
	g.enqueue(w, mailSection, item)
	return nil
}

func (h *Hub) mailbox(ctx context.Context, address wire.Address) ([]byte, error) {
	now := h.now()
	if err := h.needDelivery(wire.Pairwise, now); err != nil {
		return nil, err
	}
	var sealed []byte
	var expires wire.Time
	// With the time as a parameter, PostgreSQL would plan every read afresh to skip partitions.
	err := h.db.Row(ctx, "SELECT content, expires FROM mailboxes WHERE address = $1 ORDER BY expires DESC LIMIT 1", address[:]).Scan(&sealed, &expires)
	if errors.Is(err, sql.ErrNoRows) || (err == nil && expires <= now) {
		return nil, nil
	}
	return sealed, err
}

func (h *Hub) needDelivery(delivery wire.Delivery, now wire.Time) error {
	if used := h.params(now).Delivery; used != delivery {
		return wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "This route is for %s delivery, and this network's is %s.", delivery, used)
	}
	return nil
}
