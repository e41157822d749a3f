package share

import (
	"cmp"
	"context"
	"crypto/rand"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// chosen outlasts a withdrawal.
	chosen table.One[*corpus.Selection] = "share-selection"
	shared table.One[summary]           = "share-summary"
	// upcoming describes the staged publication, and becomes shared when that is in use.
	upcoming table.One[stagedSummary] = "share-staged"
	// snapshots is keyed by a summary's Snapshot and a part's number.
	snapshots table.Of[corpus.Part] = "share-snapshot"
	settings  table.One[Settings]   = "share-settings"
)

// summary describes a publication. It is written in the same transaction.
type summary struct {
	Figures   Figures
	Digest    wire.Hash
	OutOfDate bool
	CheckedAt wire.Time

	// Snapshot names the stored copy of what was published. The first release kept none.
	Snapshot []byte
	Changes  *Changes
	Covered  *corpus.Some[string]
	Basis    basis
}

// basis is what a check went by. While it stays the same, another would find the same.
type basis struct {
	Source   string
	List     wire.Hash
	Settings Settings
}

type stagedSummary struct {
	Filter  wire.Hash
	Summary summary
}

func (s *Service) now() wire.Time { return wire.TimeOf(s.config.Now()) }

func (s *Service) stagedIsInUse(tx table.Tx) bool {
	filter := upcoming.Get(tx).Filter
	return filter != wire.Hash{} && filter == s.config.Member.Filter(tx)
}

// current describes the publication that searches are answered from.
func (s *Service) current(tx table.Tx) summary {
	if s.stagedIsInUse(tx) {
		return upcoming.Get(tx).Summary
	}
	return shared.Get(tx)
}

// catchUp erases what described the publication that a staged one has replaced.
func (s *Service) catchUp(tx table.Tx) {
	if s.stagedIsInUse(tx) {
		erase(tx, shared.Get(tx))
		shared.Set(tx, upcoming.Get(tx).Summary)
		upcoming.Set(tx, stagedSummary{})
	}
}

// unstage gives up removals that wait.
func (s *Service) unstage(tx table.Tx) {
	s.catchUp(tx)
	erase(tx, upcoming.Get(tx).Summary)
	upcoming.Set(tx, stagedSummary{})
}

func erase(tx table.Tx, described summary) {
	if described.Snapshot != nil {
		snapshots.Clear(tx, described.Snapshot)
	}
}

// forget erases all that describes a publication.
func forget(tx table.Tx) {
	snapshots.Clear(tx, nil)
	shared.Set(tx, summary{})
	upcoming.Set(tx, stagedSummary{})
}

// keep stores a snapshot for a summary.
func keep(tx table.Tx, described summary, published *corpus.Collection) summary {
	described.Snapshot = []byte(rand.Text())
	var number uint32
	for part := range published.Parts() {
		snapshots.Put(tx, slices.Concat(described.Snapshot, table.Key(number)), part)
		number++
	}
	return described
}

// load reads a part at a time, so that a large snapshot does not hold up the vault.
func (s *Service) load(ctx context.Context, described summary) (*corpus.Collection, error) {
	return corpus.Assemble(func(yield func(corpus.Part, error) bool) {
		for number := uint32(0); ; number++ {
			var part corpus.Part
			var found bool
			err := table.View(s.config.Store, func(tx table.Tx) {
				part, found = snapshots.Get(tx, slices.Concat(described.Snapshot, table.Key(number)))
			})
			err = cmp.Or(err, ctx.Err())
			if (err == nil && !found) || !yield(part, err) {
				return
			}
		}
	})
}
