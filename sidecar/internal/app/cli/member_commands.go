package cli

import (
	"context"
	"errors"
	"time"
)

type memberCommands struct {
	Settings     settingsCommand     `cmd:"" help:"Pause or cap your answers, and set how long messages are kept."`
	Refresh      refreshCommand      `cmd:"" help:"Fetch extra searches that you were granted, or try again after a refusal."`
	Dismiss      dismissCommand      `cmd:"" help:"Dismiss a warning that you have read."`
	RecoveryCode recoveryCodeCommand `cmd:"" help:"Print the code that revokes your pseudonym if this computer is lost."`
	Revoke       revokeCommand       `cmd:"" help:"End your pseudonym for good."`
}

type joinCommand struct {
	folderFlags
	waitFlag
	File string `env:"-" placeholder:"FILE" help:"Read the invitation from this file, and not from standard input."`
	// Taken only to be refused, since the parser's own refusal would repeat it.
	Arguments []string `arg:"" optional:"" name:"no-argument" help:"An invitation is never an argument: other users can read a command line."`
}

func (c *joinCommand) Run(ctx context.Context) error {
	if len(c.Arguments) > 0 {
		return errors.New("other users can read a command line, so an invitation is never an argument: run 'join' alone and paste it, or give --file")
	}
	return c.with(ctx, func(client *Client) error { return client.Join(c.File, c.Wait) })
}

type statusCommand struct{ folderFlags }

func (c *statusCommand) Run(ctx context.Context) error { return c.with(ctx, (*Client).Status) }

type membersCommand struct{ folderFlags }

func (c *membersCommand) Run(ctx context.Context) error { return c.with(ctx, (*Client).Members) }

type refreshCommand struct{ folderFlags }

func (*refreshCommand) Help() string { return refreshShows }

func (c *refreshCommand) Run(ctx context.Context) error { return c.with(ctx, (*Client).Refresh) }

type recoveryCodeCommand struct{ folderFlags }

func (c *recoveryCodeCommand) Run(ctx context.Context) error {
	return c.with(ctx, (*Client).RecoveryCode)
}

type dismissCommand struct {
	folderFlags
	Code string `arg:"" help:"The warning's code, as 'status' gives it."`
}

func (c *dismissCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Dismiss(c.Code) })
}

type settingsCommand struct {
	folderFlags
	Pause       bool           `env:"-" xor:"pause" help:"Answer no searches."`
	Resume      bool           `env:"-" xor:"pause" help:"Answer searches again."`
	DailyCap    *int           `env:"-" placeholder:"N" help:"Answer at most this many searches a day."`
	ExpireAfter *expirySeconds `env:"-" placeholder:"TIME" help:"Erase the messages of new conversations after this long, such as 90d, or never."`
}

func (c *settingsCommand) Run(ctx context.Context) error {
	change := SettingsChange{DailyCap: c.DailyCap, ExpireAfterSeconds: (*int)(c.ExpireAfter)}
	if c.Pause || c.Resume {
		change.Paused = &c.Pause
	}
	return c.with(ctx, func(client *Client) error { return client.Settings(change) })
}

type revokeCommand struct {
	folderFlags
	yesFlag
	RecoveryCode bool `env:"-" help:"Read a recovery code from standard input and revoke its pseudonym. This needs no sidecar; the Tor flags apply."`
	torFlags
	patienceFlag
}

func (c *revokeCommand) Run(ctx context.Context) error {
	if c.RecoveryCode {
		return NewConsole(ctx, c.JSON).RevokeByCode(c.route(), c.Yes, time.Duration(c.Patience))
	}
	return c.with(ctx, func(client *Client) error { return client.Revoke(c.Yes) })
}
