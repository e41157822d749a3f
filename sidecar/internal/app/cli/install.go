package cli

import (
	"context"
	"os"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/install"
)

type installCommand struct {
	Into string `env:"-" placeholder:"DIR" help:"Datashare's folder, if it is not the usual one."`
	JSON bool   `help:"Print one line of JSON."`
}

func (c *installCommand) Run(ctx context.Context) error {
	program, err := os.Executable()
	if err == nil && c.Into == "" {
		c.Into, err = install.FindDatashare()
	}
	if err != nil {
		return err
	}
	result, err := install.Run(ctx, program, c.Into)
	if err != nil {
		return err
	}
	console := NewConsole(ctx, c.JSON)
	return console.show(result, func() {
		console.say("Version %s is installed in %s.", result.Version, result.Folder)
		if !result.Tor {
			console.say("This archive does not include Tor, which the network needs. Install Tor, or ask for one that does.")
		}
		console.say("Start Datashare again, and choose Network in its sidebar.")
	})
}
