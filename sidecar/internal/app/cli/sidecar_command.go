package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime/debug"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

type torFlags struct {
	Tor       string   `help:"The tor program. The default is the one beside this program, or on PATH." placeholder:"PROGRAM"`
	Socks     string   `help:"Use a tor that is running, such as Tor Browser's at 127.0.0.1:9150." placeholder:"ADDRESS"`
	Bridge    []string `sep:"none" help:"A bridge line. Repeatable. Other users can read a command line, so prefer --config." placeholder:"LINE"`
	Transport []string `sep:"none" help:"A pluggable transport, such as 'obfs4 exec /usr/bin/lyrebird'. The usual ones are found without this. Repeatable." placeholder:"LINE"`
	TorConfig string   `help:"A file of further torrc lines." placeholder:"FILE"`
	NoTor     bool     `help:"Use no Tor, and so reach only a network on this computer."`
}

func (f torFlags) route() daemon.Route {
	return daemon.Route{NoTor: f.NoTor, Tor: tor.Config{
		Program: f.Tor, SOCKS: f.Socks, Bridges: f.Bridge, Transports: f.Transport, ExtraConfig: f.TorConfig,
	}}
}

// sidecarFlags describe a sidecar, to run or to examine.
type sidecarFlags struct {
	Folder folderFlags `embed:""`
	Source sourceFlags `embed:""`
	Unlock unlockFlags `embed:""`
	Tor    torFlags    `embed:""`
}

func (f sidecarFlags) config(parsed *kong.Context, client *Client) (config daemon.Config, err error) {
	config = daemon.Config{Dir: client.Dir, Source: f.Source.Source, Route: f.Tor.route(), Version: Version(parsed)}
	if config.SourceOptions, err = f.Source.options(parsed); err == nil {
		config.Unlock, err = f.Unlock.open(client)
	}
	return config, err
}

type sidecarCommand struct {
	Sidecar       sidecarFlags `embed:""`
	Listen        string       `default:"127.0.0.1:0" help:"A loopback address for the API and the page. Port 0 is a free one." placeholder:"HOST:PORT"`
	ExitWithStdin bool         `env:"-" help:"Stop when standard input closes, for a program that starts the sidecar."`
	HoldTor       bool         `help:"Start Tor only once you join, so that you can add bridges first."`
	Verbose       bool         `help:"Also log each failed attempt to reach the network. The times show when you were online."`
}

func (c *sidecarCommand) Run(ctx context.Context, parsed *kong.Context) error {
	ctx, stop := UntilHangUp(ctx)
	defer stop()
	client, err := c.Sidecar.Folder.client(ctx)
	if err != nil {
		return err
	}
	config, err := c.Sidecar.config(parsed, client)
	if err != nil {
		return err
	}
	config.Listen, config.Log = c.Listen, NewLog(c.Verbose)
	config.Route.HoldTor = c.HoldTor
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
