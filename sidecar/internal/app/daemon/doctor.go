package daemon

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// clockSlack is the least clock error worth a warning.
const clockSlack = 5 * time.Minute

func finding(name, state, format string, arguments ...any) api.Check {
	return api.Check{Name: name, State: state, Detail: fmt.Sprintf(format, arguments...)}
}

func failure(name string, err error) api.Check {
	return finding(name, api.CheckFailed, "%s", share.Sentence(err))
}

// diagnose goes by what the running sidecar has seen, and so shows the hub nothing.
func (s *Sidecar) diagnose(ctx context.Context) []api.Check {
	hub := checkStanding(s.Journalist, s.link)
	if hub.State == "" {
		hub = finding("hub", api.CheckWarning, "The hub has not been reached since the sidecar started. Try again in a while.")
		if status, err := s.Journalist.Status(); err == nil && status.Sync.Hub == "reachable" {
			hub = finding("hub", api.CheckOK, "The hub answers.")
		}
	}
	return []api.Check{
		checkSource(ctx, s.source), checkTor(s.link, s.Journalist.Epoch()), hub,
		checkClock(s.Journalist.Epoch(), s.Journalist.ClockOffset(), time.Now()), checkVault(s.vault),
	}
}

// Diagnose examines a sidecar that is not running. It creates no vault, and asks the hub only for
// its public manifests. Tor and the hub each get so much patience.
func Diagnose(ctx context.Context, config Config, patience time.Duration) []api.Check {
	config.Log = server.OrDiscard(config.Log)
	source, err := config.openSource()
	index := checkSource(ctx, source)
	if err != nil {
		index = failure("index", err)
	}
	unchecked := func(name, cause string) api.Check {
		return finding(name, api.CheckWarning, "Not checked: mend %s first.", cause)
	}

	store, err := OpenExistingVault(config.Dir, config.Unlock)
	if err != nil {
		const cause = "the vault"
		return []api.Check{index, unchecked("tor", cause), unchecked("hub", cause), unchecked("clock", cause), failure("vault", err)}
	}
	defer store.Close()
	link, err := config.Route.Connect(filepath.Join(config.Dir, torFolder), config.Log)
	if err != nil {
		return []api.Check{index, failure("tor", err), unchecked("hub", "Tor"), unchecked("clock", "Tor"), checkVault(store)}
	}
	defer link.Close()
	member, err := config.openJournalist(ctx, store, link)
	if err != nil {
		return []api.Check{index, checkTor(link, nil), unchecked("hub", "the vault"), unchecked("clock", "the vault"), failure("vault", err)}
	}

	bootstrap, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	_ = link.Wait(bootstrap) // its status says why not
	hub, offset := checkStanding(member, link), member.ClockOffset()
	if hub.State == "" {
		hub, offset = askHub(ctx, member, link, patience)
	}
	return []api.Check{index, checkTor(link, member.Epoch()), hub, checkClock(member.Epoch(), offset, time.Now()), checkVault(store)}
}

// OpenExistingVault is vault.Open for the commands that must not create one.
func OpenExistingVault(dir string, unlock vault.Unlock) (*vault.Vault, error) {
	if !vault.Exists(dir) {
		return nil, fmt.Errorf("%w in %s: give the right --data-dir, or create one with 'datashare-network sidecar'", vault.ErrNotFound, dir)
	}
	return vault.Open(dir, unlock)
}

func checkSource(ctx context.Context, source corpus.Source) api.Check {
	if source == nil {
		return finding("index", api.CheckWarning, "No source is set, so you can search but not share. Give --source.")
	}
	description, err := source.Check(ctx)
	if err != nil {
		return failure("index", err)
	}
	return finding("index", api.CheckOK, "%s", description)
}

func checkVault(store *vault.Vault) api.Check {
	if err := store.Check(); err != nil {
		return failure("vault", err)
	}
	return finding("vault", api.CheckOK, "Every page is intact.")
}

func checkTor(link *Link, epoch *wire.Epoch) api.Check {
	switch status := link.Status(); {
	case status.State == api.TorOff && epoch != nil && link.CanReach(epoch.Hub) == nil:
		return finding("tor", api.CheckOK, "Off, and not needed: the network is on this computer.")
	case status.State == api.TorOff:
		return finding("tor", api.CheckWarning, "Off, so only a network on this computer can be reached. Install tor, or give --socks.")
	case status.State == tor.Down:
		return finding("tor", api.CheckFailed, "Down. %s", status.Problem)
	case status.State == tor.Starting:
		return finding("tor", api.CheckFailed, "Not ready: it has started to %d%%. If it stays there, check the connection or give --bridge. %s", status.Progress, status.Problem)
	case status.Problem != "":
		return finding("tor", api.CheckWarning, "%s", status.Problem)
	}
	return finding("tor", api.CheckOK, "Ready.")
}

// checkStanding reports what is known to be wrong between this member and her network. Its State is empty if nothing is.
func checkStanding(member *journalist.Journalist, link *Link) api.Check {
	status, err := member.Status()
	if err != nil {
		return failure("hub", err)
	}
	if epoch := member.Epoch(); epoch != nil {
		if err := link.CanReach(epoch.Hub); err != nil {
			return failure("hub", err)
		}
	}
	// The first two have checks of their own; the rest are no fault of the network.
	elsewhere := []notice.Code{notice.ClockWrong, notice.StorageFailing, notice.CapReached, notice.TokensLost, notice.MissedHistory}
	var advice []string
	for _, notice := range status.Problems {
		if !slices.Contains(elsewhere, notice.Code) {
			advice = append(advice, notice.Detail)
		}
	}
	switch state := status.Membership.State; {
	case len(advice) > 0:
		return finding("hub", api.CheckFailed, "%s", strings.Join(advice, " "))
	case state == "revoked":
		return finding("hub", api.CheckFailed, "This pseudonym is revoked. Wipe this installation and join again with a new invitation.")
	case member.Epoch() == nil:
		return finding("hub", api.CheckWarning, "You have not joined a network. Run 'datashare-network join' while the sidecar is running.")
	}
	return api.Check{}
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
		return finding("hub", api.CheckFailed, "The hub cannot be reached. Check your connection and Tor, then ask your organisation."), transport.offset
	case err != nil:
		return finding("hub", api.CheckFailed, "The hub answers, but not as it should. Tell your organisation."), transport.offset
	}
	return finding("hub", api.CheckOK, "The hub answers."), transport.offset
}

// checkClock takes the network's time less this machine's.
func checkClock(epoch *wire.Epoch, offset time.Duration, now time.Time) api.Check {
	if epoch == nil {
		return finding("clock", api.CheckWarning, "It can be compared with the network's once you have joined.")
	}
	window := epoch.Params.Window.Duration()
	slack, state := min(max(clockSlack, 2*epoch.Params.Period.Duration()), window), api.CheckWarning
	if offset.Abs() > window {
		state = api.CheckFailed
	}
	switch {
	case offset.Abs() > slack:
		return finding("clock", state, "This computer's clock is %v from the network's. Set it, and check the time zone.", offset.Abs().Round(time.Second))
	case now.Before(epoch.Start.Time().Add(-window)) || now.After(epoch.End.Time().Add(window)):
		return finding("clock", api.CheckFailed, "No network keys that this sidecar knows cover today, %s. Set the clock. If it is right, "+
			"let the sidecar run a while, then tell your organisation.", now.Format(time.DateOnly))
	}
	return finding("clock", api.CheckOK, "It agreed with the network's when the hub was last reached.")
}
