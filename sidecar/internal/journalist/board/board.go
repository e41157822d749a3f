// Package board reads what is public: manifests, the chain, the roster and the filters.
// Its requests show no identity, and it does not know which pseudonym or searches are the member's.
package board

import (
	"sync/atomic"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Board is safe for concurrent use.
type Board struct {
	crossing.Host
	filters  filtercache.Cache
	follower crossing.Follower

	// freshAt is the local time at which this process last found itself at the chain's head.
	freshAt atomic.Int64
	// cacheCheckedAt is the chain's TidiedAt when this process last checked the filters.
	cacheCheckedAt atomic.Pointer[wire.Time]
}

func New(host crossing.Host, filters filtercache.Cache, follower crossing.Follower) *Board {
	return &Board{Host: host, filters: filters, follower: follower}
}

// Chain is the board's part of the view. Manifests among known are not verified again.
func (b *Board) Chain(tx table.Tx, root wire.PublicKey, known wire.Epochs) (crossing.Chain, error) {
	state := chain.Get(tx)
	epochs, err := pinnedEpochs(tx, root, known)
	var offset wire.Span
	if err == nil && len(epochs) > 0 {
		offset = significant(state.Offset, epochs[len(epochs)-1].Params)
	}
	return crossing.Chain{
		Epochs: epochs, Offset: offset, VisibleAt: state.VisibleAt,
		ConfirmedEpoch: state.ConfirmedEpoch, FreshAt: wire.Time(b.freshAt.Load()),
	}, err
}

// Errands are the jobs that joining waits for.
func (b *Board) Errands() []schedule.Job {
	if b.View().InvitedHub == "" {
		return nil
	}
	return []schedule.Job{b.manifestsJob()}
}

// Jobs are those of an admitted member.
func (b *Board) Jobs(tx table.Tx) []schedule.Job { return append(b.filterJobs(tx), b.syncJob()) }

func (b *Board) storedChain() (state chainState, err error) {
	err = table.View(b.Store, func(tx table.Tx) { state = chain.Get(tx) })
	return state, err
}

// Sync is how far reading has come.
type Sync struct {
	Hub              string    `json:"hub"`
	LastAt           time.Time `json:"lastAt,omitzero"`
	CaughtUp         bool      `json:"caughtUp"`
	CollectionsHeld  int       `json:"collectionsHeld"`
	CollectionsTotal int       `json:"collectionsTotal"`
}

// Progress describes the reading. answered says whether any request has had an answer.
func (b *Board) Progress(tx table.Tx, answered bool) Sync {
	state := chain.Get(tx)
	described := Sync{Hub: "unknown", CaughtUp: state.CaughtUp}
	for _, listed := range b.View().Peers {
		if !listed.Revoked {
			described.CollectionsTotal++
		}
	}
	described.CollectionsHeld = max(described.CollectionsTotal-len(missingFilters.Keys(tx, nil)), 0)
	if state.SyncedAt != 0 {
		described.LastAt = state.SyncedAt.Time()
	}
	if b.Notices.Present(notice.HubUnreachable) {
		described.Hub = "unreachable"
	} else if answered {
		described.Hub = "reachable"
	}
	return described
}

// Conditions are the notices that follow from the stored state.
func (b *Board) Conditions(tx table.Tx, progress Sync) (notices []notice.Notice) {
	view, epoch := b.View(), b.Epoch()
	if view.Offset != 0 {
		notices = append(notices, notice.New(notice.ClockDisagrees, b.Clock(), false))
	}
	switch {
	case newerManifest.Get(tx) && view.Epochs.At(b.Now()) == nil:
		notices = append(notices, notice.New(notice.UpgradeNeeded, b.Clock(), false))
	case newerManifest.Get(tx):
		notices = append(notices, notice.UpgradeBefore(view.Epochs[len(view.Epochs)-1].End.Time(), b.Clock()))
	case !view.Admitted() || progress.Hub != "reachable":
	case view.Epochs.Number(epoch.Epoch+1) == nil && b.Now() >= epoch.End.Add(-epoch.Params.Retention):
		notices = append(notices, notice.New(notice.ManifestsRunningOut, b.Clock(), false))
	}
	return notices
}
