// Package talk holds conversations, and carries them in slots that show no identity.
package talk

import (
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Talk is safe for concurrent use.
type Talk struct {
	crossing.Host
	publisher crossing.Publisher
	opener    crossing.Opener
	// mode reads the manifest, so it may be called only once the member is admitted.
	mode func() delivery.Mode
}

func New(host crossing.Host, publisher crossing.Publisher, opener crossing.Opener, newMode func(delivery.Env) delivery.Mode) *Talk {
	t := &Talk{Host: host, publisher: publisher, opener: opener}
	t.mode = sync.OnceValue(func() delivery.Mode {
		return newMode(delivery.Env{
			Store: t.Store, Mail: mail{t}, Notices: t.Notices, Params: t.Params, Now: t.Now, Line: t.FreshLine,
			Recipients: func() []delivery.Recipient { return t.View().Others },
			Contacts:   publisher.Contacts,
		})
	})
	return t
}

// Jobs erase expired messages and, once the member is admitted, send and fetch slots.
func (t *Talk) Jobs(tx table.Tx) []schedule.Job {
	if !t.View().Admitted() {
		return []schedule.Job{t.expiryJob()}
	}
	return append(t.mode().Jobs(tx), t.expiryJob())
}

// ReadMail takes in confirmed blocks.
func (t *Talk) ReadMail(tx table.Tx, arrivals delivery.Arrivals) { t.mode().Read(tx, arrivals) }

// prekeys is keyed by the ID that the conversation would have.
const prekeys table.Of[crossing.Prekey] = "prekey"

// Listen implements crossing.Listener.
func (t *Talk) Listen(tx table.Tx, prekey crossing.Prekey) {
	prekeys.Put(tx, mailbox.Noise(conversationIDSize), prekey)
}

// StopListening implements crossing.Listener.
func (t *Talk) StopListening(tx table.Tx, own wire.Nym, params wire.Params, now wire.Time) {
	prekeys.Clear(tx, nil)
	endConversations(tx, params, now, func(c conversation) bool { return !c.Querier || c.Owner == own })
}

// OwnerRevoked ends the conversations with another member's pseudonym.
func (t *Talk) OwnerRevoked(tx table.Tx, owner wire.Nym, params wire.Params, now wire.Time) {
	endConversations(tx, params, now, func(c conversation) bool { return c.Querier && c.Owner == owner })
}

// NewWindow erases old keys, and returns the publications whose documents could still be attached.
func (t *Talk) NewWindow(tx table.Tx, now wire.Time, params wire.Params) (inUse map[wire.Hash]bool) {
	inUse = map[wire.Hash]bool{}
	drains.DeleteWhere(tx, func(d drain) bool { return d.Until <= now })
	prekeys.Each(tx, nil, func(key []byte, row crossing.Prekey) {
		if row.Until <= now {
			prekeys.Delete(tx, key)
		} else {
			inUse[row.Filter] = true
		}
	})
	t.tidyConversations(tx, now, params, inUse)
	return inUse
}

// Unread counts the messages not yet read, in all conversations.
func (t *Talk) Unread(tx table.Tx) (count int) {
	conversations.Each(tx, nil, func(_ []byte, c conversation) { count += c.Unread })
	return count
}

// MessageSeconds is the mean delay of one short message, with both sides online.
func (t *Talk) MessageSeconds() int { return t.delaySeconds(1, 1) }

// silenceLife is how long a conversation's addresses are watched after its last slot.
func silenceLife(p wire.Params) wire.Span { return 9 * p.Retention }
