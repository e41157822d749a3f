package cli

import (
	"context"
)

type conversationCommands struct {
	List   conversationsList   `cmd:"" default:"withargs" help:"List your conversations."`
	Show   conversationsShow   `cmd:"" help:"Show a conversation's messages."`
	Start  conversationsStart  `cmd:"" help:"Write to an owner in a search's results. The text comes from standard input."`
	Send   conversationsSend   `cmd:"" help:"Write in a conversation. The text comes from standard input."`
	Close  conversationsClose  `cmd:"" help:"End a conversation, and tell the other side."`
	Block  conversationsBlock  `cmd:"" help:"End a conversation without telling the other side."`
	Delete conversationsDelete `cmd:"" help:"Erase a conversation and its keys."`
	Label  conversationsLabel  `cmd:"" help:"Give a conversation your own label. It comes from standard input."`
	Expire conversationsExpire `cmd:"" help:"Erase a conversation's messages after a time."`
}

type conversationsList struct{ folderFlags }

func (c *conversationsList) Run(ctx context.Context) error {
	return c.with(ctx, (*Client).Conversations)
}

type oneConversation struct {
	folderFlags
	ID string `arg:"" name:"conversation" help:"The conversation's id."`
}

type conversationsShow struct{ oneConversation }

func (c *conversationsShow) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Conversation(c.ID) })
}

type draftFlags struct {
	File          string `env:"-" placeholder:"FILE" help:"Read the text from this file."`
	AttachMatches bool   `env:"-" help:"Show the owner which of her documents matched. That hints at the names you searched for."`
	EstimateOnly  bool   `env:"-" help:"Only tell how long the message would take."`
	yesFlag
}

func (f draftFlags) draft() Draft {
	return Draft{File: f.File, AttachMatches: f.AttachMatches, EstimateOnly: f.EstimateOnly, Yes: f.Yes}
}

type conversationsStart struct {
	folderFlags
	draftFlags
	Search string `arg:"" help:"The search's number."`
	Owner  string `arg:"" help:"The owner's pseudonym, or its readable form."`
}

func (c *conversationsStart) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Converse(c.Search, c.Owner, c.draft()) })
}

type conversationsSend struct {
	oneConversation
	draftFlags
}

func (c *conversationsSend) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Send(c.ID, c.draft()) })
}

type conversationEnding struct {
	oneConversation
	yesFlag
}

func (c conversationEnding) by(ctx context.Context, end func(client *Client, id string, yes bool) error) error {
	return c.with(ctx, func(client *Client) error { return end(client, c.ID, c.Yes) })
}

type (
	conversationsClose  struct{ conversationEnding }
	conversationsBlock  struct{ conversationEnding }
	conversationsDelete struct{ conversationEnding }
)

func (c *conversationsClose) Run(ctx context.Context) error {
	return c.by(ctx, (*Client).CloseConversation)
}

func (c *conversationsBlock) Run(ctx context.Context) error { return c.by(ctx, (*Client).Block) }

func (c *conversationsDelete) Run(ctx context.Context) error {
	return c.by(ctx, (*Client).DeleteConversation)
}

type conversationsExpire struct {
	oneConversation
	After expirySeconds `arg:"" help:"A length of time such as 90d, or never. Messages that are older already go at once."`
}

func (c *conversationsExpire) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Expire(c.ID, int(c.After)) })
}

type conversationsLabel struct{ oneConversation }

func (c *conversationsLabel) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Label(c.ID) })
}
