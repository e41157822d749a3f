package daemon

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

var hubAnswers = aboutHub.ok("hub_ok", "The hub answers.")

// diagnose goes by what the running sidecar has seen, and so shows the hub nothing.
func (s *Sidecar) diagnose(ctx context.Context) []api.Check {
	hub := checkStanding(s.Journalist, s.link)
	if hub.State == "" {
		hub = aboutHub.warning("hub_not_reached",
			"The hub has not been reached since the sidecar started. Try again in a while.")
		status, err := s.Journalist.Status()
		if err == nil && status.Sync.Hub == "reachable" {
			hub = hubAnswers
		}
	}
	epoch := s.Journalist.Epoch()
	return []api.Check{
		checkSource(ctx, s.source), checkTor(ctx, bridgeKeeper{s.vault, s.link}, epoch), hub,
		checkClock(epoch, s.Journalist.ClockOffset(), time.Now()), checkVault(s.vault, s.dir),
	}
}

// Diagnose examines a sidecar that is not running. It creates no vault, and asks the hub only for
// its public manifests. Tor and the hub each get so much patience.
func Diagnose(ctx context.Context, config Config, patience time.Duration) []api.Check {
	config.Log = server.OrDiscard(config.Log)
	source, err := config.openSource()
	index := checkSource(ctx, source)
	if err != nil {
		index = aboutIndex.failedBy("source_failed", err)
	}
	return append([]api.Check{index}, diagnoseMember(ctx, config, patience)...)
}

// diagnoseMember checks Tor, the hub, the clock and the vault.
func diagnoseMember(ctx context.Context, config Config, patience time.Duration) []api.Check {
	store, err := OpenExistingVault(config.Dir, config.Unlock)
	if err != nil {
		return []api.Check{
			aboutTor.awaits(aboutVault), aboutHub.awaits(aboutVault), aboutClock.awaits(aboutVault), vaultFailure(err),
		}
	}
	defer store.Close()
	link, err := config.connect(store)
	if err != nil {
		return []api.Check{
			aboutTor.failedBy(tor.CodeFailed, err), aboutHub.awaits(aboutTor), aboutClock.awaits(aboutTor),
			checkVault(store, config.Dir),
		}
	}
	defer link.Close()
	keeper := bridgeKeeper{store, link}
	member, err := config.openJournalist(ctx, store, link)
	if err != nil {
		return []api.Check{
			checkTor(ctx, keeper, nil), aboutHub.awaits(aboutVault), aboutClock.awaits(aboutVault), vaultFailure(err),
		}
	}
	bootstrap, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	_ = link.Wait(bootstrap) // its status says why not
	hub, offset := checkStanding(member, link), member.ClockOffset()
	if hub.State == "" {
		hub, offset = askHub(ctx, member, link, patience)
	}
	return []api.Check{
		checkTor(ctx, keeper, member.Epoch()), hub, checkClock(member.Epoch(), offset, time.Now()),
		checkVault(store, config.Dir),
	}
}

func (s subject) awaits(cause subject) api.Check {
	name := map[subject]string{aboutVault: "the vault", aboutTor: "Tor"}[cause]
	return with(s.warning("not_checked", "Not checked: mend "+name+" first."), "cause", cause)
}

// OpenExistingVault is vault.Open for the commands that must not create one.
func OpenExistingVault(dir string, unlock vault.Unlock) (*vault.Vault, error) {
	if !vault.Exists(dir) {
		return nil, fmt.Errorf("%w in %s: give the right --data-dir, or create one with 'datashare-network sidecar'", vault.ErrNotFound, dir)
	}
	return vault.Open(dir, unlock)
}

// dated notes how far the last answer's Date header was from this machine's clock.
type dated struct {
	http.RoundTripper
	offset time.Duration
}

func (d *dated) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := d.RoundTripper.RoundTrip(request)
	if err == nil {
		if date, err := http.ParseTime(response.Header.Get("Date")); err == nil {
			d.offset = time.Until(date)
		}
	}
	return response, err
}

func askHub(ctx context.Context, member *journalist.Journalist, link *Link, patience time.Duration) (api.Check, time.Duration) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	transport := &dated{link.Transport, member.ClockOffset()}
	_, err := netclient.Hub{Client: &netclient.Client{Transport: transport}, Address: member.Epoch().Hub}.Manifests(ctx)
	switch {
	case errors.Is(err, netclient.ErrUnreachable):
		return aboutHub.failed("hub_unreachable",
			"The hub cannot be reached. Check your connection and Tor, then ask your organisation."), transport.offset
	case err != nil:
		return aboutHub.failed("hub_misbehaving",
			"The hub answers, but not as it should. Tell your organisation."), transport.offset
	}
	return hubAnswers, transport.offset
}
