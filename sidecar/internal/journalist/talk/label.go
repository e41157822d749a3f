package talk

import (
	"fmt"
	"net/http"
	"strings"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Lengths in characters.
const (
	MaxLabelLength = 100
	lastLineLength = 200
)

// SetLabel gives a conversation her own name for it, or with "" takes it away. The peer is not told.
func (t *Talk) SetLabel(conversationID, label string) error {
	label = strings.Join(strings.Fields(label), " ")
	if utf8.RuneCountInString(label) > MaxLabelLength {
		return wire.Refuse(http.StatusUnprocessableEntity, "bad_label",
			"The label is longer than %d characters. Shorten it.", MaxLabelLength)
	}
	return t.changeConversation(conversationID, func(_ table.Tx, _ []byte, c *conversation) error {
		c.Label = label
		return nil
	})
}

// LastLine is the start of a conversation's latest message.
type LastLine struct {
	From string `json:"from"`
	Text string `json:"text"`
}

// lastLine passes over the message that closed the conversation, which has no text.
func lastLine(tx table.Tx, id []byte, c conversation) *LastLine {
	last, _ := messages.Get(tx, messageKey(id, c.LastRow))
	if last.Text == "" {
		last, _ = messages.Get(tx, messageKey(id, c.LastRow-1))
	}
	if last.Text == "" {
		return nil
	}
	line := &LastLine{From: "peer", Text: fmt.Sprintf("%.*s", lastLineLength, strings.Join(strings.Fields(last.Text), " "))}
	if last.Mine {
		line.From = "me"
	}
	return line
}
