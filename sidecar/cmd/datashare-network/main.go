// Command datashare-network is a journalist's sidecar and its client, the hub, the issuer, and their tools.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/alecthomas/kong"
)

// version is set by scripts/package.
var version = "dev"

type commandLine struct {
	Journalist journalistCommands `embed:"" group:"For journalists"`
	Hub        hubCommands        `embed:"" group:"For operators"`
	Operator   operatorCommands   `embed:"" group:"For operators"`
	Demo       demoCommands       `embed:"" group:"Trying and measuring"`
	Measure    measureCommands    `embed:"" group:"Trying and measuring"`

	Config  kong.ConfigFlag  `help:"Read settings from this JSON file." placeholder:"FILE" env:"DATASHARE_NETWORK_CONFIG"`
	Version kong.VersionFlag `help:"Print the version." env:"-"`
}

func main() { os.Exit(run()) }

func run() int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	command := kong.Parse(&commandLine{},
		kong.Name("datashare-network"),
		kong.Description("Search other journalists' documents by name, and talk about sharing, in private."),
		kong.Vars{"version": version},
		kong.DefaultEnvars("DATASHARE_NETWORK"),
		kong.Configuration(kong.JSON),
		kong.ConfigureHelp(kong.HelpOptions{Compact: true, NoExpandSubcommands: true}),
		kong.BindTo(ctx, (*context.Context)(nil)),
	)
	if err := command.Run(); err != nil {
		fmt.Fprintln(os.Stderr, "datashare-network:", err)
		return 1
	}
	return 0
}
