package journalist

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"slices"
	"strconv"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/thread"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Conversation is a conversation as the journalist sees it.
type Conversation struct {
	ID                 string    `json:"id"`
	Role               string    `json:"role"`
	State              string    `json:"state"`
	Nym                string    `json:"nym,omitempty"`
	Alias              string    `json:"alias"`
	RevokedBecause     string    `json:"revokedBecause,omitempty"`
	Search             string    `json:"search,omitempty"`
	Unread             int       `json:"unread"`
	UpdatedAt          time.Time `json:"updatedAt"`
	ExpireAfterSeconds int       `json:"expireAfterSeconds"`
	Messages           []Message `json:"messages,omitzero"`
}

// Message is one message, from "me" or from the "peer".
type Message struct {
	ID              string     `json:"id"`
	From            string     `json:"from"`
	Text            string     `json:"text"`
	At              time.Time  `json:"at"`
	State           string     `json:"state"`
	ExpectedSeconds int        `json:"expectedSeconds,omitempty"`
	Closes          bool       `json:"closes,omitempty"`
	Attached        int        `json:"attached,omitempty"`
	Documents       []Document `json:"documents,omitempty"`
}

// Estimate is the mean delay of a message when both sides are online.
type Estimate struct {
	Slots   int `json:"slots"`
	Seconds int `json:"seconds"`
}

// Conversations lists them without their messages, latest first.
func (j *Journalist) Conversations() ([]Conversation, error) {
	all := []Conversation{}
	err := table.Update(j.store, func(tx table.Tx) {
		j.expire(tx)
		conversations.Each(tx, nil, func(id []byte, c conversation) {
			if c.LastRow > 0 {
				all = append(all, j.describeConversation(tx, id, c))
			}
		})
	})
	slices.SortStableFunc(all, func(a, b Conversation) int { return b.UpdatedAt.Compare(a.UpdatedAt) })
	return all, err
}

func (j *Journalist) GetConversation(conversationID string) (described Conversation, err error) {
	updateErr := table.Update(j.store, func(tx table.Tx) {
		j.expire(tx)
		var id []byte
		var c conversation
		if id, c, err = findConversation(tx, conversationID); err != nil {
			return
		}
		described = j.describeConversation(tx, id, c)
		described.Messages = []Message{}
		busy := j.busyConversations(tx, id)
		messages.Each(tx, id, func(key []byte, stored message) {
			described.Messages = append(described.Messages, j.describeMessage(c, binary.BigEndian.Uint64(key[len(id):]), stored, busy))
		})
	})
	if updateErr != nil {
		return Conversation{}, updateErr
	}
	return described, err
}

func (j *Journalist) describeConversation(tx table.Tx, id []byte, c conversation) Conversation {
	described := Conversation{
		ID: hex.EncodeToString(id), Role: "owner", State: c.State, Alias: twoWords(id),
		Unread: c.Unread, UpdatedAt: c.UpdatedAt.Time(), ExpireAfterSeconds: int(c.ExpireAfter.Duration().Seconds()),
	}
	owner := j.view().nym
	if c.Querier {
		owner = c.Owner
		described.Role, described.Nym, described.Alias = "querier", owner.String(), Alias(owner)
		if searches.Has(tx, c.Search) {
			described.Search = searchID(c.Search)
		}
	}
	if c.State == StateRevoked {
		described.RevokedBecause = j.view().peers[owner].Reason.String()
	}
	return described
}

func (j *Journalist) describeMessage(c conversation, row uint64, stored message, busy int) Message {
	described := Message{
		ID: strconv.FormatUint(row, 10), From: "peer", Text: stored.Text, At: stored.At.Time(), State: stored.State,
		Closes: stored.Closes, Attached: stored.Attached, Documents: stored.Documents,
	}
	if stored.Mine {
		described.From = "me"
	}
	if stored.State == MessageWaiting {
		described.ExpectedSeconds = j.delaySeconds(max(c.Thread.SlotsUntil(stored.ThreadID), 1), busy)
	}
	return described
}

// busyConversations counts this conversation and the others that want slots.
func (j *Journalist) busyConversations(tx table.Tx, id []byte) int {
	busy, now, timing := 1, j.now(), thread.TimingFor(j.params())
	conversations.Each(tx, nil, func(other []byte, c conversation) {
		if !bytes.Equal(other, id) && c.Thread.WantsSlot(now, timing) {
			busy++
		}
	})
	return busy
}

func (j *Journalist) delaySeconds(slots, busy int) int {
	return wholeSeconds(j.view().mode.Delay(slots, busy))
}

func wholeSeconds(d time.Duration) int { return int((d + time.Second - 1) / time.Second) }

// EstimateDelay says how long a text would take, in a conversation or, with no ID, in a new one.
func (j *Journalist) EstimateDelay(conversationID, text string) (estimate Estimate, err error) {
	if !j.view().admitted() {
		return estimate, errNotJoined
	}
	if err := checkText(text); err != nil {
		return estimate, err
	}
	body := wire.Encode(letter{Text: text})
	err = table.Try(j.store, func(tx table.Tx) error {
		var id []byte
		var c conversation
		if conversationID != "" {
			if id, c, err = findConversation(tx, conversationID); err != nil {
				return err
			}
		}
		// The thread is a copy, and is not stored.
		ahead := c.Thread.SlotsUntil(c.Thread.Queue(body))
		estimate = Estimate{Slots: thread.Slots(len(body)), Seconds: j.delaySeconds(ahead, j.busyConversations(tx, id))}
		return nil
	})
	return estimate, err
}
