package cli

import (
	"cmp"
	"errors"
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
)

func conversationPath(id string) string { return "/conversations/" + url.PathEscape(id) }

func (c *Client) Conversations() error {
	all, err := call[api.Conversations](c, get, "/conversations", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"CONVERSATION", "WITH", "YOU", "STATE", "UNREAD", "LAST", "ABOUT", "LAST LINE"}}
	for _, one := range all.Conversations {
		line := ""
		if one.LastLine != nil {
			line = fmt.Sprintf("%s: %.60s", one.LastLine.From, one.LastLine.Text)
		}
		about := cmp.Or(one.Label, strings.Join(one.About, "; "))
		rows = append(rows, row(one.ID, one.Alias, one.Role, one.State, one.Unread, when(one.UpdatedAt), about, line))
	}
	return c.show(all, func() { c.list(rows, "You have no conversations.") })
}

// Conversation shows the messages, and marks them as read. The peer is not told.
func (c *Client) Conversation(id string) error {
	conversation, err := call[api.Conversation](c, get, conversationPath(id), nil)
	if err != nil {
		return err
	}
	if err := c.show(conversation, func() { c.printConversation(conversation) }); err != nil || conversation.Unread == 0 {
		return err
	}
	_, err = call[struct{}](c, post, conversationPath(id)+"/read", nil)
	return err
}

func (c *Console) printHeading(conversation api.Conversation) {
	state := strings.TrimSpace(conversation.State + " " + reasons[conversation.RevokedBecause])
	c.say("Conversation %s with %s is %s; %s.", conversation.ID, conversation.Alias, state, describeExpiry(conversation.ExpireAfterSeconds))
	if conversation.Label != "" {
		c.say("Your label: %s", conversation.Label)
	}
	if conversation.Search != "" {
		c.say("From search %s: %s", conversation.Search, strings.Join(conversation.About, "; "))
	}
	if conversation.SafetyCode != "" {
		c.say("Safety code: %s. The other side sees the same one.", conversation.SafetyCode)
	}
}

func (c *Console) printConversation(conversation api.Conversation) {
	c.printHeading(conversation)
	for _, message := range conversation.Messages {
		c.say("")
		if message.From == "me" {
			c.say("You, %s (%s)", when(message.At), describeDelivery(message))
		} else {
			c.say("%s, %s", conversation.Alias, when(message.At))
		}
		// The bar keeps a peer's lines from passing for ours.
		for line := range strings.Lines(message.Text) {
			c.say("  | %s", strings.TrimRight(line, "\r\n"))
		}
		if message.Attached > 0 {
			c.say("  Attached: %s", count(message.Attached, "matching document"))
		}
		for _, document := range message.Documents {
			c.say("    %s/%s  %s", document.Project, document.ID, document.Title)
		}
		if message.Closes {
			c.say("  This closed the conversation.")
		}
	}
}

func describeDelivery(message talk.Message) string {
	if message.State == talk.MessageWaiting {
		return "waiting, about " + roughly(float64(message.ExpectedSeconds))
	}
	return message.State
}

// Draft says how to get a message. Its text is in File, or on standard input.
type Draft struct {
	File          string
	AttachMatches bool
	// EstimateOnly tells the delay and sends nothing.
	EstimateOnly bool
	Yes          bool
}

const attachWarning = "The owner will see which of her documents matched, and may guess from them which names you searched for."

var errNothingToAttach = errors.New("her answer names no document that could be attached: leave out --attach-matches")

