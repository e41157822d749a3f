package share

import (
	"context"
	"errors"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// afterRemovals returns the plan for what remains, and its summary.
func (r *review) afterRemovals(ctx context.Context) (plan, summary, error) {
	p, err := newPlan(ctx, r.remaining, r.selection.Similar, mspsi.MaxTags, r.task.enter(Reading))
	next := summary{Figures: p.figures, Digest: r.remaining.Digest()}
	if r.fresh != nil {
		return p, r.judge(next, r.remaining), err
	}
	next.CheckedAt, next.Changes, next.OutOfDate = r.last.CheckedAt, r.last.Changes, r.last.Changes != nil
	next.Basis.List = r.basis.List
	return p, next, err
}

// stage keeps the removals that wait for the routine record equal to those just found.
func (r *review) stage(ctx context.Context) error {
	if r.remaining == nil || !r.basis.Settings.PublishRemovals {
		return nil
	}
	if r.remaining.Digest() == r.last.Digest {
		return table.Update(r.config.Store, r.dropStaged)
	}
	p, next, err := r.afterRemovals(ctx)
	if err != nil {
		return err
	}
	if r.staged.Snapshot != nil && r.staged.Digest == next.Digest {
		return nil
	}
	// The next check looks again, since the source may have moved on by the time that this is in use.
	next.Basis.Source = ""
	return r.config.Member.Stage(ctx, p.content(), func(tx table.Tx, filter wire.Hash) {
		r.unstage(tx)
		upcoming.Set(tx, stagedSummary{filter, keep(tx, next, r.remaining)})
	})
}

// endHold deals with a publication that had not left when the list grew. What the list covers is taken
// out of it, whatever her settings. If that fails, it stays held and no search is answered from it.
func (r *review) endHold(ctx context.Context) (replaced bool, err error) {
	own, err := r.config.Member.Publication()
	if err != nil || !own.Held {
		return false, err
	}
	if r.last.Snapshot == nil {
		err = r.compare(ctx, true)
	} else {
		err = errors.Join(r.applyList(ctx), r.doWithoutSource(ctx, nil))
	}
	if err != nil {
		return false, err
	}
	if r.last.Covered == nil {
		return false, table.Update(r.config.Store, r.config.Member.ReleasePublication)
	}
	p, next, err := r.afterRemovals(ctx)
	if err != nil {
		return false, err
	}
	return true, r.replace(ctx, r.task, p, next, nothingElse)
}

func (s *Service) dropStaged(tx table.Tx) {
	s.unstage(tx)
	s.config.Member.Unstage(tx)
}

var errNoRemovals = wire.Refuse(http.StatusConflict, "no_removals",
	"Nothing that you share has been deleted, hidden or put on the never-share list, so nothing was changed.")

func (s *Service) publishRemovals(ctx context.Context, t *task) error {
	r, err := s.newReview(t)
	if err != nil {
		return err
	}
	err = r.run(ctx, true)
	switch {
	case r.remaining == nil:
		return err
	case r.remaining.Digest() == r.last.Digest:
		return errors.Join(errNoRemovals, table.Update(s.config.Store, s.config.Member.ReleasePublication), s.checked(nil))
	}
	p, next, err := r.afterRemovals(ctx)
	if err != nil {
		return err
	}
	return s.replace(ctx, t, p, next, nothingElse)
}

// PublishRemovals starts publishing what is shared, less what has been deleted, hidden or listed. It adds nothing.
func (s *Service) PublishRemovals() (Publication, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	current, err := s.Publication()
	if err == nil {
		err = s.mayPublish()
	}
	switch {
	case err != nil:
		return current, err
	case current.State == None || current.Selection == nil:
		return current, errNotPublished
	}
	s.stopPublishing()
	s.stopWatching()
	s.setPublishing(&publishing{task: s.start(Reading, s.publishRemovals)})
	return s.Publication()
}

// SetSettings takes effect at once: removals that wait are given up, or prepared.
func (s *Service) SetSettings(wanted Settings) (Publication, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	s.stopChecks()
	err := table.Update(s.config.Store, func(tx table.Tx) {
		settings.Set(tx, wanted)
		if !wanted.PublishRemovals {
			s.dropStaged(tx)
		}
	})
	if err == nil {
		err = s.startWatching()
	}
	if err != nil {
		return Publication{}, err
	}
	return s.Publication()
}
