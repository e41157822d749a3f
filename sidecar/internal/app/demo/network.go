package demo

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net"
	"net/http"
	"os"
	"path/filepath"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/hub"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The signed manifests outlive any port, so they hold names that only the switchboard knows.
const (
	hubHost    = "hub.demo.invalid"
	issuerHost = "issuer.demo.invalid"

	searchQuota = 250
	recordQuota = 100
)

// switchboard sends requests for those names to this run's loopback listeners, and nothing anywhere else.
type switchboard map[string]string

func (s switchboard) RoundTrip(request *http.Request) (*http.Response, error) {
	address, known := s[request.URL.Host]
	if !known {
		return nil, errors.New("the demo reaches its own hub and issuer only")
	}
	local := request.Clone(request.Context())
	local.URL.Host = address
	return tor.LoopbackOnly().RoundTrip(local)
}

func params(delivery wire.Delivery) wire.Params {
	slotGap := 600 * time.Millisecond
	if delivery == wire.Pooled {
		slotGap = 400 * time.Millisecond
	}
	return wire.Params{
		Delivery:  delivery,
		Period:    wire.SpanOf(500 * time.Millisecond),
		SlotGap:   wire.SpanOf(slotGap),
		ReplyGap:  wire.SpanOf(500 * time.Millisecond),
		Boundary:  wire.SpanOf(time.Second),
		Window:    wire.SpanOf(2 * time.Minute),
		Retention: wire.SpanOf(3 * time.Hour),
		Rotation:  wire.SpanOf(7 * 24 * time.Hour),
		// A year of one-second slots would need millions of traffic tokens.
		Quotas: wire.Counts{wire.ForSearch: searchQuota, wire.ForRecord: recordQuota},
	}
}

// createNetwork builds beside dir and renames, so that a kill leaves a whole network or none.
func createNetwork(dir string, config Config) error {
	draft := dir + ".new"
	if err := os.RemoveAll(draft); err != nil {
		return err
	}
	made, err := netsetup.Create(netsetup.Spec{
		Name: "Demo network (fictional)", Start: time.Now(), EpochLength: 365 * 24 * time.Hour, Epochs: 2, Scheme: config.Scheme,
		Params: params(config.Delivery), Hub: "http://" + hubHost, Issuers: []string{"http://" + issuerHost},
	})
	if err == nil {
		err = made.Save(draft)
	}
	if err != nil {
		return err
	}
	return atomicfile.Rename(draft, dir)
}

// errorsOnly drops the services' advice to an operator, such as to extend the network.
type errorsOnly struct{ slog.Handler }

func (errorsOnly) Enabled(_ context.Context, level slog.Level) bool { return level >= slog.LevelError }

// startServices starts the hub and the issuer, from their folders as an operator would.
func (d *Demo) startServices(ctx context.Context) error {
	dir := filepath.Join(d.config.Dir, "network")
	if _, err := os.Stat(dir); errors.Is(err, fs.ErrNotExist) {
		if err := createNetwork(dir, d.config); err != nil {
			return err
		}
	}
	issuerDir := filepath.Join(dir, netsetup.IssuerFolder(0, 1))
	public, keys, err := netsetup.LoadIssuer(issuerDir)
	if err != nil {
		return err
	}
	epochs, err := public.Epochs()
	if err != nil {
		return err
	}
	if made := epochs[0].Params.Delivery; made != d.config.Delivery {
		return fmt.Errorf("the network in %s uses %s delivery, which cannot change: give --delivery %[2]s, or another --data-dir", d.config.Dir, made)
	}
	if made := epochs[0].Scheme; d.config.Scheme != "" && made != d.config.Scheme {
		return fmt.Errorf("the network in %s uses %s tokens, which cannot change: leave out --scheme, or give another --data-dir", d.config.Dir, made)
	}
	if time.Now().After(epochs[len(epochs)-1].End.Time()) {
		return fmt.Errorf("the keys of the network in %s have run out: give another --data-dir", d.config.Dir)
	}

	log := slog.New(errorsOnly{d.config.Log.Handler()})
	board, err := hub.Open(ctx, hub.Config{Database: filepath.Join(dir, netsetup.HubFolder, "hub.db"), Epochs: epochs, Log: log})
	if err != nil {
		return err
	}
	d.closers = append(d.closers, board.Close)
	if d.issuer, err = issuer.Open(ctx, issuer.Config{Database: filepath.Join(issuerDir, "issuer.db"), Public: public, Keys: keys, Log: log}); err != nil {
		return err
	}
	d.closers = append(d.closers, d.issuer.Close)
	return errors.Join(d.serve(hubHost, board.Handler(), board.Run), d.serve(issuerHost, d.issuer.Handler(), d.issuer.Run))
}

func (d *Demo) serve(host string, handler http.Handler, background func(context.Context)) error {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return err
	}
	d.switchboard[host] = listener.Addr().String()
	d.run(func(ctx context.Context) error { return server.Serve(ctx, listener, handler) })
	d.run(func(ctx context.Context) error { background(ctx); return nil })
	return nil
}
