package cli

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
)

type folderFlags struct {
	DataDir string `help:"The sidecar's data folder. The default is datashare-network in your configuration folder (on Windows, the local AppData)." placeholder:"DIR"`
	JSON    bool   `help:"Print one line of JSON."`
}

func (f folderFlags) client(ctx context.Context) (client *Client, err error) {
	client = &Client{Console: NewConsole(ctx, f.JSON), Dir: f.DataDir}
	if client.Dir == "" {
		client.Dir, err = daemon.DefaultDir()
	}
	return client, err
}

// with runs a command against the folder's sidecar.
func (f folderFlags) with(ctx context.Context, command func(*Client) error) error {
	client, err := f.client(ctx)
	if err != nil {
		return err
	}
	return command(client)
}

type yesFlag struct {
	Yes bool `env:"-" help:"Go ahead without asking."`
}

type waitFlag struct {
	Wait bool `env:"-" help:"Keep watching until the network has caught up, which can take hours."`
}

type patienceFlag struct {
	Patience Span `default:"3m" placeholder:"TIME" help:"How long to wait for Tor and the hub (${default})."`
}
