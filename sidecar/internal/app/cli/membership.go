package cli

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/alias"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// refusals end a wait for joining. Any other problem may pass.
var refusals = []notice.Code{
	notice.BadInvitation, notice.NotMember, notice.Suspended, notice.SignInRefused, notice.IssuerMisbehaving,
	notice.SignInBroken, notice.SignInPortBusy,
}

// Join reads an invitation and follows the joining: until she is admitted or, with wait, until others see her.
func (c *Client) Join(path string, wait bool) error {
	if _, err := daemon.Find(c.Dir); err != nil {
		return err
	}
	invitation, err := c.input(path, "Paste your invitation.")
	if err != nil {
		return err
	}
	if _, err := call[api.Status](c, post, "/join", api.Join{Invitation: invitation}); err != nil {
		return err
	}
	c.note("Joining. The sidecar carries on if you stop watching.")
	var refusal error
	progress, told := c.progress(), map[string]bool{}
	tellOnce := func(text string) {
		if !told[text] {
			told[text] = true
			progress.end()
			c.note("%s", text)
		}
	}
	status, err := watch(c, "/status", func(status api.Status) bool {
		if status.Tor.Problem != "" {
			tellOnce("Tor: " + status.Tor.Problem)
		}
		if status.Tor.State == tor.Starting {
			progress.show("Connecting to Tor", status.Tor.Progress, 100)
			return false
		}
		progress.end()
		for _, notice := range status.Problems {
			if slices.Contains(refusals, notice.Code) {
				refusal = errors.New(notice.Detail)
				return true
			}
			tellOnce(notice.Detail)
		}
		if page := status.Membership.SignInURL; page != "" {
			tellOnce("Open this address in your browser to sign in: " + page)
			return false
		}
		return status.Membership.Nym != "" && (!wait || status.Membership.State != "waiting")
	})
	if progress.end(); err != nil || refusal != nil {
		return errors.Join(err, refusal)
	}
	return c.show(status, func() {
		c.printStatus(status)
		c.say("")
		c.say("Next, run 'datashare-network recovery-code' and keep the code away from this computer.")
	})
}

func (c *Client) RecoveryCode() error {
	code, err := call[api.RecoveryCode](c, get, "/recovery-code", nil)
	if err != nil {
		return err
	}
	return c.show(code, func() {
		c.say("%s", code.Code)
		c.note("Keep this away from this computer. It can revoke your pseudonym ('revoke --recovery-code'), and whoever finds it can tell which is yours.")
	})
}

const revocationWarning = "Nobody will be able to search or write to this pseudonym again, and that cannot be undone."

// Revoke ends the sidecar's own pseudonym.
func (c *Client) Revoke(yes bool) error {
	if err := c.Confirm(yes, revocationWarning); err != nil {
		return err
	}
	status, err := call[api.Status](c, post, "/revocation", nil)
	if err != nil {
		return err
	}
	return c.show(status, func() { c.say("Revoking. Keep the sidecar running until its status says \"revoked\".") })
}

// RevokeByCode needs no sidecar and no vault, and leaves nothing on the machine.
func (c *Console) RevokeByCode(route daemon.Route, yes bool, patience time.Duration) error {
	text, err := c.input("", "Type or paste the recovery code.")
	if err != nil {
		return err
	}
	code, err := wire.ParseRecoveryCode(text)
	if err != nil {
		return err
	}
	nym := wire.Identity{Key: code.Key, Recovery: code.Secret.Commitment()}.Nym()
	revoked := journalist.Member{Nym: nym.String(), Alias: alias.Of(nym), RevokedBecause: "owner"}
	if err := c.Confirm(yes, "The code is that of "+revoked.Alias+". "+revocationWarning); err != nil {
		return err
	}
	if err := c.postRevocation(code, route, patience); err != nil {
		return err
	}
	return c.show(revoked, func() {
		c.say("The hub has taken the revocation of %s. Others see it when they next read the hub.", revoked.Alias)
		c.say("Also ask your organisation to sign the lost computer out, so that it gets no more searches.")
	})
}

func (c *Console) postRevocation(code wire.RecoveryCode, route daemon.Route, patience time.Duration) error {
	dir, err := os.MkdirTemp("", "tor-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	link, err := route.Connect(dir, slog.New(slog.DiscardHandler))
	if err != nil {
		return err
	}
	defer link.Close()
	if err := link.CanReach(code.Hub); err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(c.ctx, patience)
	defer cancel()
	c.note("Reaching the hub...")
	if err := link.Wait(ctx); err != nil {
		return fmt.Errorf("nothing was revoked: %w", err)
	}
	hub := netclient.Hub{Client: &netclient.Client{Transport: link.Transport}, Address: code.Hub}
	for {
		switch err := hub.Revoke(ctx, wire.RevokeOwn(code.Key, code.Secret)); {
		case err == nil:
			return nil
		case wire.CodeOf(err) == wire.CodeNotFound:
			return errors.New("the hub has not seen this pseudonym, so nothing was revoked. If you joined within the last day, try again later; and tell your organisation")
		case !errors.Is(err, netclient.ErrUnreachable) && wire.CodeOf(err) != wire.CodeBusy:
			return fmt.Errorf("the hub refused the revocation (%w): ask your organisation to revoke the pseudonym", err)
		}
		select {
		case <-ctx.Done():
			return errors.Join(errors.New("the hub could not be reached, so the pseudonym may not be revoked: try again, or ask your organisation to revoke it"), c.ctx.Err())
		case <-time.After(2 * time.Second):
		}
	}
}
