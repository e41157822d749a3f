package main

import (
	"context"
	"errors"
	"net/url"
	"strings"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/cli"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

// A flag that is a choice for one command, and not a setting, carries env:"-". See settings.go.

type journalistCommands struct {
	Sidecar       sidecarCommand       `cmd:"" help:"Run your sidecar, which the other commands talk to."`
	Open          openCommand          `cmd:"" help:"Open the sidecar's page in your browser."`
	Join          joinCommand          `cmd:"" help:"Join a network with an invitation."`
	Status        statusCommand        `cmd:"" help:"Show your membership, searches left and any problems."`
	Catalog       catalogCommand       `cmd:"" help:"List the projects, tags and folders that you can share."`
	Preview       previewCommand       `cmd:"" help:"See what a selection would expose. Nothing leaves this computer."`
	Publish       publishCommand       `cmd:"" help:"Make a selection searchable, in place of the last."`
	Publication   publicationCommand   `cmd:"" help:"Show what you share, and whether it is up to date."`
	Withdraw      withdrawCommand      `cmd:"" help:"Stop sharing, at once."`
	Search        searchCommand        `cmd:"" help:"Search the other journalists' documents by name."`
	Results       resultsCommand       `cmd:"" help:"List your searches, or show or erase one."`
	Members       membersCommand       `cmd:"" help:"List the other pseudonyms."`
	Conversations conversationCommands `cmd:"" help:"Read and write messages."`
	Settings      settingsCommand      `cmd:"" help:"Pause or cap your answers, and set how long messages are kept."`
	Refresh       refreshCommand       `cmd:"" help:"Fetch extra searches that you were granted, or try again after a refusal."`
	Dismiss       dismissCommand       `cmd:"" help:"Dismiss a warning that you have read."`
	RecoveryCode  recoveryCodeCommand  `cmd:"" help:"Print the code that revokes your pseudonym if this computer is lost."`
	Revoke        revokeCommand        `cmd:"" help:"End your pseudonym for good."`
	Doctor        doctorCommand        `cmd:"" help:"Check the index, Tor, the hub, the clock and the vault."`
	Vault         vaultCommands        `cmd:"" help:"Back up, restore, relock or wipe the vault. Stop the sidecar first."`
	Keys          keysCommand          `cmd:"" help:"Print the match key of each name on standard input."`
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

// with runs a command against the folder's sidecar.
func (f folderFlags) with(ctx context.Context, command func(*cli.Client) error) error {
	client, err := f.client(ctx)
	if err != nil {
		return err
	}
	return command(client)
}

type yesFlag struct {
	Yes bool `env:"-" help:"Go ahead without asking."`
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
		f.AskPassphrase = client.Interactive()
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
