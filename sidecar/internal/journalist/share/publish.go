package share

import (
	"context"
	"errors"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// summary describes the current publication. It is written in the same transaction.
type summary struct {
	Figures   Figures
	Digest    wire.Hash
	OutOfDate bool
	CheckedAt wire.Time
}

const (
	// chosen outlasts a withdrawal, and with it the never-share list.
	chosen table.One[*corpus.Selection] = "share-selection"
	shared table.One[summary]           = "share-summary"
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
	own, err := s.config.Member.Publication()
	if err != nil {
		return described, err
	}
	var last summary
	if err := table.View(s.config.Store, func(tx table.Tx) { described.Selection, last = chosen.Get(tx), shared.Get(tx) }); err != nil {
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
	if len(p.documents) == 0 {
		return Publication{}, errNoNames
	}
	selection, documents := p.selection, p.documents
	return s.startPublishing(selection, Encoding, func(ctx context.Context, t *task) error {
		return s.publish(ctx, t, selection, documents)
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
		documents, err := s.config.Source.Read(ctx, selection, t.enter(Reading))
		if err != nil {
			return err
		}
		return s.publish(ctx, t, selection, documents)
	})
}

func (s *Service) startPublishing(selection corpus.Selection, first string, run func(context.Context, *task) error) (Publication, error) {
	s.stopPublishing()
	// Publishing an older preview later would bring back its older never-share list.
	s.dropPreview()
	s.setPublishing(&publishing{task: s.start(first, run), selection: selection})
	return s.Publication()
}

func (s *Service) publish(ctx context.Context, t *task, selection corpus.Selection, documents []corpus.Document) error {
	if len(documents) == 0 {
		return errNoNames
	}
	report := t.enter(Encoding)
	made := summary{Figures: Exposure(documents, 0), Digest: digest(documents), CheckedAt: wire.TimeOf(time.Now())}
	keyed := make([]owner.Shared, len(documents))
	for i, document := range documents {
		keyed[i] = owner.Shared{Document: locate(document), Keys: make([]string, len(document.Names))}
		for j, name := range document.Names {
			keyed[i].Keys[j] = name.Key
		}
	}
	return s.config.Member.Publish(ctx, keyed, report, func(tx table.Tx) {
		chosen.Set(tx, &selection)
		shared.Set(tx, made)
	})
}

// Withdraw stops sharing. It comes after any publication that is under way, so it always wins.
func (s *Service) Withdraw() (Publication, error) {
	s.commands.Lock()
	defer s.commands.Unlock()
	s.stopPublishing()
	own, err := s.config.Member.Publication()
	// Withdrawing nothing would still cost a record token.
	if err == nil && !own.Empty {
		// A caller who hangs up still wants it done.
		err = s.config.Member.Withdraw(context.Background(), func(tx table.Tx) { shared.Set(tx, summary{}) })
	}
	if err != nil {
		return Publication{}, err
	}
	return s.Publication()
}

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
		return current, wire.Refuse(http.StatusConflict, "not_published", "Nothing is shared, so there is nothing to compare. Publish first.")
	case s.config.Source == nil:
		return current, errNoSource
	}
	s.setPublishing(&publishing{onlyCheck: true, task: s.start(Reading, func(ctx context.Context, t *task) error {
		documents, err := s.config.Source.Read(ctx, *current.Selection, t.enter(Reading))
		// A selection that worked and now does not, as when its tag is gone, is out of date too.
		if err != nil && !errors.Is(err, corpus.ErrSelection) {
			return err
		}
		now := digest(documents)
		return table.Update(s.config.Store, func(tx table.Tx) {
			shared.Change(tx, func(last *summary) { last.OutOfDate, last.CheckedAt = now != last.Digest, wire.TimeOf(time.Now()) })
		})
	})})
	return s.Publication()
}
