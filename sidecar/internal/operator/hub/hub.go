// Package hub is the network's bulletin board and pigeonhole. It is trusted for availability only.
//
// All its state is in the store, so several hubs can share one. Writes and sealing take turns
// under one lock, so a block takes exactly the writes that were committed before it.
package hub

import (
	"context"
	"embed"
	"errors"
	"fmt"
	"io/fs"
	"log/slog"
	"net/http"
	"runtime"
	"sync/atomic"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	storeName = "hub"
	// retryGap is the longest wait after a failed tick.
	retryGap = 5 * time.Second
)

//go:embed migrations
var embedded embed.FS

var migrations, _ = fs.Sub(embedded, "migrations")

// ErrNoManifest means that the clock is past the last epoch.
var ErrNoManifest = errors.New("no manifest covers the present: check the clock, then extend the network and copy its manifests to the hub")

// Config needs a Database and Epochs.
type Config struct {
	// Database is a location for sqlstore.Open.
	Database string
	Epochs   wire.Epochs
	Now      func() time.Time
	// StorageCap bounds the content held, in bytes. Zero sets no bound.
	StorageCap int64
	// SignedRepliesOnly refuses the replies of sidecars that do not sign their batches.
	SignedRepliesOnly bool
	Log               *slog.Logger
	Metrics           prometheus.Registerer
}

// limits are the wire's, and smaller in tests.
type limits struct{ board, slots, notices, pseudonyms, spareReplies, page, sweep int }

// Hub is safe for concurrent use. It starts no goroutine and no timer unless Run is called.
type Hub struct {
	db         *sqlstore.DB
	clock      func() time.Time
	storage    storage
	signedOnly bool
	log        *slog.Logger
	limits     limits
	handler    http.Handler

	epochs  atomic.Pointer[wire.Epochs]
	ticked  atomic.Int64 // the last period whose work is all done
	writes  writeQueue
	slots   slotMirror
	fetches fetchLanes
	monitor *monitor
}

// Open opens or creates the store.
func Open(ctx context.Context, config Config) (*Hub, error) {
	if len(config.Epochs) == 0 || config.StorageCap < 0 {
		return nil, errors.New("a hub needs at least one manifest, and a storage cap of zero or more")
	}
	if config.Now == nil {
		config.Now = time.Now
	}
	db, err := sqlstore.Open(ctx, config.Database, storeName, migrations)
	if err != nil {
		return nil, err
	}
	h := &Hub{
		db: db, clock: config.Now, log: server.OrDiscard(config.Log),
		storage: newStorage(config.StorageCap), signedOnly: config.SignedRepliesOnly,
		limits: limits{
			board: wire.MaxBoardEntries, slots: wire.MaxPoolSlots, notices: wire.MaxNotices,
			pseudonyms: wire.MaxCheckpointEntries, spareReplies: SpareReplies, page: wire.PageTarget, sweep: sweepRows,
		},
		writes:  writeQueue{turn: make(chan struct{}, 1)},
		slots:   newSlotMirror(),
		fetches: newFetchLanes(runtime.GOMAXPROCS(0)),
	}
	h.SetEpochs(config.Epochs)
	if err := h.checkNetwork(ctx); err != nil {
		_ = db.Close()
		return nil, err
	}
	h.monitor = newMonitor(h.log, config.Metrics, h.storage)
	h.handler = h.routes(config.Metrics)
	return h, nil
}

func (h *Hub) checkNetwork(ctx context.Context) error {
	last, err := h.lastHeader(ctx)
	if err != nil || last.Number == 0 {
		return err
	}
	if epoch := h.Epochs().At(last.Time); epoch == nil || epoch.Hash != last.Manifest {
		return errors.New("the store's last block was not made under these manifests: give the hub its own network's latest folder, or another database")
	}
	return nil
}

// Handler serves the routes in package wire.
func (h *Hub) Handler() http.Handler { return h.handler }

// SetEpochs replaces the manifests, for instance with a longer list. There must be at least one.
func (h *Hub) SetEpochs(epochs wire.Epochs) { h.epochs.Store(&epochs) }

// Epochs returns the manifests in use.
func (h *Hub) Epochs() wire.Epochs { return *h.epochs.Load() }

func (h *Hub) now() wire.Time { return wire.TimeOf(h.clock()) }

// params are those in force at t or, outside every epoch, the last ones.
func (h *Hub) params(t wire.Time) wire.Params {
	epochs := h.Epochs()
	if epoch := epochs.At(t); epoch != nil {
		return epoch.Params
	}
	return epochs[len(epochs)-1].Params
}

// Tick seals the block that is due, if any, and deletes what has expired.
// Any number of hubs may call it at any time.
func (h *Hub) Tick(ctx context.Context) error {
	now, epochs := h.now(), h.Epochs()
	due := now.Floor(h.params(now).Period)
	if due < epochs[0].Start || h.ticked.Load() == int64(due) {
		return nil
	}
	epoch := epochs.At(due)
	if epoch == nil {
		return ErrNoManifest
	}
	var last wire.Header
	var used, before usage
	err := h.change(ctx, func(s *session) {
		if last = s.lastHeader(); last.Time < due {
			last = h.seal(s, epoch, last, due)
		}
		used, before = s.usage(), s.usageBefore()
	})
	if err != nil {
		return fmt.Errorf("sealing a block: %w", err)
	}
	h.slots.forget(last.OldestSlot)
	h.monitor.observe(last, h.monitor.observeShares(used, before), epochs, epoch)
	finished, err := h.expire(ctx, due, epoch.Params.Period)
	if err != nil {
		return fmt.Errorf("deleting expired data: %w", err)
	}
	if finished {
		h.ticked.Store(int64(due))
	}
	return nil
}

// Run ticks now and at each period's start until ctx ends. It logs a failed tick and tries again.
func (h *Hub) Run(ctx context.Context) {
	var reported string
	for {
		started := h.now()
		period := h.params(started).Period
		err := h.Tick(ctx)
		wait := started.Floor(period).Add(period).Time().Sub(h.clock())
		switch {
		case ctx.Err() != nil:
			return
		case err != nil:
			h.monitor.failedTicks.Inc()
			if wait = min(wait, retryGap); err.Error() != reported {
				reported = err.Error()
				h.log.Error("The hub's periodic work failed, and will be tried again.", "error", reported)
			}
		case reported != "":
			reported = ""
			h.log.Info("The hub's periodic work succeeds again.")
		}
		select {
		case <-ctx.Done():
			return
		case <-time.After(wait):
		}
	}
}

// Ready reports why members could not use this hub, if there is a reason.
func (h *Hub) Ready(ctx context.Context) error {
	now := h.now()
	epoch := h.Epochs().At(now)
	if epoch == nil {
		return ErrNoManifest
	}
	last, err := h.lastHeader(ctx)
	switch slack := 2 * epoch.Params.Period; {
	case err != nil:
		return fmt.Errorf("the store does not answer: %w", err)
	case last.Time.Add(slack) < now:
		return errors.New("no block has been sealed for two periods: see the log")
	case last.Time > now.Add(slack):
		return errors.New("the last block is dated in the future: check the clock of every hub")
	}
	return nil
}

// Close closes the store. Stop serving and running first.
func (h *Hub) Close() error { return h.db.Close() }

// Backup copies an SQLite store to a new file, while the hub goes on.
func (h *Hub) Backup(ctx context.Context, path string) error { return h.db.Backup(ctx, path) }

// Restore checks a backup and makes it the store at location, which must not exist.
func Restore(ctx context.Context, backup, location string) error {
	return sqlstore.Restore(ctx, backup, location, storeName, migrations)
}
