package daemon

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// clockSlack is the least clock error worth a warning.
const clockSlack = 5 * time.Minute

// subject is what a check examines. Codes are a promise to the page: docs/programmers/checks.md lists them.
type subject string

const (
	aboutIndex subject = "index"
	aboutTor   subject = "tor"
	aboutHub   subject = "hub"
	aboutClock subject = "clock"
	aboutVault subject = "vault"
)

func (s subject) ok(code, detail string) api.Check {
	return api.Check{Name: string(s), State: api.CheckOK, Code: code, Detail: detail}
}

func (s subject) warning(code, detail string) api.Check {
	return api.Check{Name: string(s), State: api.CheckWarning, Code: code, Detail: detail}
}

func (s subject) failed(code, detail string) api.Check {
	return api.Check{Name: string(s), State: api.CheckFailed, Code: code, Detail: detail}
}

func (s subject) failedBy(code string, cause error) api.Check {
	reason := share.Sentence(cause)
	return with(s.failed(code, reason), "reason", reason)
}

func with(check api.Check, parameter string, value any) api.Check {
	check.Params = map[string]string{parameter: fmt.Sprint(value)}
	return check
}

func checkSource(ctx context.Context, source corpus.Source) api.Check {
	if source == nil {
		return aboutIndex.warning("source_none", "No source is set, so you can search but not share. Give --source.")
	}
	description, err := source.Check(ctx)
	if err != nil {
		return aboutIndex.failedBy("source_failed", err)
	}
	return with(aboutIndex.ok("source_ok", description), "description", description)
}

func checkVault(store *vault.Vault, dir string) api.Check {
	err := store.Check()
	if err != nil {
		return vaultFailure(err)
	}
	room, err := store.CheckRoom()
	switch {
	case errors.Is(err, vault.ErrDiskFull):
		return vaultFailure(err)
	case err != nil:
		return aboutVault.failedBy("vault_unwritable",
			fmt.Errorf("the data folder cannot be written (%w): check its permissions and its disk", err))
	case room.Low:
		detail := fmt.Sprintf("Only %d MiB is free, so a large change may fail. Free some space.", room.Free>>20)
		return with(aboutVault.warning("vault_disk_low", detail), "freeBytes", room.Free)
	case roams(dir):
		return aboutVault.warning("vault_roaming", "The data folder is in Windows' roaming profile, which an employer "+
			"may copy to its servers. Quit Datashare and the sidecar, and move it from %APPDATA% to %LOCALAPPDATA%.")
	}
	return aboutVault.ok("vault_ok", "Every page is intact, and there is room to write.")
}

func vaultFailure(err error) api.Check {
	switch {
	case errors.Is(err, vault.ErrDiskFull):
		return aboutVault.failed("vault_disk_full",
			"The disk is full, so nothing new can be saved. Free some space. Nothing that was saved is lost.")
	case errors.Is(err, vault.ErrDamaged):
		return aboutVault.failedBy("vault_damaged", err)
	}
	return aboutVault.failedBy("vault_failed", err)
}

func checkTor(ctx context.Context, keeper bridgeKeeper, epoch *wire.Epoch) api.Check {
	link, status := keeper.link, keeper.link.Status()
	bridges, _ := keeper.Bridges() // the vault has a check of its own
	switch {
	case status.State == api.TorOff && epoch != nil && link.CanReach(epoch.Hub) == nil:
		return aboutTor.ok("tor_not_needed", "Off, and not needed: the network is on this computer.")
	case status.State == api.TorOff:
		return aboutTor.warning("tor_off", "Off, so only a network on this computer can be reached. "+
			"Use the archive that includes Tor, install tor, or give --socks.")
	case status == heldStatus:
		return aboutTor.ok(status.Code, status.Problem)
	case status.State == tor.Down:
		return with(aboutTor.failed(status.Code, "Down. "+status.Problem), "reason", status.Problem)
	case status.State == tor.Starting:
		return checkStartingTor(status)
	case status.Problem != "":
		return aboutTor.warning(status.Code, status.Problem)
	case len(bridges.Lines) > 0 && !bridges.Editable:
		return aboutTor.warning("tor_bridges_unused",
			"Your bridges do nothing, because another program runs Tor. Set them there.")
	case link.ownsTor() && lacksPuzzles(ctx, link.tor.config.Program):
		return aboutTor.warning("tor_no_puzzles", "Ready, but this tor, like Homebrew's, cannot solve proof-of-work "+
			"puzzles, so a hub under attack may be out of reach. Use the archive that includes Tor.")
	}
	return aboutTor.ok("tor_ready", "Ready.")
}

