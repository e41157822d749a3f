package cli

import (
	"context"
	"errors"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
)

type bridgesCommand struct {
	folderFlags
	Set   bool `env:"-" xor:"change" help:"Replace them with the lines on standard input. Tor restarts."`
	Clear bool `env:"-" xor:"change" help:"Remove them. Tor then connects directly, which the local network can see."`
}

func (c *bridgesCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error {
		bridges, err := c.apply(client)
		if err != nil {
			return err
		}
		return client.show(bridges, func() { client.sayBridges(bridges) })
	})
}

func (c *bridgesCommand) apply(client *Client) (api.Bridges, error) {
	switch {
	case c.Clear:
		return call[api.Bridges](client, put, "/bridges", api.BridgesRequest{})
	case !c.Set:
		return call[api.Bridges](client, get, "/bridges", nil)
	}
	pasted, err := client.input("", "Paste the bridge lines.")
	if err != nil {
		return api.Bridges{}, err
	}
	if strings.TrimSpace(pasted) == "" {
		return api.Bridges{}, errors.New("no lines were given, so nothing was changed: to remove the bridges, use --clear")
	}
	return call[api.Bridges](client, put, "/bridges", api.BridgesRequest{Text: pasted})
}

func (c *Client) sayBridges(bridges api.Bridges) {
	for _, line := range bridges.Lines {
		c.say("%s", line)
	}
	switch {
	case !bridges.Editable:
		c.say("This sidecar runs no tor of its own, so it uses no bridges.")
	case bridges.Configured > 0:
		c.say("The sidecar's settings add %s.", count(bridges.Configured, "bridge"))
	case len(bridges.Lines) == 0:
		c.say("There are no bridges, so Tor connects directly.")
	}
}
