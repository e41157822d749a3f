package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
)

type sidecarCommand struct {
	Sidecar       sidecarFlags `embed:""`
	Listen        string       `default:"127.0.0.1:0" help:"A loopback address for the API and the page. Port 0 is a free one." placeholder:"HOST:PORT"`
	ExitWithStdin bool         `env:"-" help:"Stop when standard input closes, for a program that starts the sidecar."`
	Verbose       bool         `help:"Also log each failed attempt to reach the network. The times show when you were online."`
}

func newLog(verbose bool) *slog.Logger {
	level := slog.LevelWarn
	if verbose {
		level = slog.LevelDebug
	}
	return slog.New(slog.NewTextHandler(os.Stderr, &slog.HandlerOptions{Level: level}))
}

// untilHangUp also ends the context when the terminal closes, so that the folder is left tidy.
func untilHangUp(ctx context.Context) (context.Context, context.CancelFunc) {
	if signal.Ignored(syscall.SIGHUP) {
		return context.WithCancel(ctx)
	}
	return signal.NotifyContext(ctx, syscall.SIGHUP)
}

func (c *sidecarCommand) Run(ctx context.Context, parsed *kong.Context) error {
	ctx, stop := untilHangUp(ctx)
	defer stop()
	client, err := c.Sidecar.Folder.client(ctx)
	if err != nil {
		return err
	}
	config, err := c.Sidecar.config(parsed, client)
	if err != nil {
		return err
	}
	config.Listen, config.Log = c.Listen, newLog(c.Verbose)
	_ = os.Unsetenv("DATASHARE_NETWORK_SOURCE") // tor and its transports have no use for the password
	if c.ExitWithStdin {
		go func() {
			_, _ = io.Copy(io.Discard, os.Stdin)
			stop()
		}()
	}
	daemon.LimitMemory()
	sidecar, err := daemon.Open(ctx, config)
	if err != nil {
		return err
	}
	debug.FreeOSMemory() // a passphrase's hash takes a lot, once
	if client.JSON {
		err = client.PrintJSON(sidecar.Address)
	} else {
		fmt.Printf("The sidecar is running at %s, with its data in %s.\n", sidecar.URL, config.Dir)
		fmt.Println("In another terminal, run 'datashare-network open' for its page, or 'datashare-network status'. Ctrl-C stops it.")
		if sidecar.API.Tor().State == api.TorOff {
			fmt.Println("Tor is off, so only a network on this computer can be reached.")
		}
	}
	if err == nil {
		err = sidecar.Run(ctx)
	}
	return errors.Join(err, sidecar.Close())
}
