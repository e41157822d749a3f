package server

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"golang.org/x/sync/errgroup"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

// ReloadGap is the time between calls of Service.Reload.
const ReloadGap = time.Minute

// Service is a hub or an issuer, ready to be served.
type Service struct {
	// Dir is its folder, which holds its onion key and tor's state.
	Dir string
	// Address is where the manifest says that it is.
	Address string
	Handler http.Handler
	Ready   func(context.Context) error
	// Background, if set, runs until its context ends.
	Background func(context.Context)
	// Reload, if set, reads the folder again. After a failure, the service goes on as it was.
	Reload  func() error
	Log     *slog.Logger
	Metrics prometheus.Gatherer
}

// Run serves until ctx ends. Running requests finish before tor is stopped.
func (f Flags) Run(ctx context.Context, service Service) error {
	address, err := url.Parse(service.Address)
	if err != nil {
		return err
	}
	listener, err := f.listen(address)
	if err != nil {
		return err
	}
	defer listener.Close()
	var ops net.Listener
	if f.OpsListen != "" {
		if ops, err = listenOnLoopback(f.OpsListen); err != nil {
			return err
		}
		defer ops.Close()
	}
	var onion *tor.Service
	if isOnion(address) && !f.NoOnion {
		if onion, err = f.publish(ctx, service, address.Hostname(), listener.Addr().String()); err != nil {
			return err
		}
		defer onion.Close()
	}

	group, ctx := errgroup.WithContext(ctx)
	group.Go(func() error { return Serve(ctx, listener, service.Handler) })
	details := []any{"address", service.Address, "listen", listener.Addr().String()}
	if ops != nil {
		details = append(details, "ops", ops.Addr().String())
		group.Go(func() error { return Serve(ctx, ops, Ops(service.readiness(onion), service.Metrics)) })
	}
	if service.Background != nil {
		group.Go(func() error { service.Background(ctx); return nil })
	}
	if service.Reload != nil {
		group.Go(func() error { service.keepReloading(ctx); return nil })
	}
	service.Log.Info("Serving.", details...)
	defer service.Log.Info("Stopped.")
	return group.Wait()
}

func isOnion(address *url.URL) bool { return strings.HasSuffix(address.Hostname(), ".onion") }

func isLoopback(hostPort string) bool {
	host, _, err := net.SplitHostPort(hostPort)
	return err == nil && (host == "localhost" || net.ParseIP(host).IsLoopback())
}

func (f Flags) listen(address *url.URL) (net.Listener, error) {
	switch {
	case isOnion(address) && !f.NoOnion:
		// A port that answers outside Tor too would give away where the onion service is.
		return listenOnLoopback(cmp.Or(f.Listen, "127.0.0.1:0"))
	case f.Listen != "":
		return net.Listen("tcp", f.Listen)
	case address.Scheme == "http" && isLoopback(address.Host):
		return net.Listen("tcp", address.Host)
	}
	return nil, fmt.Errorf("give --listen the address that requests for %s are forwarded to", address)
}

func listenOnLoopback(hostPort string) (net.Listener, error) {
	if !isLoopback(hostPort) {
		return nil, fmt.Errorf("%q is not a loopback address and port: use one like 127.0.0.1:9100", hostPort)
	}
	return net.Listen("tcp", hostPort)
}

func (f Flags) publish(ctx context.Context, service Service, hostname, target string) (*tor.Service, error) {
	keyFile := filepath.Join(service.Dir, netsetup.OnionKeyFile)
	key, err := os.ReadFile(keyFile)
	if err != nil {
		return nil, fmt.Errorf("cannot read the onion key (use --no-onion if something else publishes the service): %w", err)
	}
	if found, err := tor.OnionHostname(key); err != nil || found != hostname {
		return nil, fmt.Errorf("%s is not the key of %s: copy this service's own folder again", keyFile, hostname)
	}
	config := tor.Config{Program: cmp.Or(f.Tor, tor.Find()), DataDir: filepath.Join(service.Dir, "tor"), ExtraConfig: f.TorConfig}
	if config.Program == "" {
		return nil, errors.New("an onion address needs tor: install it, or give its path with --tor")
	}
	return tor.Publish(ctx, config, keyFile, target, service.Log)
}

func (s Service) readiness(onion *tor.Service) func(context.Context) error {
	return func(ctx context.Context) error {
		if onion != nil {
			if status := onion.Status(); status.State != tor.Ready {
				return fmt.Errorf("the onion service is %s (%d%%). %s", status.State, status.Progress, status.Problem)
			}
		}
		return s.Ready(ctx)
	}
}

func (s Service) keepReloading(ctx context.Context) {
	var reported string
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(ReloadGap):
		}
		if err := s.Reload(); err == nil {
			reported = ""
		} else if err.Error() != reported {
			reported = err.Error()
			s.Log.Error("The folder could not be reloaded. Its earlier content stays in use.", "error", reported)
		}
	}
}
