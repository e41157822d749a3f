// Package outbox sends entries to the hub. Each is on disk, token and all, before it leaves,
// so a retry sends the same bytes and a crash spends no token twice.
package outbox

import (
	"context"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// maxTokens bounds what a hub can make one entry cost by refusing its tokens.
const maxTokens = 5

// Line is what sending needs at one moment.
type Line struct {
	Store table.Store
	Hub   netclient.Hub
	Epoch *wire.Epoch
	// Now is the network's time, which is not the laptop's.
	Now wire.Time
	// Reached is a time that has passed by both clocks. Waits for a boundary go by it.
	Reached wire.Time
}

// Item is an entry that waits to be sent.
type Item struct {
	Post wire.Post
	// Deadline, if set, is when sending it stops being useful.
	Deadline wire.Time
	// Receipt is the sender's own note, given back when the item is settled.
	Receipt []byte
	Tokens  int
}

const items table.Of[Item] = "outbox"

// Box holds at most one item. Only one job may send from it.
type Box string

func (b Box) Get(tx table.Tx) (Item, bool) { return items.Get(tx, []byte(b)) }
func (b Box) Full(tx table.Tx) bool        { return items.Has(tx, []byte(b)) }
func (b Box) Put(tx table.Tx, item Item)   { items.Put(tx, []byte(b), item) }
func (b Box) Clear(tx table.Tx)            { items.Delete(tx, []byte(b)) }

// Discard is Clear for an item that may hold a token.
func (b Box) Discard(tx table.Tx) {
	if item, held := b.Get(tx); held {
		b.settle(tx, Sender{}, item, wire.CodeExpired)
	}
}

// Sender says what goes in a box and what follows. Each function is optional.
type Sender struct {
	// Fill makes an item for an empty box, or returns false.
	Fill func(table.Tx) (Item, bool)
	// Bind finishes a body that depends on its token.
	Bind func(body []byte, tokenKey wire.PublicKey) []byte
	// Settle hears that the item has left the box for good: posted if refusal is empty.
	Settle func(tx table.Tx, item Item, refusal wire.Code)
}

// errNoToken undoes a Fill, so that real and cover traffic stop alike.
var errNoToken = errors.New("no usable token")

// Send makes at most one request.
func (b Box) Send(ctx context.Context, line Line, sender Sender) error {
	var item Item
	var ready bool
	err := table.Try(line.Store, func(tx table.Tx) (err error) {
		item, ready, err = b.prepare(tx, line, sender)
		return err
	})
	if errors.Is(err, errNoToken) {
		return nil
	}
	if err != nil || !ready {
		return err
	}
	sendErr := line.Hub.Post(ctx, item.Post)
	switch refusal := wire.CodeOf(sendErr); {
	case refusal == wire.CodeSpent || refusal == wire.CodeExpired || refusal == wire.CodeForged:
		err = b.afterwards(line, func(tx table.Tx) {
			if stamp := item.Post.Entry.Stamp; stamp != nil {
				wallet.Deny(tx, stamp.Epoch)
			}
			b.unstamp(tx, sender, item, refusal)
		})
	case sendErr == nil || isFinal(refusal):
		err = b.afterwards(line, func(tx table.Tx) { b.settle(tx, sender, item, refusal) })
	}
	return errors.Join(sendErr, err)
}

func isFinal(refusal wire.Code) bool {
	switch refusal {
	case wire.CodeMalformed, wire.CodeTooLarge, wire.CodeTaken, wire.CodeStaleRecord, wire.CodeFilterMissing, wire.CodeRevoked:
		return true
	}
	return false
}

// afterwards does nothing if the box was cleared during the request.
func (b Box) afterwards(line Line, then func(table.Tx)) error {
	return table.Update(line.Store, func(tx table.Tx) {
		if b.Full(tx) {
			then(tx)
		}
	})
}

func (b Box) prepare(tx table.Tx, line Line, sender Sender) (Item, bool, error) {
	item, held := b.Get(tx)
	if held && item.Deadline != 0 && line.Now >= item.Deadline {
		b.settle(tx, sender, item, wire.CodeExpired)
		held = false
	}
	changed := !held
	if !held && sender.Fill != nil {
		item, held = sender.Fill(tx)
	}
	if !held {
		return item, false, nil
	}
	entry := &item.Post.Entry
	// An old epoch's token, still in use long after everyone else's, would mark its holder.
	outdated := entry.Stamp != nil && entry.Stamp.Epoch < line.Epoch.Epoch && line.Now >= line.Epoch.Start.Add(line.Epoch.Params.Window/2)
	if purpose, costs := line.Epoch.Params.Price(entry.Kind); costs && (entry.Stamp == nil || outdated) {
		token, found := wallet.Take(tx, line.Epoch, purpose, line.Reached)
		if !found {
			return item, false, errNoToken
		}
		writeOff(tx, item)
		if sender.Bind != nil {
			entry.Body = sender.Bind(entry.Body, token.Key())
		}
		*entry = line.Epoch.Stamp(token, entry.Kind, entry.Body)
		item.Tokens++
		changed = true
	}
	if changed {
		b.Put(tx, item)
	}
	return item, true, nil
}

func (b Box) unstamp(tx table.Tx, sender Sender, item Item, refusal wire.Code) {
	if item.Tokens >= maxTokens || item.Post.Entry.Stamp == nil {
		b.settle(tx, sender, item, refusal)
		return
	}
	writeOff(tx, item)
	item.Post.Entry.Stamp = nil
	b.Put(tx, item)
}

func (b Box) settle(tx table.Tx, sender Sender, item Item, refusal wire.Code) {
	b.Clear(tx)
	if refusal != "" {
		writeOff(tx, item)
	}
	if sender.Settle != nil {
		sender.Settle(tx, item, refusal)
	}
}

func writeOff(tx table.Tx, item Item) {
	if entry := item.Post.Entry; entry.Stamp != nil {
		purpose, _ := wire.Params{}.Price(entry.Kind) // the same in every network
		wallet.WriteOff(tx, entry.Stamp.Epoch, purpose)
	}
}
