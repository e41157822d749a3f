package daemon

import (
	"context"
	"errors"
	"log/slog"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Route is how requests leave: through Tor if one is configured or found, and otherwise to this machine only.
type Route struct {
	Tor   tor.Config
	NoTor bool
	// HoldTor keeps an owned tor from connecting until she joins, so that she can add bridges first.
	HoldTor bool
	// Transport replaces both, for a network that runs inside this process.
	Transport http.RoundTripper
}

// Link is an open Route.
type Link struct {
	Transport http.RoundTripper
	tor       *switchedTor
	inProcess bool
}

func (r Route) asksForTor() bool {
	return r.Tor.Program != "" || r.Tor.SOCKS != "" || r.Tor.ExtraConfig != "" || len(r.Tor.Bridges)+len(r.Tor.Transports) > 0
}

func (r Route) check() error {
	if r.NoTor && r.asksForTor() {
		return errors.New("--no-tor contradicts the other Tor settings: give one or the other")
	}
	return nil
}

// Connect returns at once. An owned tor keeps its state in dir.
func (r Route) Connect(dir string, log *slog.Logger) (*Link, error) {
	return r.connectWith(nil, dir, log)
}

func (r Route) connectWith(pasted []string, dir string, log *slog.Logger) (*Link, error) {
	if r.Transport != nil {
		return &Link{Transport: r.Transport, inProcess: true}, nil
	}
	if err := r.check(); err != nil {
		return nil, err
	}
	if !r.NoTor && r.Tor.Program == "" && r.Tor.SOCKS == "" {
		r.Tor.Program = tor.Find()
	}
	if !r.asksForTor() {
		return &Link{Transport: tor.LoopbackOnly()}, nil
	}
	r.Tor.DataDir = dir
	client, err := newSwitchedTor(r.Tor, pasted, r.HoldTor, log)
	if err != nil {
		return nil, err
	}
	return &Link{Transport: client, tor: client}, nil
}

func (l *Link) ownsTor() bool { return l.tor != nil && l.tor.isOwned() }

func (l *Link) Status() tor.Status {
	if l.tor == nil {
		return tor.Status{State: api.TorOff}
	}
	_, status := l.tor.current()
	return status
}

// Wait returns once Tor, if any, is ready.
func (l *Link) Wait(ctx context.Context) error {
	if l.tor == nil {
		return nil
	}
	return l.tor.wait(ctx)
}

// CanReach refuses a hub that no amount of waiting would reach.
func (l *Link) CanReach(hub string) error {
	switch local := isLoopbackURL(hub); {
	case l.inProcess:
	case l.tor == nil && !local:
		return wire.Refuse(http.StatusConflict, "needs_tor",
			"This network is reached through Tor only. Use the archive that includes Tor, "+
				"or install tor, or give the address of a running one with --socks. Then start again without --no-tor.")
	case l.tor != nil && local:
		return wire.Refuse(http.StatusConflict, "needs_no_tor", "This network is on this computer, where Tor cannot reach it. Start again with --no-tor.")
	}
	return nil
}

func (l *Link) Close() error {
	if l.tor != nil {
		l.tor.close()
	}
	return nil
}
