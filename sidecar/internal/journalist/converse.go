package journalist

import (
	"encoding/hex"
	"net/http"
	"strings"
	"unicode/utf8"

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

func (j *Journalist) changeConversation(text string, edit func(tx table.Tx, id []byte, c *conversation) error) error {
	return table.Try(j.store, func(tx table.Tx) error {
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
func (j *Journalist) Converse(searchID, nym, text string, attachMatches bool) (Conversation, error) {
	owner, err := wire.ParseNym(nym)
	if err != nil {
		return Conversation{}, wire.Refuse(http.StatusUnprocessableEntity, "bad_nym", "That is not a pseudonym. Copy one from the search's results.")
	}
	var id []byte
	err = table.Try(j.store, func(tx table.Tx) error {
		var c conversation
		if id, c, err = j.conversationFor(tx, searchID, owner); err != nil {
			return err
		}
		if err := j.send(tx, id, &c, text, attachMatches); err != nil {
			return err
		}
		conversations.Put(tx, id, c)
		return nil
	})
	if err != nil {
		return Conversation{}, err
	}
	return j.GetConversation(hex.EncodeToString(id))
}

func (j *Journalist) conversationFor(tx table.Tx, searchID string, owner wire.Nym) ([]byte, conversation, error) {
	key, asked, err := findSearch(tx, searchID)
	if err != nil {
		return nil, conversation{}, err
	}
	found, answered := results.Get(tx, resultKey(key, owner))
	if standing, _ := peers.Get(tx, owner[:]); standing.Revoked {
		return nil, conversation{}, wire.Refuse(http.StatusConflict, wire.CodeRevoked, "That pseudonym has been revoked, so you cannot write to it.")
	}
	if !answered {
		return nil, conversation{}, wire.Refuse(http.StatusConflict, "not_answered", "That pseudonym has not answered this search. Choose one from its results.")
	}
	if found.Conversation != nil {
		if c, exists := conversations.Get(tx, found.Conversation); exists {
			return found.Conversation, c, nil
		}
	}
	if found.Opening == nil || j.now() >= asked.PostedAt.Add(openingLife(j.params())) {
		return nil, conversation{}, wire.Refuse(http.StatusConflict, "search_used",
			"This search can no longer reach that owner: it is too old, or its conversation was deleted. Search again.")
	}
	session, err := found.Opening.Start()
	if err != nil {
		return nil, conversation{}, err
	}
	found.Opening, found.Conversation = nil, mailbox.Noise(conversationIDSize)
	results.Put(tx, resultKey(key, owner), found)
	return found.Conversation, conversation{
		Querier: true, State: StateOpen, Owner: owner, Search: key, Matches: found.Numbers, Session: session, ExpireAfter: settings.Get(tx).expiry(),
	}, nil
}

func (c *conversation) requireOpen() error {
	if c.State != StateOpen {
		return wire.Refuse(http.StatusConflict, "conversation_ended", "This conversation is %s, so nothing more can be sent in it.", c.State)
	}
	return nil
}

func (j *Journalist) send(tx table.Tx, id []byte, c *conversation, text string, attachMatches bool) error {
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
	c.write(tx, id, written, j.localNow())
	return nil
}

// Send queues a message. When it returns, the message is on disk.
func (j *Journalist) Send(conversationID, text string, attachMatches bool) (sent Message, err error) {
	err = j.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
		if err := j.send(tx, id, c, text, attachMatches); err != nil {
			return err
		}
		stored, _ := messages.Get(tx, messageKey(id, c.LastRow))
		sent = j.describeMessage(*c, c.LastRow, stored, j.busyConversations(tx, id))
		return nil
	})
	return sent, err
}

// CloseConversation tells the peer, after the messages that still wait.
func (j *Journalist) CloseConversation(conversationID string) error {
	return j.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
		if c.State == StateOpen {
			c.write(tx, id, letter{Closes: true}, j.localNow())
			c.State = StateClosed
		}
		return nil
	})
}

// Block stops reading and writing. To the peer it looks like a laptop that stays shut.
func (j *Journalist) Block(conversationID string) error {
	return j.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
		c.end(tx, id, StateBlocked, j.params(), j.now())
		return nil
	})
}

// DeleteConversation erases the messages and the keys.
func (j *Journalist) DeleteConversation(conversationID string) error {
	return table.Try(j.store, func(tx table.Tx) error {
		id, c, err := findConversation(tx, conversationID)
		if err == nil {
			c.erase(tx, id, j.params(), j.now())
		}
		return err
	})
}

// MarkRead is local: the peer learns that a message was delivered, never that it was read.
func (j *Journalist) MarkRead(conversationID string) error {
	return j.changeConversation(conversationID, func(tx table.Tx, id []byte, c *conversation) error {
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
