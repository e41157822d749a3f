package demo

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Command runs the demo. It takes no setting from the environment: its folder must never be a real sidecar's by accident.
type Command struct {
	Journalist []string      `env:"-" sep:"none" placeholder:"NAME=SOURCE" help:"A member who shares all of a source file or of http://HOST:PORT/INDEX. Repeatable. The default is a fictional sample."`
	Unjoined   []string      `env:"-" sep:"none" placeholder:"NAME=SOURCE" help:"A journalist who has an invitation and has yet to join. Repeatable."`
	DataDir    string        `env:"-" placeholder:"DIR" help:"Keep the network here, to carry on later. The default is a temporary folder."`
	Delivery   wire.Delivery `env:"-" enum:"pooled,pairwise,pir" default:"pooled" help:"How conversations are hidden: ${enum}."`
	Scheme     token.Scheme  `env:"-" enum:",rsa,abe" default:"" placeholder:"SCHEME" help:"The blind signatures of a new network: rsa (the default), or abe, which starts faster."`
	JSON       bool          `env:"-" help:"Run no search, and print one line of JSON when the network is ready."`
	Verbose    bool          `env:"-" help:"Log each failed request."`
}

func (c *Command) people() (people []Person, err error) {
	for i, given := range slices.Concat(c.Journalist, c.Unjoined) {
		name, source, complete := strings.Cut(given, "=")
		if !complete {
			return nil, errors.New("write each journalist as NAME=SOURCE, such as ada=documents.jsonl")
		}
		if cli.HasPassword(source) {
			return nil, errors.New("other users can read a command line, so a source takes no password here: use 'sidecar' for a protected index")
		}
		people = append(people, Person{Name: name, Source: source, Unjoined: i >= len(c.Journalist)})
	}
	return people, nil
}

func (c *Command) Run(ctx context.Context, parsed *kong.Context) error {
	ctx, stop := cli.UntilHangUp(ctx)
	defer stop()
	people, err := c.people()
	if err != nil {
		return err
	}
	console := cli.NewConsole(ctx, c.JSON)
	if !c.JSON {
		fmt.Fprintln(os.Stderr, "Starting a hub, an issuer and the journalists' sidecars on this computer, without Tor...")
	}
	running, err := Start(ctx, Config{Dir: c.DataDir, Delivery: c.Delivery, Scheme: c.Scheme, People: people, Version: cli.Version(parsed), Log: cli.NewLog(c.Verbose)})
	if err != nil {
		return err
	}
	if c.JSON {
		err = console.PrintJSON(running)
	} else {
		err = tour(console, running, len(people) == 0)
	}
	if err == nil {
		err = running.Wait()
	}
	return errors.Join(err, running.Close())
}

func tour(console *cli.Console, running *Demo, sample bool) error {
	first := running.Journalists[0]
	if sample {
		fmt.Printf("\nThe three journalists, their documents and every name in them are fictional.\n"+
			"%s searches the others' documents. They do not learn the names, or who asked.\n\n", first.Name)
		if err := (&cli.Client{Console: console, Dir: first.Dir}).Search(SampleSearch, true); err != nil {
			return err
		}
	}
	fmt.Println("\nEach journalist's page (an address opens once):")
	for _, j := range running.Journalists {
		fmt.Printf("  %-8s %s\n", j.Name, j.Page)
		if j.Invitation != "" {
			fmt.Printf("  %-8s joins with %s\n", "", j.Invitation)
		}
	}
	fmt.Printf("\nThe command line works too, and 'open' gives a new address:\n  datashare-network status --data-dir %q\n\nCtrl-C stops the demo.\n", first.Dir)
	return nil
}
