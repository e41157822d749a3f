package board

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// pinnedManifest is the first manifest seen for an epoch. Another is never accepted.
type pinnedManifest struct {
	Epoch  uint32
	Signed wire.SignedManifest
	Lapse  wire.Time
}

const (
	manifests table.Of[pinnedManifest] = "manifest"
	// newerManifest says that the organisation has signed one that this program cannot read.
	newerManifest table.One[bool] = "newer-manifest"
)

var errManifestConflict = errors.New("the hub shows a manifest other than the one held")

func pinnedEpochs(tx table.Tx, root wire.PublicKey, known wire.Epochs) (epochs wire.Epochs, err error) {
	manifests.While(tx, nil, func(_ []byte, pinned pinnedManifest) bool {
		epoch := known.Number(pinned.Epoch)
		if epoch == nil || epoch.Signed.Signature != pinned.Signed.Signature {
			epoch, err = pinned.Signed.Open(root)
		}
		epochs = append(epochs, epoch)
		return err == nil
	})
	return epochs, err
}

// ForgetManifests drops those of a network that the member did not get into.
func ForgetManifests(tx table.Tx) {
	manifests.Clear(tx, nil)
	newerManifest.Set(tx, false)
}

func dropLapsedManifests(tx table.Tx, now wire.Time) {
	manifests.Each(tx, nil, func(key []byte, pinned pinnedManifest) {
		if pinned.Lapse <= now {
			spentTokens.Clear(tx, key)
			manifests.Delete(tx, key)
		}
	})
}

// manifestsJob is quick while no manifest is in force, and otherwise looks in a few times a window.
func (b *Board) manifestsJob() schedule.Job {
	failures := 0
	return schedule.Job{
		Name: "manifests",
		Wait: func(dice schedule.Dice) time.Duration {
			view, params := b.View(), b.Params()
			switch {
			case view.Epochs.At(b.Now()) != nil:
				failures = 0
				return dice.Exponential(params.Window.Duration() / 8)
			case view.Admitted():
				return dice.Backoff(params.Period.Duration()/8, failures)
			}
			return dice.Backoff(schedule.FirstRetry, failures)
		},
		Run: func(ctx context.Context, _ schedule.Dice) error {
			failures++
			return b.fetchManifests(ctx)
		},
	}
}

// fetchManifests reads the hub with no identity at all, so no member can be given her own.
func (b *Board) fetchManifests(ctx context.Context) error {
	view, now := b.View(), b.Now()
	current := view.Epochs.At(now)
	if current != nil && (view.Epochs.Number(current.Epoch+1) != nil || now < current.End.Add(-2*current.Params.Retention)) {
		return nil
	}
	listed, err := b.OpenHub().Manifests(ctx)
	b.Notices.Set(notice.HubUnreachable, err != nil)
	if err != nil {
		return err
	}
	if len(listed) > wire.MaxManifests {
		listed = listed[:wire.MaxManifests]
	}
	var failures error
	var newer bool
	err = b.Change(func(tx table.Tx) error {
		newer, failures = b.pinAll(tx, listed)
		return nil
	})
	found := b.View().Epochs.At(b.Now()) != nil
	b.Notices.Set(notice.ClockWrong, err == nil && failures == nil && !newer && !found)
	if current == nil && found {
		b.Hurry()
	}
	return errors.Join(failures, err)
}

// pinAll reports whether the list holds a manifest for a later version of this program.
func (b *Board) pinAll(tx table.Tx, listed []wire.SignedManifest) (newer bool, failures error) {
	before := len(manifests.Keys(tx, nil))
	for _, signed := range listed {
		err := b.pin(tx, signed)
		if errors.Is(err, wire.ErrUnreadable) {
			newer = true
		} else if err != nil {
			b.Notices.Warn(tx, notice.ManifestConflict)
			failures = errors.Join(failures, err)
		}
	}
	// Only a further epoch ends the notice. A hub that stopped listing the newer one would not.
	if newer || len(manifests.Keys(tx, nil)) > before {
		newerManifest.Set(tx, newer)
	}
	return newer, failures
}

func (b *Board) pin(tx table.Tx, signed wire.SignedManifest) error {
	epoch, err := signed.Open(b.View().Root)
	if err != nil {
		return err
	}
	// Epochs beyond the next may yet be replaced, as after a theft.
	if epoch.Start-(epoch.End-epoch.Start) > b.Now().Add(epoch.Params.Window) {
		return nil
	}
	held, pinned := manifests.Get(tx, table.Key(epoch.Epoch))
	if !pinned {
		manifests.Put(tx, table.Key(epoch.Epoch), pinnedManifest{epoch.Epoch, signed, epoch.Lapse()})
	} else if held.Signed.Signature != signed.Signature {
		return fmt.Errorf("%w for epoch %d", errManifestConflict, epoch.Epoch)
	}
	return nil
}
