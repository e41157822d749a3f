package talk

import (
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/alias"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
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
	Label              string    `json:"label,omitempty"`
	LastLine           *LastLine `json:"lastLine,omitempty"`
	SafetyCode         string    `json:"safetyCode,omitempty"`
	Attachable         int       `json:"attachable"`
	Messages           []Message `json:"messages,omitzero"`
}

// Message is one message, from "me" or from the "peer".
type Message struct {
	ID              string              `json:"id"`
	From            string              `json:"from"`
	Text            string              `json:"text"`
	At              time.Time           `json:"at"`
	State           string              `json:"state"`
	ExpectedSeconds int                 `json:"expectedSeconds,omitempty"`
	Closes          bool                `json:"closes,omitempty"`
	Attached        int                 `json:"attached,omitempty"`
	Documents       []crossing.Document `json:"documents,omitempty"`
}

// Estimate is the mean delay of a message when both sides are online.
type Estimate struct {
	Slots   int `json:"slots"`
	Seconds int `json:"seconds"`
}

// Conversations lists them without their messages, latest first.
func (t *Talk) Conversations() ([]Conversation, error) {
	all := []Conversation{}
	err := table.Update(t.Store, func(tx table.Tx) {
		t.expire(tx)
		conversations.Each(tx, nil, func(id []byte, c conversation) {
			if c.LastRow > 0 {
				all = append(all, t.describeConversation(tx, id, c))
			}
		})
	})
	slices.SortStableFunc(all, func(a, b Conversation) int { return b.UpdatedAt.Compare(a.UpdatedAt) })
	return all, err
}

func (t *Talk) GetConversation(conversationID string) (described Conversation, err error) {
	updateErr := table.Update(t.Store, func(tx table.Tx) {
		t.expire(tx)
		var id []byte
		var c conversation
		if id, c, err = findConversation(tx, conversationID); err != nil {
			return
		}
		described = t.describeConversation(tx, id, c)
		described.Messages = []Message{}
		busy := t.busyConversations(tx, id, c.Querier)
		messages.Each(tx, id, func(key []byte, stored message) {
			described.Messages = append(described.Messages, t.describeMessage(c, binary.BigEndian.Uint64(key[len(id):]), stored, busy))
		})
	})
	if updateErr != nil {
		return Conversation{}, updateErr
	}
	return described, err
}

func (t *Talk) describeConversation(tx table.Tx, id []byte, c conversation) Conversation {
	described := Conversation{
		ID: hex.EncodeToString(id), Role: "owner", State: c.State, Alias: alias.Words(id),
		Unread: c.Unread, UpdatedAt: c.UpdatedAt.Time(), ExpireAfterSeconds: int(c.ExpireAfter.Duration().Seconds()),
		Label: c.Label, LastLine: lastLine(tx, id, c), Attachable: len(c.Matches),
	}
	if c.Session != nil {
		described.SafetyCode = c.Session.SafetyCode()
	}
	owner := t.View().Nym
	if c.Querier {
		owner = c.Owner
		described.Role, described.Nym, described.Alias = "querier", owner.String(), alias.Of(owner)
		described.Search = t.opener.SearchID(tx, c.Search)
	}
	if c.State == StateRevoked {
		described.RevokedBecause = t.View().Peers[owner].Reason.String()
	}
	return described
}

func (t *Talk) describeMessage(c conversation, row uint64, stored message, busy int) Message {
	described := Message{
		ID: strconv.FormatUint(row, 10), From: "peer", Text: stored.Text, At: stored.At.Time(), State: stored.State,
		Closes: stored.Closes, Attached: stored.Attached, Documents: stored.Documents,
	}
	if stored.Mine {
		described.From = "me"
	}
	if stored.State == MessageWaiting {
		described.ExpectedSeconds = t.delaySeconds(max(c.Thread.SlotsUntil(stored.ThreadID), 1), busy)
	}
	return described
}

// busyConversations counts this conversation and the others of its role that want slots.
func (t *Talk) busyConversations(tx table.Tx, id []byte, querier bool) int {
	busy, now, timing := 1, t.Now(), thread.TimingFor(t.Params())
	conversations.Each(tx, nil, func(other []byte, c conversation) {
		if c.Querier == querier && !bytes.Equal(other, id) && c.Thread.WantsSlot(now, timing) {
			busy++
		}
	})
	return busy
}

func (t *Talk) delaySeconds(slots, busy int) int {
	return int(math.Ceil(t.mode().Delay(slots, busy).Seconds()))
}

// EstimateDelay says how long a text would take, in a conversation or, with no ID, in a new one.
func (t *Talk) EstimateDelay(conversationID, text string) (estimate Estimate, err error) {
	if !t.View().Admitted() {
		return estimate, crossing.ErrNotJoined
	}
	if err := checkText(text); err != nil {
		return estimate, err
	}
	body := wire.Encode(letter{Text: text})
	err = table.Try(t.Store, func(tx table.Tx) error {
		var id []byte
		c := conversation{Querier: true}
		if conversationID != "" {
			if id, c, err = findConversation(tx, conversationID); err != nil {
				return err
			}
		}
		// The thread is a copy, and is not stored.
		ahead := c.Thread.SlotsUntil(c.Thread.Queue(body))
		estimate = Estimate{Slots: thread.Slots(len(body)), Seconds: t.delaySeconds(ahead, t.busyConversations(tx, id, c.Querier))}
		return nil
	})
	return estimate, err
}