// write reads the text, tells the delay, and sends unless the writer thinks better of it.
func (c *Client) write(conversation string, draft Draft, send func(text string) error) error {
	text, err := c.input(draft.File, "Type your message. Your way of writing may show who you are.")
	if err != nil {
		return err
	}
	text = strings.TrimRight(text, "\n")
	estimate, err := call[talk.Estimate](c, post, "/estimates", api.EstimateRequest{Text: text, Conversation: conversation})
	if err != nil {
		return err
	}
	delay := fmt.Sprintf("It takes %s, and about %s if you are both online.", count(estimate.Slots, "slot"), roughly(float64(estimate.Seconds)))
	switch {
	case draft.EstimateOnly:
		return c.show(estimate, func() { c.say("%s Nothing was sent.", delay) })
	case draft.AttachMatches && draft.Yes:
		c.note("%s", attachWarning)
	case draft.AttachMatches:
		err = c.Confirm(false, delay+" "+attachWarning)
	case c.Interactive():
		err = c.Confirm(draft.Yes, delay)
	}
	if err != nil {
		return err
	}
	return send(text)
}

// Converse writes to an owner in a search's results, named by her pseudonym or her alias.
func (c *Client) Converse(searchID, owner string, draft Draft) error {
	search, err := call[querier.Search](c, get, searchPath(searchID), nil)
	if err != nil {
		return err
	}
	named := slices.DeleteFunc(owners(search), func(result querier.Result) bool {
		return result.Nym != owner && !strings.EqualFold(result.Alias, owner)
	})
	if len(named) != 1 {
		return errors.New("that is not one owner in this search's results: copy her pseudonym from 'datashare-network results'")
	}
	switch {
	case !named[0].CanWrite:
		return errors.New("this search can no longer reach that owner: repeat it with 'datashare-network results --again'")
	case draft.AttachMatches && named[0].Attachable == 0:
		return errNothingToAttach
	}
	return c.write(named[0].Conversation, draft, func(text string) error {
		request := api.ConversationRequest{Search: search.ID, Nym: named[0].Nym, Text: text, AttachMatches: draft.AttachMatches}
		conversation, err := call[api.Conversation](c, post, "/conversations", request)
		if err != nil {
			return err
		}
		return c.show(conversation, func() { c.printConversation(conversation) })
	})
}

func (c *Client) Send(id string, draft Draft) error {
	// A wrong id should not cost her the typing.
	conversation, err := call[api.Conversation](c, get, conversationPath(id), nil)
	if err != nil {
		return err
	}
	if draft.AttachMatches && conversation.Role == "querier" && conversation.Attachable == 0 {
		return errNothingToAttach
	}
	return c.write(id, draft, func(text string) error {
		message, err := call[talk.Message](c, post, conversationPath(id)+"/messages", api.MessageRequest{Text: text, AttachMatches: draft.AttachMatches})
		if err != nil {
			return err
		}
		return c.show(message, func() { c.say("Saved (%s). Keep the sidecar running.", describeDelivery(message)) })
	})
}

func (c *Client) change(method, id, action string, body any) error {
	conversation, err := call[api.Conversation](c, method, conversationPath(id)+action, body)
	if err != nil {
		return err
	}
	return c.show(conversation, func() { c.printHeading(conversation) })
}

func (c *Client) CloseConversation(id string, yes bool) error {
	if err := c.Confirm(yes, "The other side will be told, and neither of you can write in this conversation again."); err != nil {
		return err
	}
	return c.change(post, id, "/close", nil)
}

func (c *Client) Block(id string, yes bool) error {
	if err := c.Confirm(yes, "Nothing more will be read or sent in this conversation, and the other side is not told."); err != nil {
		return err
	}
	return c.change(post, id, "/block", nil)
}

func (c *Client) Expire(id string, seconds int) error {
	return c.change(put, id, "/expiry", api.Expiry{ExpireAfterSeconds: seconds})
}

// Label reads one from standard input, since arguments show in 'ps'.
func (c *Client) Label(id string) error {
	label, err := c.input("", "Type your label for this conversation, or nothing to remove it.")
	if err != nil {
		return err
	}
	return c.change(put, id, "/label", api.Label{Label: label})
}

func (c *Client) DeleteConversation(id string, yes bool) error {
	if err := c.Confirm(yes, "The conversation and its keys will be erased for good. The other side keeps her copy."); err != nil {
		return err
	}
	return c.do(remove, conversationPath(id), "The conversation is erased.")
}
