package cli

import (
	"context"
	"fmt"
	"html"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

type openCommand struct {
	folderFlags
	Print bool `help:"Only print the address, which works once."`
}

func (c *openCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Open(!c.Print && !c.JSON) })
}

// Open prints an address of the page and, with launch, also opens the page in the browser.
func (c *Client) Open(launch bool) error {
	ticket, err := call[api.Ticket](c, post, "/tickets", nil)
	if err != nil {
		return err
	}
	if launch {
		if err := c.launch(); err != nil {
			c.note("The browser could not be started (%v).", err)
		}
		c.note("If no page opens, paste this address into your browser. It works once.")
	}
	return c.show(ticket, func() { c.say("%s", ticket.URL) })
}

// launch hands the browser a private file, because other users can read its command line.
func (c *Client) launch() error {
	ticket, err := call[api.Ticket](c, post, "/tickets", nil)
	if err != nil {
		return err
	}
	path, err := filepath.Abs(filepath.Join(c.Dir, daemon.LauncherFile))
	if err != nil {
		return err
	}
	page := fmt.Appendf(nil, "<!doctype html><title>Datashare Network</title><meta http-equiv=\"refresh\" content=\"0;url=%s\">\n", html.EscapeString(ticket.URL))
	if err := atomicfile.WriteFile(path, page); err != nil {
		return err
	}
	opener := exec.Command("xdg-open", path)
	switch runtime.GOOS {
	case "darwin":
		opener = exec.Command("open", path)
	case "windows":
		opener = exec.Command("rundll32", "url.dll,FileProtocolHandler", path)
	}
	if err := opener.Start(); err != nil {
		return err
	}
	return opener.Process.Release()
}
