// Package virtualnet runs a whole network, with the real hub, issuers and journalists, on a virtual
// clock and an in-memory transport. It uses one goroutine, so a seed replays a run.
package virtualnet

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/hub"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Day and Week are on the virtual clock.
const (
	Day  = 24 * time.Hour
	Week = 7 * Day
)

// Genesis is when every world begins.
var Genesis = time.Date(2030, time.January, 7, 0, 0, 0, 0, time.UTC)

const (
	hubHost  = "hub.test"
	inMemory = ":memory:"
)

// Config describes a world. Only Spec.Params is required.
type Config struct {
	// Spec's name, start and addresses are filled in.
	Spec    netsetup.Spec
	Issuers int
	// Seed fixes the schedules. Keys and nonces still come from crypto/rand.
	Seed        uint64
	HubDatabase string

	// Network, if set, continues an earlier world at Resume, and takes the place of Spec.
	Network        *netsetup.Network
	Resume         time.Time
	IssuerDatabase string // for a single issuer
}

// World is not safe for concurrent use.
type World struct {
	Network *netsetup.Network
	Epochs  wire.Epochs
	Hub     *hub.Hub
	Issuers []*issuer.Issuer
	Members []*Member
	// Intercept, if set, stands between members and servers. forward gets the real answer.
	Intercept func(request Request, forward func(Request) Response) Response
	// Observe, if set, sees each exchange as the member did.
	Observe func(Request, Response)
	// HubDown stops the hub from answering and sealing.
	HubDown bool

	ctx      context.Context
	seed     uint64
	now      time.Time
	nextTick time.Time
	period   time.Duration
}

func issuerHost(index int) string { return fmt.Sprintf("issuer-%d.test", index) }

func (config Config) network() (*netsetup.Network, error) {
	if config.Network != nil {
		return config.Network, nil
	}
	spec := config.Spec
	spec.Name, spec.Start, spec.Hub, spec.Epochs = "Simulated network", Genesis, "http://"+hubHost, cmp.Or(spec.Epochs, 2)
	for index := range cmp.Or(config.Issuers, 1) {
		spec.Issuers = append(spec.Issuers, "http://"+issuerHost(index))
	}
	return netsetup.Create(spec)
}

// New is the paper's SystemSetup.
func New(ctx context.Context, config Config) (*World, error) {
	created, err := config.network()
	if err != nil {
		return nil, err
	}
	w := &World{Network: created, ctx: ctx, seed: config.Seed, now: cmp.Or(config.Resume, Genesis)}
	if w.Epochs, err = created.Public.Epochs(); err != nil {
		return nil, err
	}
	period := w.Epochs[0].Params.Period
	w.period, w.nextTick = period.Duration(), wire.TimeOf(w.now).Floor(period).Time()
	if err := w.OpenHub(cmp.Or(config.HubDatabase, inMemory)); err != nil {
		return nil, err
	}
	for _, keys := range created.Issuers {
		opened, err := issuer.Open(ctx, issuer.Config{
			Database: cmp.Or(config.IssuerDatabase, inMemory), Public: created.Public, Keys: keys, Now: w.Now,
		})
		if err != nil {
			return nil, errors.Join(err, w.Close())
		}
		w.Issuers = append(w.Issuers, opened)
	}
	return w, nil
}

// OpenHub replaces the hub with one on that database.
func (w *World) OpenHub(database string) (err error) {
	if w.Hub != nil {
		if err := w.Hub.Close(); err != nil {
			return err
		}
	}
	w.Hub, err = hub.Open(w.ctx, hub.Config{Database: database, Epochs: w.Epochs, Now: w.Now})
	return err
}

func (w *World) Close() error {
	err := w.Hub.Close()
	for _, opened := range w.Issuers {
		err = errors.Join(err, opened.Close())
	}
	return err
}

// Now is the true time.
func (w *World) Now() time.Time { return w.now }

// Run lets time pass.
func (w *World) Run(span time.Duration) error {
	end := w.now.Add(span)
	for _, member := range w.Members {
		member.plan()
	}
	for w.ctx.Err() == nil {
		due, next := w.nextTick, (*Member)(nil)
		for _, member := range w.Members {
			if member.planned && member.due.Before(due) {
				due, next = member.due, member
			}
		}
		if due.After(end) {
			w.now = end
			return nil
		}
		if due.After(w.now) {
			w.now = due
		}
		if next != nil {
			next.Jobs().RunDue(w.ctx)
			next.plan()
		} else if err := w.tick(); err != nil {
			return err
		}
	}
	return w.ctx.Err()
}

func (w *World) tick() error {
	w.nextTick = w.nextTick.Add(w.period)
	var err error
	if !w.HubDown {
		err = w.Hub.Tick(w.ctx)
	}
	if w.now.Sub(Genesis)%Day < w.period {
		for _, opened := range w.Issuers {
			err = errors.Join(err, opened.Tick(w.ctx))
		}
	}
	return err
}

// RunUntil lets time pass, a period at a time, until done says so or the limit is reached.
func (w *World) RunUntil(limit time.Duration, done func() bool) error {
	for end := w.now.Add(limit); !done(); {
		if !w.now.Before(end) {
			return fmt.Errorf("still waiting after %s", limit)
		}
		if err := w.Run(w.period); err != nil {
			return err
		}
	}
	return nil
}
