// Package daemon assembles one journalist's sidecar in one data folder: her vault,
// the other members' filters, Tor, her documents and the API.
package daemon

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"log"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"runtime/debug"
	"strings"
	"sync"
	"time"

	"golang.org/x/net/netutil"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/desktop"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

const (
	filtersFolder = "filters"
	torFolder     = "tor"

	// MaxConnections are open at once; more wait to be accepted.
	MaxConnections = 256
	// MaxHeaderSize has room for a sign-in's code, and for the cookies of other servers on this machine.
	MaxHeaderSize = 64 << 10
	// SoftMemoryLimit makes the collector work harder before the process reaches 200 MB.
	SoftMemoryLimit = 160 << 20

	shutdownGrace = 2 * time.Second
)

// Config needs a Dir.
type Config struct {
	Dir    string
	Unlock vault.Unlock
	// Source is a location for corpus.Open, or empty for a journalist who only searches.
	Source        string
	SourceOptions corpus.Options
	// Listen defaults to a free port of 127.0.0.1.
	Listen     string
	Route      Route
	Version    string
	TicketLife time.Duration
	Log        *slog.Logger
}

// Sidecar is open from Open until Close, and does its work during Run.
type Sidecar struct {
	Address
	Journalist *journalist.Journalist
	Share      *share.Service
	API        *api.Server

	dir      string
	source   corpus.Source
	vault    *vault.Vault
	link     *Link
	listener net.Listener
	// closers run last first.
	closers []func() error
}

// LimitMemory applies SoftMemoryLimit to this process, unless its environment has chosen a limit.
func LimitMemory() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(SoftMemoryLimit)
	}
}

// Open creates the folder and its vault if need be. Nothing is sent to the network before Run.
func Open(ctx context.Context, config Config) (*Sidecar, error) {
	config.Log = server.OrDiscard(config.Log)
	s := &Sidecar{dir: config.Dir}
	if err := s.open(ctx, config); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func (s *Sidecar) open(ctx context.Context, config Config) (err error) {
	// What can be refused without touching the folder comes first.
	listen, err := loopbackAddress(cmp.Or(config.Listen, "127.0.0.1:0"))
	if err != nil {
		return err
	}
	if s.source, err = config.openSource(); err != nil {
		return err
	}
	if err := config.Route.check(); err != nil {
		return err
	}
	if s.vault, err = vault.Open(config.Dir, config.Unlock); err != nil {
		return err
	}
	s.closers = append(s.closers, s.vault.Close)
	if s.listener, err = net.Listen("tcp", listen); err != nil {
		return fmt.Errorf("%w: choose another port with --listen", err)
	}
	s.closers = append(s.closers, func() error { _ = s.listener.Close(); return nil }) // Run may have closed it
	if s.link, err = config.connect(s.vault); err != nil {
		return err
	}
	s.closers = append(s.closers, s.link.Close)
	if s.Journalist, err = config.openJournalist(ctx, s.vault, s.link); err != nil {
		return err
	}
	s.Share = share.New(share.Config{Member: s.Journalist, Store: s.vault, Source: s.source, Log: config.Log})
	s.closers = append(s.closers, func() error { s.Share.Close(); return nil })

	s.Address = Address{URL: "http://" + s.listener.Addr().String(), Token: rand.Text()}
	s.API = api.New(api.Config{
		Journalist: s.Journalist, Share: s.Share, URL: s.URL, Token: s.Token, Version: config.Version, SourceKind: config.sourceKind(),
		Tor: s.link.Status, CanReach: s.link.CanReach, Bridges: bridgeKeeper{s.vault, s.link},
		Diagnose: s.diagnose, Notify: desktop.Notify, TicketLife: config.TicketLife, Log: config.Log,
	})
	retract, err := announce(ctx, config.Dir, s.Address)
	if err == nil {
		s.closers = append(s.closers, retract)
	}
	return err
}

func (c Config) connect(store *vault.Vault) (*Link, error) {
	pasted, err := readBridges(store)
	if err != nil {
		return nil, err
	}
	return c.Route.connectWith(pasted, filepath.Join(c.Dir, torFolder), c.Log)
}

// openJournalist also starts the held tor of one who has joined.
func (c Config) openJournalist(ctx context.Context, store *vault.Vault, link *Link) (*journalist.Journalist, error) {
	member, err := journalist.Open(ctx, journalist.Config{
		Store: store, Filters: filtercache.Folder(filepath.Join(c.Dir, filtersFolder)), Transport: link.Transport, Log: c.Log,
	})
	if err == nil && link.ownsTor() && member.Epoch() != nil {
		link.tor.release()
	}
	return member, err
}

func (c Config) openSource() (corpus.Source, error) {
	if c.Source == "" {
		return nil, nil
	}
	return corpus.Open(c.Source, c.SourceOptions)
}

func (c Config) sourceKind() string {
	switch {
	case c.Source == "":
		return "none"
	case strings.Contains(c.Source, "://"):
		return "index"
	}
	return "file"
}

// loopbackAddress returns a literal address, so that no resolver has a say.
func loopbackAddress(listen string) (string, error) {
	host, port, err := net.SplitHostPort(listen)
	if err != nil || !api.IsLoopback(host) {
		return "", errors.New("the sidecar listens on this machine only: give --listen an address such as 127.0.0.1:8470")
	}
	if strings.EqualFold(host, "localhost") {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

// Run serves the API and works for the network until ctx ends.
func (s *Sidecar) Run(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	web := &http.Server{
		Handler:        s.API,
		BaseContext:    func(net.Listener) context.Context { return ctx },
		MaxHeaderBytes: MaxHeaderSize, ReadHeaderTimeout: 10 * time.Second, ReadTimeout: time.Minute, IdleTimeout: time.Minute,
		WriteTimeout: 10 * time.Minute,
		ErrorLog:     log.New(io.Discard, "", 0), // its lines tell of single requests
	}
	var running sync.WaitGroup
	running.Go(func() { s.Journalist.Run(ctx) })
	running.Go(func() { s.API.Announce(ctx) })
	running.Go(func() { s.Share.Run(ctx) })
	running.Go(func() {
		<-ctx.Done()
		grace, stop := context.WithTimeout(context.WithoutCancel(ctx), shutdownGrace)
		defer stop()
		if web.Shutdown(grace) != nil {
			_ = web.Close()
		}
	})
	err := web.Serve(netutil.LimitListener(s.listener, MaxConnections))
	cancel()
	running.Wait()
	if errors.Is(err, http.ErrServerClosed) {
		return nil
	}
	return err
}

// Close releases the folder. Call it after Run has returned.
func (s *Sidecar) Close() (err error) {
	for ; len(s.closers) > 0; s.closers = s.closers[:len(s.closers)-1] {
		err = errors.Join(err, s.closers[len(s.closers)-1]())
	}
	return err
}
