package talk

import (
	"encoding/hex"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errNoSuchConversation = wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "There is no such conversation. It may have expired or been deleted.")

// findConversation does not find one in which no whole message has arrived yet.
func findConversation(tx table.Tx, text string) ([]byte, conversation, error) {
	id, err := hex.DecodeString(text)
	if err != nil || len(id) != conversationIDSize {
		return nil, conversation{}, errNoSuchConversation
	}
	c, found := conversations.Get(tx, id)
	if !found || c.LastRow == 0 {
		return nil, c, errNoSuchConversation
	}
	return id, c, nil
}

func (t *Talk) changeConversation(text string, edit func(tx table.Tx, id []byte, c *conversation) error) error {
	return table.Try(t.Store, func(tx table.Tx) error {
		id, c, err := findConversation(tx, text)
		if err == nil {
			err = edit(tx, id, &c)
		}
		if err == nil {
			conversations.Put(tx, id, c)
		}
		return err
	})
}

func checkText(text string) error {
	switch length := utf8.RuneCountInString(text); {
	case strings.TrimSpace(text) == "" || !utf8.ValidString(text):
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_message", "The message is empty or is not text. Write something first.")
	case length > MaxMessageLength:
		return wire.Refuse(http.StatusUnprocessableEntity, "message_too_long",
			"The message has %d characters, and the limit is %d. Send it in parts.", length, MaxMessageLength)
	}
	return nil
}

// Converse is the paper's Converse: it writes to an owner who answered a search.
// If that conversation exists, the message joins it.
func (t *Talk) Converse(searchID, nym, text string, attachMatches bool) (Conversation, error) {
	owner, err := wire.ParseNym(nym)
	if err != nil {
		return Conversation{}, wire.Refuse(http.StatusUnprocessableEntity, "bad_nym", "That is not a pseudonym. Copy one from the search's results.")
	}
	var id []byte
	err = table.Try(t.Store, func(tx table.Tx) error {
		var c conversation
		if id, c, err = t.conversationFor(tx, searchID, owner); err != nil {
			return err
		}
		if err := t.send(tx, id, &c, text, attachMatches); err != nil {
			return err
		}
		conversations.Put(tx, id, c)
		return nil
	})
	if err != nil {
		return Conversation{}, err
	}
	return t.GetConversation(hex.EncodeToString(id))
}

func (t *Talk) conversationFor(tx table.Tx, searchID string, owner wire.Nym) ([]byte, conversation, error) {
	opening, err := t.opener.Open(tx, searchID, owner, mailbox.Noise(conversationIDSize))
	if err != nil {
		return nil, conversation{}, err
	}
	if opening.Session == nil {
		id, c, err := findConversation(tx, hex.EncodeToString(opening.Conversation))
		// A list's names can share a conversation, and each has its own documents.
		c.Matches = opening.Matches
		return id, c, err
	}
	return opening.Conversation, conversation{
		Querier: true, State: StateOpen, Owner: owner, Search: opening.Search, Matches: opening.Matches,
		Session: opening.Session, ExpireAfter: settings.Row.Get(tx).Expiry(),
	}, nil
}

func (c *conversation) requireOpen() error {
	if c.State != StateOpen {
		return wire.Refuse(http.StatusConflict, "conversation_ended", "This conversation is %s, so nothing more can be sent in it.", c.State)
	}
	return nil
}

func (t *Talk) send(tx table.Tx, id []byte, c *conversation, text string, attachMatches bool) error {
	if err := checkText(text); err != nil {
		return err
	}
	switch err := c.requireOpen(); {
	case err != nil:
		return err
	case attachMatches && !c.Querier:
		return wire.Refuse(http.StatusUnprocessableEntity, "owner_cannot_attach", "Only the person who searched can attach matches. Send the message without them.")
	case len(c.Rows) >= MaxUnsettled:
		return wire.Refuse(http.StatusTooManyRequests, "too_many_waiting", "%d messages are still on their way. Wait until some are delivered.", MaxUnsettled)
	case c.Stored >= MaxMessages:
		return wire.Refuse(http.StatusConflict, "conversation_full", "This conversation holds %d messages, which is the limit. Continue elsewhere.", MaxMessages)
	}
	written := letter{Text: text}
	if attachMatches {
		written.Matches = c.Matches
	}
	c.write(tx, id, written, t.LocalNow())
	return nil
}

// Send queues a message. When it returns, the message is on disk.
func (t *Talk) Send(conversationID, text string, attachMatches bool) (sent Message, err error) {
	err = t.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
		if err := t.send(tx, id, c, text, attachMatches); err != nil {
			return err
		}
		stored, _ := messages.Get(tx, messageKey(id, c.LastRow))
		sent = t.describeMessage(*c, c.LastRow, stored, t.busyConversations(tx, id, c.Querier))
		return nil
	})
	return sent, err
}

// CloseConversation tells the peer, after the messages that still wait.
func (t *Talk) CloseConversation(conversationID string) error {
	return t.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
		if c.State == StateOpen {
			c.write(tx, id, letter{Closes: true}, t.LocalNow())
			c.State = StateClosed
		}
		return nil
	})
}

// Block stops reading and writing. To the peer it looks like a laptop that stays shut.
func (t *Talk) Block(conversationID string) error {
	return t.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
		c.end(tx, id, StateBlocked, t.Params(), t.Now())
		return nil
	})
}

// DeleteConversation erases the messages and the keys.
func (t *Talk) DeleteConversation(conversationID string) error {
	return table.Try(t.Store, func(tx table.Tx) error {
		id, c, err := findConversation(tx, conversationID)
		if err == nil {
			t.erase(tx, id, &c, t.Params(), t.Now())
		}
		return err
	})
}

// MarkRead is local: the peer learns that a message was delivered, never that it was read.
func (t *Talk) MarkRead(conversationID string) error {
	return t.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
		messages.Each(tx, id, func(key []byte, stored message) {
			if stored.Unread {
				stored.Unread = false
				messages.Put(tx, key, stored)
			}
		})
		c.Unread = 0
		return nil
	})
}
