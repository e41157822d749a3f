package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/alecthomas/kong"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
)

type doctorCommand struct {
	Sidecar sidecarFlags `embed:""`
	patienceFlag
}

func (c *doctorCommand) Run(ctx context.Context, parsed *kong.Context) error {
	return c.Sidecar.Folder.with(ctx, func(client *Client) error {
		return client.Doctor(func() (daemon.Config, error) { return c.Sidecar.config(parsed, client) }, time.Duration(c.Patience))
	})
}

// Doctor asks the running sidecar or, with none, examines the one that describe returns. It fails if any check does.
func (c *Client) Doctor(describe func() (daemon.Config, error), patience time.Duration) error {
	running := api.Check{Name: "sidecar", State: api.CheckOK, Code: "sidecar_running", Detail: "Running."}
	found, err := call[api.Checks](c, post, "/checks", nil)
	if errors.Is(err, daemon.ErrNotRunning) {
		running.State, running.Code = api.CheckWarning, "sidecar_stopped"
		running.Detail = "Not running, so nothing is sent or answered. The other checks go by this command's settings."
		var config daemon.Config
		if config, err = describe(); err == nil {
			c.note("Checking. Starting Tor can take a minute or two...")
			found.Checks, err = daemon.Diagnose(c.ctx, config, patience), c.ctx.Err()
		}
	}
	if err != nil {
		return err
	}
	found.Checks = append([]api.Check{running}, found.Checks...)
	var rows [][]string
	failed := 0
	for _, check := range found.Checks {
		if rows = append(rows, row(check.Name, check.State, check.Detail)); check.State == api.CheckFailed {
			failed++
		}
	}
	if err := c.show(found, func() { c.table(rows) }); err != nil || failed == 0 {
		return err
	}
	return fmt.Errorf("%s failed", count(failed, "check"))
}
