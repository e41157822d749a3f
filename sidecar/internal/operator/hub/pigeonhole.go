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
	if err := g.reserve(len(content) + item.cost()); err != nil {
		return err
	}
	expires := lifetimes{w.Epoch.Params, w.now}.mail()
	g.held[w.Slot.Address], g.partitions[expires] = content, true
	g.mailboxes = append(g.mailboxes, w.Slot.Address[:], expires, content)
	g.charge(expires, len(content)+rowOverhead)
	g.enqueue(w, mailSection, item)
	return nil
}

// putReplies gives each reply the next position of its query, if that query is known.
func (g *group) putReplies(w *write) {
	sealed, queries := make(map[wire.Hash][]byte, len(w.Replies)), make([]any, len(w.Replies))
	for i, reply := range w.Replies {
		sealed[reply.Query], queries[i] = reply.Sealed, reply.Query[:]
	}
	expires := lifetimes{w.Epoch.Params, w.now}.mail()
	var query []byte
	var total int64
	for _, chunk := range chunks(queries, 1) {
		g.each(columns{&query, &total}, func() {
			g.replies = append(g.replies, query, total-1, expires, sealed[wire.Hash(query)])
			g.partitions[expires] = true
			g.charge(expires, wire.ReplySize+rowOverhead)
		}, "UPDATE queries SET total = total + 1 WHERE id IN "+placeholders(len(chunk), len(chunk))+" RETURNING id, total", chunk...)
	}
}

func (h *Hub) replies(ctx context.Context, request wire.RepliesRequest) (page wire.ReplyPage, err error) {
	now := h.now()
	err = h.view(ctx, func(s *session) {
		if !s.get(columns{&page.Total}, "SELECT total FROM queries WHERE id = $1 AND expires > $2", request.Query[:], now) {
			s.fail(wire.Refuse(http.StatusNotFound, wire.CodeUnknownQuery, "The hub does not know this search: it has expired, or was never posted."))
		}
		if page.First = page.Total; request.From >= page.Total {
			return
		}
		var position uint32
		var sealed []byte
		s.each(columns{&position, &sealed}, func() {
			if len(page.Sealed) == 0 {
				page.First = position
			}
			// Hubs whose clocks differ can make replies expire out of order. A page ends at such a gap.
			if position == page.First+uint32(len(page.Sealed)) {
				page.Sealed = append(page.Sealed, sealed)
			}
		}, "SELECT position, sealed FROM replies WHERE query = $1 AND position >= $2 AND expires > $3 ORDER BY position LIMIT $4",
			request.Query[:], request.From, now, wire.MaxRepliesPerBatch)
	})
	return page, err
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
