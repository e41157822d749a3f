package share

import (
	"context"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The states of a Publication.
const (
	None    = "none"
	Waiting = "waiting"
	Live    = "live"
)

// Publication is what is shared now, and the progress of publishing or checking.
type Publication struct {
	State       string            `json:"state"`
	Work        Work              `json:"work"`
	Selection   *corpus.Selection `json:"selection,omitempty"`
	Exposure    *Figures          `json:"exposure,omitempty"`
	PublishedAt time.Time         `json:"publishedAt,omitzero"`
	Answered    int               `json:"answered"`
	OutOfDate   bool              `json:"outOfDate"`
	CheckedAt   time.Time         `json:"checkedAt,omitzero"`
	// Checking and CheckProblem are of the check that the sidecar makes by itself.
	Checking     bool          `json:"checking"`
	CheckProblem *wire.Problem `json:"checkProblem,omitempty"`
	Changes      *Changes      `json:"changes,omitempty"`
	// Covered are spellings that are published although the never-share list covers them.
	Covered         *corpus.Some[string] `json:"covered,omitempty"`
	PublishRemovals bool                 `json:"publishRemovals"`
	// RemovalsAt is set while removals wait for the routine record that follows it.
	RemovalsAt time.Time `json:"removalsAt,omitzero"`
}

// publishing is the latest publication or check.
type publishing struct {
	*task
	selection corpus.Selection
	onlyCheck bool
}

func (p *publishing) underWay() bool { return p != nil && !p.onlyCheck && p.progress().Running() }

func (s *Service) currentPublishing() *publishing {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.publishing
}

func (s *Service) setPublishing(next *publishing) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.publishing = next
}

func (s *Service) stopPublishing() {
	if current := s.currentPublishing(); current != nil {
		current.stop()
		s.setPublishing(nil)
	}
}

func (s *Service) Publication() (Publication, error) {
	// The work is read first, so that "done" never comes with the publication before it.
	described := Publication{State: None, Work: Work{State: Idle}}
	if current := s.currentPublishing(); current != nil {
		described.Work = current.progress()
	}
	checking, problem := s.watchState()
	own, err := s.config.Member.Publication()
	if err != nil {
		return described, err
	}
	var last summary
	err = table.View(s.config.Store, func(tx table.Tx) {
		last, described.PublishRemovals = s.current(tx), settings.Get(tx).PublishRemovals
		if selection := chosen.Get(tx); selection != nil {
			described.Selection = new(withList(*selection, listFor(tx, *selection)))
		}
	})
	if err != nil {
		return described, err
	}
	if own.Empty || wire.CodeOf(s.config.Member.CanPublish()) == wire.CodeRevoked {
		return described, nil
	}
	if described.State = Waiting; own.Live {
		described.State = Live
	}
	described.Exposure = new(last.Figures.atRate(SearchesPerMonth(s.config.Member.Epoch())))
	described.PublishedAt, described.Answered = own.At, own.Answered
	described.OutOfDate, described.CheckedAt = last.OutOfDate, last.CheckedAt.Time()
	described.Checking, described.CheckProblem = checking, problem
	described.Changes, described.Covered = last.Changes, last.Covered
	if own.Staged != (wire.Hash{}) {
		described.RemovalsAt = own.RotatesAt
	}
	return described, nil
}

var (
	errPublishing = wire.Refuse(http.StatusConflict, "publishing", "Another selection is being published. Wait for it, or withdraw to stop it.")
	errNoNames    = wire.Refuse(http.StatusUnprocessableEntity, CodeNoNames, "The selection holds no name to share, so nothing was changed. Choose more, or withdraw to share nothing.")
)

// CodeNoNames refuses to publish a selection that nobody could find anything in.
const CodeNoNames wire.Code = "no_names"

func (s *Service) mayPublish() error {
	switch {
	case s.closed:
		return errClosed
	case s.currentPublishing().underWay():
		return errPublishing
	}
	return s.config.Member.CanPublish()
}

// PublishPreview starts publishing exactly what a finished preview showed.
func (s *Service) PublishPreview(id string) (Publication, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	if err := s.mayPublish(); err != nil {
		return Publication{}, err
	}
	p, err := s.finishedPreview()
	if err != nil || p.id != id {
		return Publication{}, errNoPreview
	}
	err = p.refusal()
	if err != nil {
		return Publication{}, err
	}
	made := p.prepared
	return s.startPublishing(made.selection, Encoding, func(ctx context.Context, t *task) error {
		return s.publish(ctx, t, made)
	})
}

// Publish starts reading and publishing a selection.
func (s *Service) Publish(selection corpus.Selection) (Publication, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	selection, err := s.complete(selection)
	if err == nil {
		err = s.mayPublish()
	}
	if err != nil {
		return Publication{}, err
	}
	return s.startPublishing(selection, Reading, func(ctx context.Context, t *task) error {
		read, err := s.read(ctx, t, selection)
		if err != nil {
			return err
		}
		made, err := s.prepare(ctx, t, selection, read)
		if err != nil {
			return err
		}
		return s.publish(ctx, t, made)
	})
}

func (s *Service) startPublishing(selection corpus.Selection, first string, run func(context.Context, *task) error) (Publication, error) {
	s.stopPublishing()
	s.stopWatching()
	// Publishing an older preview later would bring back its older never-share list.
	s.dropPreview()
	s.setPublishing(&publishing{task: s.start(first, run), selection: selection})
	return s.Publication()
}

func (s *Service) publish(ctx context.Context, t *task, made prepared) error {
	err := made.refusal()
	if err != nil {
		return err
	}
	next := summary{Figures: made.figures, Digest: made.Digest(), CheckedAt: s.now(), Basis: made.basis}
	return s.replace(ctx, t, made.plan, next, func(tx table.Tx) { chosen.Set(tx, &made.selection) })
}

// replace publishes a plan, and stores in the same transaction what describes it.
func (s *Service) replace(ctx context.Context, t *task, p plan, next summary, also func(table.Tx)) error {
	err := s.config.Member.PublishContent(ctx, p.content(), t.enter(Encoding), func(tx table.Tx) {
		forget(tx)
		shared.Set(tx, keep(tx, next, p.Collection))
		also(tx)
	})
	if err != nil {
		return err
	}
	return s.checked(nil)
}

// Withdraw stops sharing. It comes after any publication that is under way, so it always wins.
func (s *Service) Withdraw() (Publication, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	s.stopPublishing()
	s.stopWatching()
	own, err := s.config.Member.Publication()
	// Withdrawing nothing would still cost a record token.
	if err == nil && !own.Empty {
		// A caller who hangs up still wants it done.
		err = s.config.Member.Withdraw(context.Background(), forget)
	}
	if err == nil {
		err = s.checked(nil)
	}
	if err != nil {
		return Publication{}, err
	}
	return s.Publication()
}
