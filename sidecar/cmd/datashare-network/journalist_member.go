package main

import (
	"context"
	"errors"
	"time"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
)

type openCommand struct {
	folderFlags
	Print bool `help:"Only print the address, which works once."`
}

func (c *openCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *cli.Client) error { return client.Open(!c.Print && !c.JSON) })
}

type waitFlag struct {
	Wait bool `env:"-" help:"Keep watching until the network has caught up, which can take hours."`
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
	return c.with(ctx, func(client *cli.Client) error { return client.Join(c.File, c.Wait) })
}

type statusCommand struct{ folderFlags }

func (c *statusCommand) Run(ctx context.Context) error { return c.with(ctx, (*cli.Client).Status) }

type membersCommand struct{ folderFlags }

func (c *membersCommand) Run(ctx context.Context) error { return c.with(ctx, (*cli.Client).Members) }

type refreshCommand struct{ folderFlags }

func (c *refreshCommand) Run(ctx context.Context) error { return c.with(ctx, (*cli.Client).Refresh) }

type recoveryCodeCommand struct{ folderFlags }

func (c *recoveryCodeCommand) Run(ctx context.Context) error {
	return c.with(ctx, (*cli.Client).RecoveryCode)
}

type dismissCommand struct {
	folderFlags
	Code string `arg:"" help:"The warning's code, as 'status' gives it."`
}

func (c *dismissCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *cli.Client) error { return client.Dismiss(c.Code) })
}

// expirySeconds is a length of time, or "never".
type expirySeconds int

func (e *expirySeconds) UnmarshalText(text []byte) error {
	var span timeSpan
	if string(text) != "never" && (span.UnmarshalText(text) != nil || time.Duration(span) < time.Second) {
		return errors.New("write a length of time like 30m, 12h or 90d, or never")
	}
	*e = expirySeconds(time.Duration(span) / time.Second)
	return nil
}

type settingsCommand struct {
	folderFlags
	Pause       bool           `env:"-" xor:"pause" help:"Answer no searches."`
	Resume      bool           `env:"-" xor:"pause" help:"Answer searches again."`
	DailyCap    *int           `env:"-" placeholder:"N" help:"Answer at most this many searches a day."`
	ExpireAfter *expirySeconds `env:"-" placeholder:"TIME" help:"Erase the messages of new conversations after this long, such as 90d, or never."`
}

func (c *settingsCommand) Run(ctx context.Context) error {
	change := cli.SettingsChange{DailyCap: c.DailyCap, ExpireAfterSeconds: (*int)(c.ExpireAfter)}
	if c.Pause || c.Resume {
		change.Paused = &c.Pause
	}
	return c.with(ctx, func(client *cli.Client) error { return client.Settings(change) })
}

type patienceFlag struct {
	Patience timeSpan `default:"3m" placeholder:"TIME" help:"How long to wait for Tor and the hub (${default})."`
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
		return cli.NewConsole(ctx, c.JSON).RevokeByCode(c.route(), c.Yes, time.Duration(c.Patience))
	}
	return c.with(ctx, func(client *cli.Client) error { return client.Revoke(c.Yes) })
}

type doctorCommand struct {
	Sidecar sidecarFlags `embed:""`
	patienceFlag
}

func (c *doctorCommand) Run(ctx context.Context, parsed *kong.Context) error {
	return c.Sidecar.Folder.with(ctx, func(client *cli.Client) error {
		return client.Doctor(func() (daemon.Config, error) { return c.Sidecar.config(parsed, client) }, time.Duration(c.Patience))
	})
}