func checkStartingTor(status tor.Status) api.Check {
	detail := fmt.Sprintf("Not ready: it has started to %d%%. If it stays there, check the connection or add bridges.",
		status.Progress)
	check := aboutTor.failed("tor_starting", detail)
	if status.Problem != "" {
		check = aboutTor.failed(status.Code, detail+" "+status.Problem)
	}
	return with(check, "progress", status.Progress)
}

func lacksPuzzles(ctx context.Context, program string) bool {
	has, err := tor.HasPuzzles(ctx, program)
	return err == nil && !has
}

// checkStanding reports what is known to be wrong between this member and her network.
// Its State is empty if nothing is.
func checkStanding(member *journalist.Journalist, link *Link) api.Check {
	status, err := member.Status()
	if err != nil {
		return aboutHub.failedBy("hub_failed", err)
	}
	epoch := member.Epoch()
	if epoch != nil {
		err = link.CanReach(epoch.Hub)
	}
	if err != nil {
		return aboutHub.failedBy(string(wire.CodeOf(err)), err)
	}
	// The first two have checks of their own; the rest are no fault of the network.
	elsewhere := []notice.Code{
		notice.ClockWrong, notice.StorageFailing, notice.CapReached, notice.TokensLost, notice.MissedHistory,
		notice.NeverSharePublished, notice.SharedDeleted, notice.ShareUnchecked, notice.CollectionsWaiting,
	}
	var advice, codes []string
	for _, problem := range status.Problems {
		if !slices.Contains(elsewhere, problem.Code) {
			advice = append(advice, problem.Detail)
			codes = append(codes, string(problem.Code))
		}
	}
	switch {
	case len(advice) > 0:
		return with(aboutHub.failed("hub_problems", strings.Join(advice, " ")), "problems", strings.Join(codes, ","))
	case status.Membership.State == "revoked":
		return aboutHub.failed("revoked",
			"This pseudonym is revoked. Wipe this installation and join again with a new invitation.")
	case epoch == nil:
		return aboutHub.warning("not_joined",
			"You have not joined a network. Run 'datashare-network join' while the sidecar is running.")
	}
	return api.Check{}
}

// checkClock takes the network's time less this machine's.
func checkClock(epoch *wire.Epoch, offset time.Duration, now time.Time) api.Check {
	if epoch == nil {
		return aboutClock.warning("clock_unknown", "It can be compared with the network's once you have joined.")
	}
	window := epoch.Params.Window.Duration()
	slack := min(max(clockSlack, 2*epoch.Params.Period.Duration()), window)
	wrongBy := offset.Abs().Round(time.Second)
	wrong := fmt.Sprintf("This computer's clock is %v from the network's. Set it, and check the time zone.", wrongBy)
	switch {
	case offset.Abs() > window:
		return with(aboutClock.failed("clock_off", wrong), "seconds", int64(wrongBy.Seconds()))
	case offset.Abs() > slack:
		return with(aboutClock.warning("clock_off", wrong), "seconds", int64(wrongBy.Seconds()))
	case now.Before(epoch.Start.Time().Add(-window)) || now.After(epoch.End.Time().Add(window)):
		today := now.Format(time.DateOnly)
		return with(aboutClock.failed("clock_no_keys", "No network keys that this sidecar knows cover today, "+today+
			". Set the clock. If it is right, let the sidecar run a while, then tell your organisation."), "date", today)
	}
	return aboutClock.ok("clock_ok", "It agreed with the network's when the hub was last reached.")
}
