// Command datashare-network is a journalist's sidecar and its client, the hub, the issuer, and their tools.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/admin"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/demo"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/measure"
)

// version is set by scripts/package.
var version = "dev"

type commandLine struct {
	Journalist cli.Commands     `embed:"" group:"For journalists"`
	Operator   admin.Commands   `embed:"" group:"For operators"`
	Demo       demo.Command     `cmd:"" group:"Trying and measuring" help:"Run a whole network on this computer, without Tor."`
	Measure    measure.Commands `embed:"" group:"Trying and measuring"`

	Config  kong.ConfigFlag  `help:"Read settings from this JSON file." placeholder:"FILE" env:"DATASHARE_NETWORK_CONFIG"`
	Version kong.VersionFlag `help:"Print the version." env:"-"`
}

// interrupted is the status that shells give a command ended by Ctrl-C.
const interrupted = 130

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	command := kong.Parse(&commandLine{},
		kong.Name("datashare-network"),
		kong.Description("Search other journalists' documents by name, and talk about sharing, in private."),
		kong.Vars{"version": version},
		kong.DefaultEnvars("DATASHARE_NETWORK"),
		kong.Configuration(cli.LoadSettings),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}),
		kong.BindTo(ctx, (*context.Context)(nil)),
	)
	switch err := command.Run(); {
	case err == nil:
		return 0
	case ctx.Err() != nil && errors.Is(err, context.Canceled):
		return interrupted
	default:
		fmt.Fprintln(os.Stderr, "datashare-network:", cli.Plain(strings.ReplaceAll(err.Error(), "\n", "; ")))
		return 1
	}
}
