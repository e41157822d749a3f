package share

import (
	"context"
	"errors"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errNotPublished = wire.Refuse(http.StatusConflict, "not_published",
	"Nothing is shared, so there is nothing to compare. Publish first.")

// Check starts comparing the publication with the source, unless work is under way already.
func (s *Service) Check() (Publication, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	current, err := s.Publication()
	switch {
	case err != nil || current.Work.Running():
		return current, err
	case s.closed:
		return current, errClosed
	case current.State == None || current.Selection == nil:
		return current, errNotPublished
	case s.config.Source == nil:
		return current, errNoSource
	}
	s.stopWatching()
	s.setPublishing(&publishing{onlyCheck: true, task: s.start(Reading, func(ctx context.Context, t *task) error {
		err := s.check(ctx, t)
		if err != nil {
			return err
		}
		return s.checked(nil)
	})})
	return s.Publication()
}

// check is the work of every check, asked for or not.
func (s *Service) check(ctx context.Context, t *task) error {
	r, err := s.newReview(t)
	if err != nil {
		return err
	}
	replaced, err := r.endHold(ctx)
	if err != nil || replaced {
		return err
	}
	err = r.run(ctx, false)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	staging := r.stage(ctx)
	if staging != nil {
		// Otherwise the next check would find nothing new, and stage nothing.
		r.last.Basis.Source = ""
		return errors.Join(staging, r.save(nothingElse))
	}
	return err
}
