package talk

import (
	"slices"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/thread"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Limits of a conversation.
const (
	MaxMessageLength = 4000 // characters
	MaxUnsettled     = 100  // messages written and not yet delivered
	MaxMessages      = 5000

	conversationIDSize = 10
)

// The states of a conversation, and of a message.
const (
	StateOpen    = "open"
	StateClosed  = "closed"
	StateBlocked = "blocked"
	StateRevoked = "revoked"

	MessageWaiting   = "waiting"
	MessageSent      = "sent"
	MessageDelivered = "delivered"
	MessageFailed    = "failed"
	MessageReceived  = "received"
)

type conversation struct {
	Querier bool
	State   string
	// Owner, Search and Matches are the querier's. Filter is the owner's: the publication that matched.
	Owner   wire.Nym
	Search  []byte
	Matches []uint32
	Filter  wire.Hash
	// Borrowed is the member whose slots an owner writes in, under pairwise delivery.
	Borrowed wire.Nym

	// Session is nil once nothing more will be read or written.
	Session *mailbox.Session
	Thread  thread.Thread
	// Rows finds the stored message for each unsettled one.
	Rows map[thread.ID]uint64
	// ServedAt and HeardAt are the network's times of the last slot out and in.
	ServedAt, HeardAt wire.Time
	// RepeatAck asks for an acknowledgement of a slot that brought nothing new.
	RepeatAck bool
	// AwaitedUntil keeps the keys while a slot that was noticed may still be fetched.
	AwaitedUntil wire.Time

	LastRow        uint64
	Stored, Unread int
	UpdatedAt      wire.Time
	ExpireAfter    wire.Span
	Label          string
}

type message struct {
	Mine      bool
	Text      string
	At        wire.Time
	State     string
	Closes    bool
	Attached  int
	Documents []crossing.Document
	Unread    bool
	ThreadID  thread.ID
}

// letter is a message as it travels.
type letter struct {
	_    struct{} `cbor:",toarray"`
	Text string
	// Matches are document numbers in the publication that answered. Only a querier sends any.
	Matches []uint32
	Closes  bool
}

// drain keeps fetching an ended conversation's mailboxes under pairwise delivery, where leaving
// them would show that they were not cover. It holds addresses, and no key to their contents.
type drain struct {
	Lane  mailbox.Lane
	Until wire.Time
}

const (
	conversations table.Of[conversation] = "conversation"
	messages      table.Of[message]      = "message"
	drains        table.Of[drain]        = "drain"
)

func messageKey(id []byte, row uint64) []byte { return slices.Concat(id, table.Key(row)) }

func (c *conversation) role() delivery.Role {
	if c.Querier {
		return delivery.AsQuerier
	}
	return delivery.AsOwner
}

func (c *conversation) store(tx table.Tx, id []byte, stored message) {
	c.LastRow++
	c.Stored++
	c.UpdatedAt = stored.At
	messages.Put(tx, messageKey(id, c.LastRow), stored)
}

func (c *conversation) write(tx table.Tx, id []byte, written letter, at wire.Time) {
	threadID := c.Thread.Queue(wire.Encode(written))
	c.store(tx, id, message{
		Mine: true, Text: written.Text, At: at, State: MessageWaiting, Closes: written.Closes, Attached: len(written.Matches), ThreadID: threadID,
	})
	if c.Rows == nil {
		c.Rows = map[thread.ID]uint64{}
	}
	c.Rows[threadID] = c.LastRow
}

// receive drops a letter that breaks the rules, and nothing else.
func (c *conversation) receive(tx table.Tx, id, body []byte, at wire.Time, publisher crossing.Publisher) {
	received, err := wire.Decode[letter](body)
	if err != nil || utf8.RuneCountInString(received.Text) > MaxMessageLength || len(received.Matches) > crossing.MaxAttached {
		return
	}
	stored := message{Text: received.Text, At: at, State: MessageReceived, Closes: received.Closes, Unread: true}
	if !c.Querier {
		slices.Sort(received.Matches)
		for _, number := range slices.Compact(received.Matches) {
			stored.Attached++
			if document, own := publisher.Document(tx, c.Filter, number); own {
				stored.Documents = append(stored.Documents, document)
			}
		}
	}
	c.store(tx, id, stored)
	if c.Unread++; received.Closes {
		c.State = StateClosed
	}
}

// mark moves messages on. Delivered and failed are final.
func (c *conversation) mark(tx table.Tx, id []byte, threadIDs []thread.ID, state string) {
	for _, threadID := range threadIDs {
		row, unsettled := c.Rows[threadID]
		if stored, found := messages.Get(tx, messageKey(id, row)); unsettled && found && stored.State != state {
			stored.State = state
			messages.Put(tx, messageKey(id, row), stored)
		}
		if state != MessageSent {
			delete(c.Rows, threadID)
		}
	}
}

// end erases the keys, and keeps the messages.
func (c *conversation) end(tx table.Tx, id []byte, state string, params wire.Params, now wire.Time) {
	if c.Session == nil {
		return
	}
	if params.Delivery == wire.Pairwise {
		drains.Put(tx, id, drain{c.Session.In.Lane, now.Add(silenceLife(params))})
	}
	c.mark(tx, id, c.Thread.Abandon(), MessageFailed)
	c.State, c.Session, c.Thread, c.Matches = state, nil, thread.Thread{}, nil
}

func (t *Talk) erase(tx table.Tx, id []byte, c *conversation, params wire.Params, now wire.Time) {
	c.end(tx, id, StateClosed, params, now)
	messages.Clear(tx, id)
	conversations.Delete(tx, id)
	if c.Querier {
		t.opener.Release(tx, c.Search, c.Owner)
	}
}

func endConversations(tx table.Tx, params wire.Params, now wire.Time, revoked func(conversation) bool) {
	conversations.Each(tx, nil, func(id []byte, c conversation) {
		if c.Session != nil && revoked(c) {
			c.end(tx, id, StateRevoked, params, now)
			conversations.Put(tx, id, c)
		}
	})
}

// tidyConversations gives up on old messages and keys, and notes the publications still referred to.
func (t *Talk) tidyConversations(tx table.Tx, now wire.Time, params wire.Params, inUse map[wire.Hash]bool) {
	conversations.Each(tx, nil, func(id []byte, c conversation) {
		if c.Session == nil {
			return
		}
		awaited := now < c.AwaitedUntil
		if !awaited && c.LastRow == 0 && now >= c.HeardAt.Add(silenceLife(params)) {
			t.erase(tx, id, &c, params, now)
			return
		}
		// By now the peer has had time to get the last acknowledgement.
		if !awaited && c.State == StateClosed && len(c.Rows) == 0 && now >= max(c.HeardAt, c.ServedAt).Add(2*params.Retention) {
			c.end(tx, id, StateClosed, params, now)
			conversations.Put(tx, id, c)
			return
		}
		inUse[c.Filter] = true
		failed := c.Thread.GiveUp(now, thread.TimingFor(params))
		c.mark(tx, id, failed, MessageFailed)
		forgot := now >= c.HeardAt.Add(params.Retention) && c.Session.ForgetSkipped()
		if forgot || len(failed) > 0 {
			conversations.Put(tx, id, c)
		}
	})
}
