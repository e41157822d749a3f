package journalist

import (
	"context"
	"errors"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// pinnedManifest is the first manifest seen for an epoch. Another is never accepted.
type pinnedManifest struct {
	Epoch  uint32
	Signed wire.SignedManifest
	Lapse  wire.Time
}

const manifests table.Of[pinnedManifest] = "manifest"

var errManifestConflict = errors.New("the hub shows a manifest other than the one held")

// openHub reaches the routes that need no access key.
func (j *Journalist) openHub() netclient.Hub {
	if epoch := j.nearestEpoch(); epoch != nil {
		return netclient.Hub{Client: j.client, Address: epoch.Hub}
	}
	return netclient.Hub{Client: j.client, Address: j.view().membership.Hub}
}

// fetchManifests reads the hub with no identity at all, so no member can be given her own.
func (j *Journalist) fetchManifests(ctx context.Context) error {
	view, now := j.view(), j.now()
	current := view.epochs.At(now)
	if current != nil && (view.epochs.Number(current.Epoch+1) != nil || now < current.End.Add(-2*current.Params.Retention)) {
		return nil
	}
	listed, err := j.openHub().Manifests(ctx)
	j.troubles.set(HubUnreachable, err != nil, j.config.Now())
	if err != nil {
		return err
	}
	if len(listed) > wire.MaxManifests {
		listed = listed[:wire.MaxManifests]
	}
	var failures error
	err = j.change(func(tx table.Tx) error {
		for _, signed := range listed {
			if failure := j.pin(tx, signed); failure != nil {
				j.warn(tx, ManifestConflict)
				failures = errors.Join(failures, failure)
			}
		}
		return nil
	})
	found := j.view().epochs.At(j.now()) != nil
	j.troubles.set(ClockWrong, err == nil && failures == nil && !found, j.config.Now())
	if current == nil && found {
		j.hurryEnrolment()
	}
	return errors.Join(failures, err)
}

func (j *Journalist) pin(tx table.Tx, signed wire.SignedManifest) error {
	epoch, err := signed.Open(enrolment.Get(tx).Root)
	if err != nil {
		return err
	}
	held, pinned := manifests.Get(tx, table.Key(epoch.Epoch))
	if !pinned {
		manifests.Put(tx, table.Key(epoch.Epoch), pinnedManifest{epoch.Epoch, signed, epoch.Lapse()})
	} else if held.Signed.Signature != signed.Signature {
		return fmt.Errorf("%w for epoch %d", errManifestConflict, epoch.Epoch)
	}
	return nil
}
