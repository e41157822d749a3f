// Package demo runs a whole network in one process: a real hub, issuer and sidecars,
// over HTTP on loopback, without Tor and with schedules of under a second.
package demo

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/gofrs/flock"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	MaxJournalists = 50
	// visit is how long the printed page addresses and invitations last.
	visit = 24 * time.Hour
)

// Person is a journalist to run a sidecar for.
type Person struct {
	Name, Source string
	// Unjoined leaves joining and publishing to the user.
	Unjoined bool
}

// Config may be empty.
type Config struct {
	// Dir defaults to a temporary folder, which Close removes.
	Dir      string
	Delivery wire.Delivery
	// Scheme defaults to that of any new network.
	Scheme token.Scheme
	// People default to a fictional sample.
	People  []Person
	Version string
	Log     *slog.Logger
}

// Journalist tells how to reach one of the sidecars.
type Journalist struct {
	Name string `json:"name"`
	daemon.Address
	Nym        string `json:"nym"`
	Page       string `json:"page"`
	Invitation string `json:"invitation,omitempty"`
	// Dir is the --data-dir for the command line.
	Dir string `json:"dataDir"`

	person  Person
	sidecar *daemon.Sidecar
}

// Demo is a running network.
type Demo struct {
	Journalists []*Journalist `json:"journalists"`

	config      Config
	issuer      *issuer.Issuer
	switchboard switchboard

	// life ends when the demo is closed, or with the cause of a part's failure.
	life    context.Context
	end     context.CancelCauseFunc
	running sync.WaitGroup
	closers []func() error
}

// Start returns once every journalist who has joined holds every other's publication.
// The demo runs until ctx ends or Close is called.
func Start(ctx context.Context, config Config) (*Demo, error) {
	config.Log, config.Delivery = server.OrDiscard(config.Log), cmp.Or(config.Delivery, wire.Pooled)
	d := &Demo{config: config, switchboard: switchboard{}}
	d.life, d.end = context.WithCancelCause(ctx)
	if err := d.start(d.life); err != nil {
		return nil, errors.Join(err, d.Close())
	}
	return d, nil
}

func (d *Demo) start(ctx context.Context) (err error) {
	if err := checkPeople(ctx, d.config.People); err != nil {
		return err
	}
	if err := d.takeFolder(); err != nil {
		return err
	}
	if len(d.config.People) == 0 {
		if d.config.People, err = writeSample(filepath.Join(d.config.Dir, "sample")); err != nil {
			return err
		}
	}
	if err := d.startServices(ctx); err != nil {
		return err
	}
	for _, person := range d.config.People {
		if err := d.startSidecar(ctx, person); err != nil {
			return fmt.Errorf("%s: %w", person.Name, err)
		}
	}
	return d.becomeReady(ctx)
}

// A name becomes a folder's.
var plainName = regexp.MustCompile(`^[\pL\pN]([\pL\pM\pN _.-]{0,38}[\pL\pM\pN])?$`)

func checkPeople(ctx context.Context, people []Person) error {
	if len(people) > MaxJournalists {
		return fmt.Errorf("the demo runs at most %d journalists: for more, use 'simulate'", MaxJournalists)
	}
	for i, person := range people {
		if !plainName.MatchString(person.Name) {
			return fmt.Errorf("%q cannot be a journalist's name: use 1 to 40 letters and digits, with spaces, dots or dashes between them", person.Name)
		}
		if slices.ContainsFunc(people[:i], func(other Person) bool { return strings.EqualFold(other.Name, person.Name) }) {
			return fmt.Errorf("two journalists are called %s: give each her own name", person.Name)
		}
		source, err := corpus.Open(person.Source, corpus.Options{})
		if err == nil && !person.Unjoined {
			_, err = source.Check(ctx)
		}
		if err != nil {
			return fmt.Errorf("%s: %w", person.Name, err)
		}
	}
	return nil
}

func (d *Demo) takeFolder() (err error) {
	if d.config.Dir == "" {
		if d.config.Dir, err = os.MkdirTemp("", "datashare-network-demo-"); err != nil {
			return err
		}
		d.closers = append(d.closers, func() error { return atomicfile.RemoveTree(d.config.Dir) })
	}
	if d.config.Dir, err = filepath.Abs(d.config.Dir); err != nil {
		return err
	}
	if err := atomicfile.MkdirAll(d.config.Dir); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(d.config.Dir, "demo.lock"), flock.SetPermissions(0o600))
	if locked, err := lock.TryLock(); err != nil {
		return err
	} else if !locked {
		return fmt.Errorf("another demo is running in %s: stop it, or give another --data-dir", d.config.Dir)
	}
	d.closers = append(d.closers, lock.Unlock)
	return nil
}

func (d *Demo) startSidecar(ctx context.Context, person Person) error {
	dir := filepath.Join(d.config.Dir, "journalists", person.Name)
	sidecar, err := daemon.Open(ctx, daemon.Config{
		Dir: dir, Unlock: vault.Unlock{KeyFile: filepath.Join(dir, "demo.key")}, Source: person.Source,
		Route: daemon.Route{Transport: d.switchboard}, Version: d.config.Version, TicketLife: visit, Log: d.config.Log,
	})
	if err != nil {
		return err
	}
	d.closers = append(d.closers, sidecar.Close)
	j := &Journalist{Name: person.Name, Address: sidecar.Address, Page: sidecar.API.PageAddress(), Dir: dir, person: person, sidecar: sidecar}
	d.Journalists = append(d.Journalists, j)
	if err := d.invite(ctx, j); err != nil {
		return err
	}
	d.run(sidecar.Run)
	return nil
}

// invite gives a new invitation to a journalist who has not been admitted, whatever became of her last.
func (d *Demo) invite(ctx context.Context, j *Journalist) error {
	status, err := j.sidecar.Journalist.Status()
	if err != nil || status.Membership.Nym != "" {
		return err
	}
	invitation, err := d.issuer.Invite(ctx, j.Name, visit)
	switch {
	case err != nil:
		return err
	case j.person.Unjoined && status.Membership.State == "none":
		j.Invitation = invitation.String()
		return nil
	}
	return j.sidecar.Journalist.Join(invitation.String())
}

func (d *Demo) run(part func(context.Context) error) {
	d.running.Go(func() {
		if err := part(d.life); err != nil {
			d.end(err)
		}
	})
}

// Wait returns nil once the demo is asked to stop, or the failure that stopped it.
func (d *Demo) Wait() error {
	<-d.life.Done()
	if cause := context.Cause(d.life); !errors.Is(cause, context.Canceled) {
		return cause
	}
	return nil
}

// Close stops everything and waits for it.
func (d *Demo) Close() (err error) {
	d.end(nil)
	d.running.Wait()
	for _, closer := range slices.Backward(d.closers) {
		err = errors.Join(err, closer())
	}
	d.closers = nil
	return err
}
