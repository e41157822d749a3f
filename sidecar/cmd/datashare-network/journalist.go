package main

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/vault"
)

// A flag that is a choice for one command, and not a setting, carries env:"-". See settings.go.

type journalistCommands struct {
	Sidecar sidecarCommand `cmd:"" help:"Run your sidecar, which the other commands talk to."`
	Keys    keysCommand    `cmd:"" help:"Print the match key of each name on standard input."`
}

type folderFlags struct {
	DataDir string `help:"The sidecar's data folder. The default is datashare-network in your configuration folder." placeholder:"DIR"`
	JSON    bool   `help:"Print one line of JSON."`
}

func (f folderFlags) client(ctx context.Context) (client *cli.Client, err error) {
	client = &cli.Client{Console: cli.NewConsole(ctx, f.JSON), Dir: f.DataDir}
	if client.Dir == "" {
		client.Dir, err = daemon.DefaultDir()
	}
	return client, err
}

type unlockFlags struct {
	KeyFile        string `help:"The vault's key is in this file, which is made if both are new. The default is the system keyring." placeholder:"FILE"`
	PassphraseFile string `help:"The vault's passphrase is in this file." placeholder:"FILE"`
	AskPassphrase  bool   `help:"Ask for the vault's passphrase."`
}

func (f unlockFlags) unlock(console *cli.Console, what string, fresh bool) (unlock vault.Unlock, err error) {
	passphrase := f.PassphraseFile != "" || f.AskPassphrase
	if (passphrase && f.KeyFile != "") || (f.PassphraseFile != "" && f.AskPassphrase) {
		return unlock, errors.New("a key file, a passphrase file and a typed passphrase exclude each other: give one")
	}
	if unlock.KeyFile = f.KeyFile; passphrase {
		unlock.Passphrase, err = console.Passphrase(f.PassphraseFile, what, fresh)
	}
	return unlock, err
}

// open asks for the passphrase of a vault that has one, unless it is given.
func (f unlockFlags) open(client *cli.Client) (vault.Unlock, error) {
	if method, err := vault.LockedWith(client.Dir); err == nil && method == vault.Passphrase && f == (unlockFlags{}) {
		f.AskPassphrase = true
	}
	return f.unlock(client.Console, "The vault's passphrase", !vault.Exists(client.Dir))
}

type torFlags struct {
	Tor       string   `help:"The tor program. The default is the one beside this program, or on PATH." placeholder:"PROGRAM"`
	Socks     string   `help:"Use a tor that is running, such as Tor Browser's at 127.0.0.1:9150." placeholder:"ADDRESS"`
	Bridge    []string `sep:"none" help:"A bridge line. Repeatable. Other users can read a command line, so prefer --config." placeholder:"LINE"`
	Transport []string `sep:"none" help:"A pluggable transport, such as 'obfs4 exec /usr/bin/lyrebird'. Repeatable." placeholder:"LINE"`
	TorConfig string   `help:"A file of further torrc lines." placeholder:"FILE"`
	NoTor     bool     `help:"Use no Tor, and so reach only a network on this computer."`
}

func (f torFlags) route() daemon.Route {
	return daemon.Route{NoTor: f.NoTor, Tor: tor.Config{
		Program: f.Tor, SOCKS: f.Socks, Bridges: f.Bridge, Transports: f.Transport, ExtraConfig: f.TorConfig,
	}}
}

type sourceFlags struct {
	Source             string `help:"Your documents: Datashare's search server, http(s)://[USER@]HOST:PORT[/INDEX], or a JSON Lines file. Only the environment or --config may add :PASSWORD." placeholder:"LOCATION"`
	SourcePasswordFile string `help:"A file with the password of the source's user." placeholder:"FILE"`
	SourceCAFile       string `name:"source-ca-file" help:"The certificates to trust for the source, in PEM." placeholder:"FILE"`
}

func (f sourceFlags) options(parsed *kong.Context) (options corpus.Options, err error) {
	if onCommandLine(parsed, "source") && hasPassword(f.Source) {
		return options, errors.New("other users can read a command line, so --source takes no password: set DATASHARE_NETWORK_SOURCE, or give --source-password-file")
	}
	if options.CAFile = f.SourceCAFile; f.SourcePasswordFile == "" {
		return options, nil
	}
	address, err := url.Parse(f.Source)
	if err != nil || address.User.Username() == "" {
		return options, errors.New("--source-password-file needs a user: write the source as https://USER@HOST:PORT")
	}
	password, err := cli.ReadFile(f.SourcePasswordFile)
	options.Username, options.Password = address.User.Username(), strings.TrimRight(password, "\n")
	return options, err
}

// hasPassword goes by the text alone, since a password with a slash or a hash in it does not parse.
func hasPassword(location string) bool {
	_, rest, isAddress := strings.Cut(location, "://")
	return isAddress && strings.Contains(rest[:max(strings.LastIndex(rest, "@"), 0)], ":")
}

// sidecarFlags describe a sidecar, to run or to examine.
type sidecarFlags struct {
	Folder folderFlags `embed:""`
	Source sourceFlags `embed:""`
	Unlock unlockFlags `embed:""`
	Tor    torFlags    `embed:""`
}

func (f sidecarFlags) config(parsed *kong.Context, client *cli.Client) (config daemon.Config, err error) {
	config = daemon.Config{Dir: client.Dir, Source: f.Source.Source, Route: f.Tor.route(), Version: version}
	if config.SourceOptions, err = f.Source.options(parsed); err == nil {
		config.Unlock, err = f.Unlock.open(client)
	}
	return config, err
}

type keysCommand struct{}

func (keysCommand) Run(ctx context.Context) error { return cli.NewConsole(ctx, false).Keys() }
