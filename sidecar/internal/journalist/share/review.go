package share

import (
	"bytes"
	"context"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// Changes is what publishing the selection again would change.
type Changes struct {
	corpus.Difference
	// Deleted says that something searchable is no longer in the source, or is hidden there.
	Deleted bool `json:"deleted"`
	// Removals says that PublishRemovals would take something away.
	Removals bool `json:"removals"`
}

// review compares the publication with the never-share list and with the source. It sends nothing to the network.
type review struct {
	*Service
	task      *task
	selection corpus.Selection
	list      *nevershare.List
	last      summary
	staged    summary
	basis     basis

	// published is nil until it is needed.
	published *corpus.Collection
	// fresh is what the selection gives now, and remaining is what is both that and published.
	fresh, remaining *corpus.Collection
}

func (s *Service) newReview(t *task) (*review, error) {
	r := &review{Service: s, task: t}
	var entries []nevershare.Entry
	err := table.Update(s.config.Store, func(tx table.Tx) {
		s.catchUp(tx)
		r.selection, r.last, r.staged = chosen.Get(tx).Tolerant(), shared.Get(tx), upcoming.Get(tx).Summary
		entries = listFor(tx, r.selection)
		r.basis = basis{List: s.listDigest(entries), Settings: settings.Get(tx)}
	})
	r.list = nevershare.New(entries)
	return r, err
}

func (r *review) sift(ctx context.Context, c *corpus.Collection) (corpus.Sifted, error) {
	return c.Sift(ctx, r.selection, r.list, r.task.enter(Reading))
}

// save writes what has been found, unless a staged publication has taken this one's place meanwhile.
func (r *review) save(also func(table.Tx)) error {
	return table.Update(r.config.Store, func(tx table.Tx) {
		r.catchUp(tx)
		if bytes.Equal(shared.Get(tx).Snapshot, r.last.Snapshot) {
			also(tx)
			shared.Set(tx, r.last)
		}
	})
}

func nothingElse(table.Tx) {}

// run does no more than it must, unless the caller needs remaining. If the source
// cannot be read, remaining may still be set, by the list alone.
func (r *review) run(ctx context.Context, thorough bool) error {
	if r.last.Snapshot != nil && r.last.Basis.List != r.basis.List {
		err := r.applyList(ctx)
		if err != nil {
			return err
		}
	}
	err := r.compare(ctx, thorough)
	if err == nil || ctx.Err() != nil {
		return err
	}
	return errors.Join(err, r.doWithoutSource(ctx, err))
}

// applyList needs no source, so that she is told at once even if that is slow or gone.
func (r *review) applyList(ctx context.Context) (err error) {
	r.published, err = r.load(ctx, r.last)
	if err == nil {
		err = r.findCovered(ctx)
	}
	if err != nil {
		return err
	}
	r.last.Basis = basis{List: r.basis.List}
	return errors.Join(r.save(nothingElse), r.alert())
}

func (r *review) findCovered(ctx context.Context) error {
	sifted, err := r.sift(ctx, r.published)
	r.last.Covered = nil
	if sifted.Withheld.Count > 0 {
		r.last.Covered, r.last.OutOfDate = &sifted.Withheld, true
	}
	return err
}

func (r *review) compare(ctx context.Context, thorough bool) error {
	if r.config.Source == nil {
		return errNoSource
	}
	r.basis.Source = r.version(ctx, r.selection)
	if !thorough && r.basis.Source != "" && r.basis == r.last.Basis {
		r.last.CheckedAt = r.now()
		return r.save(nothingElse)
	}
	collected, err := r.config.Source.Collect(ctx, r.selection, r.task.enter(Reading))
	if err != nil {
		return err
	}
	lost, err := r.recall(ctx, collected)
	if err != nil {
		return err
	}
	fresh, err := r.sift(ctx, collected)
	if err != nil {
		return err
	}
	remaining, err := r.sift(ctx, r.published.Within(fresh.Collection))
	if err != nil {
		return err
	}
	r.fresh, r.remaining = fresh.Collection, remaining.Collection
	r.last = r.judge(r.last, r.published)
	if changes := r.last.Changes; changes != nil {
		changes.Deleted = r.published.Within(collected).Digest() != r.last.Digest
		changes.Removals = r.remaining.Digest() != r.last.Digest
		if lost != nil {
			changes.DocumentsRemoved = *lost
		}
	}
	return r.save(func(tx table.Tx) {
		if r.last.Snapshot == nil && lost == nil {
			r.last = keep(tx, r.last, r.published)
		}
	})
}

// judge says how a publication stands against what the selection gives now.
func (r *review) judge(described summary, published *corpus.Collection) summary {
	described.CheckedAt, described.Basis, described.Changes = r.now(), r.basis, nil
	described.OutOfDate = r.fresh.Digest() != described.Digest || described.Covered != nil
	if described.OutOfDate {
		described.Changes = &Changes{Difference: corpus.Compare(published, r.fresh)}
	}
	return described
}

// recall sets published. The first release kept no snapshot, so its publication is tested for each name in
// the source. If that does not give all of it, the rest has been deleted, and lost holds its whole documents.
func (r *review) recall(
	ctx context.Context, collected *corpus.Collection,
) (lost *corpus.Some[crossing.Document], err error) {
	if r.published != nil {
		return nil, nil
	}
	if r.last.Snapshot != nil {
		r.published, err = r.load(ctx, r.last)
		if err != nil {
			return nil, err
		}
		return nil, r.findCovered(ctx)
	}
	audit, err := r.config.Member.Audit()
	if err != nil {
		return nil, err
	}
	r.published, err = collected.Confirmed(ctx, audit.Documents, audit.Holding)
	if err != nil {
		return nil, err
	}
	if r.published.Digest() != r.last.Digest {
		lost = new(r.published.Lacks(audit.Documents))
	}
	return lost, r.findCovered(ctx)
}

func (r *review) doWithoutSource(ctx context.Context, cause error) error {
	// A selection that worked and now does not, as when it has outgrown a limit, is out of date too.
	if errors.Is(cause, corpus.ErrSelection) {
		r.last.OutOfDate = true
		err := r.save(nothingElse)
		if err != nil {
			return err
		}
	}
	if r.last.Covered == nil || r.last.Snapshot == nil {
		return nil
	}
	least := r.last
	if r.staged.Snapshot != nil {
		least = r.staged
	}
	published, err := r.load(ctx, least)
	if err != nil {
		return err
	}
	remaining, err := r.sift(ctx, published)
	r.remaining = remaining.Collection
	return err
}
