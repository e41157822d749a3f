package share

import (
	"context"
	"errors"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// CheckGap is the time between two checks that nobody asked for, and RetryGap that after one that failed.
	CheckGap = 6 * time.Hour
	RetryGap = 15 * time.Minute
	// UncheckedAfter is how long checks may fail before she is warned.
	UncheckedAfter = 48 * time.Hour
	// Timers stop while a laptop sleeps, so the clock is read this often.
	tickGap = time.Minute
)

// Settings are her choices about a publication that is out of date.
type Settings struct {
	// PublishRemovals has removals leave with the next routine record. New names always wait for her.
	PublishRemovals bool `json:"publishRemovals"`
}

// watch is the state of the checks that the sidecar makes by itself.
type watch struct {
	task *task
	// last is when any check or publication ended, and problem is why that check failed.
	last    time.Time
	problem *wire.Problem
}

// Run checks the publication now, and then from time to time until ctx ends. A check reads the
// source and the vault, and makes no request to the network.
func (s *Service) Run(ctx context.Context) {
	for ctx.Err() == nil {
		err := s.tick()
		if err != nil {
			s.config.Log.Warn("the publication could not be checked", "error", err)
		}
		select {
		case <-ctx.Done():
		case <-time.After(tickGap):
		}
	}
}

func (s *Service) tick() error {
	s.commands.Lock()
	defer s.commands.Unlock()
	s.mutex.Lock()
	since, gap := s.config.Now().Round(0).Sub(s.watch.last), CheckGap
	if s.watch.problem != nil {
		gap = RetryGap
	}
	s.mutex.Unlock()
	if since < gap && since >= 0 {
		return s.alert()
	}
	return errors.Join(s.alert(), s.startWatching())
}

func (s *Service) startWatching() error {
	current, err := s.Publication()
	switch {
	case err != nil || s.closed || current.Work.Running() || current.Checking:
		return err
	case current.State == None || current.Selection == nil:
		return errors.Join(s.forgetUnpublished(), s.checked(nil))
	}
	started := s.start(Reading, func(ctx context.Context, t *task) error {
		err := s.check(ctx, t)
		if ctx.Err() != nil {
			return err
		}
		return s.checked(err)
	})
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.watch.task = started
	return nil
}

// forgetUnpublished erases the snapshot after a revocation, or once automatic removals have left nothing.
func (s *Service) forgetUnpublished() error {
	var kept bool
	err := table.View(s.config.Store, func(tx table.Tx) { kept = shared.Get(tx).Snapshot != nil })
	if err != nil || !kept {
		return err
	}
	return table.Update(s.config.Store, forget)
}

// stopChecks gives up any check that began with the old list or settings.
func (s *Service) stopChecks() {
	if current := s.currentPublishing(); current != nil && current.onlyCheck {
		s.stopPublishing()
	}
	s.stopWatching()
}

// stopWatching leaves a check that it cut short due.
func (s *Service) stopWatching() {
	s.mutex.Lock()
	running := s.watch.task
	s.watch.task = nil
	s.mutex.Unlock()
	if running != nil {
		running.stop()
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.watch.last = time.Time{}
}

func (s *Service) watchState() (checking bool, problem *wire.Problem) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.watch.task != nil && s.watch.task.progress().Running(), s.watch.problem
}

// checked notes how a check ended.
func (s *Service) checked(failure error) error {
	s.mutex.Lock()
	s.watch.last, s.watch.problem = s.config.Now().Round(0), nil
	if failure != nil {
		s.watch.problem = s.explain(failure)
	}
	s.mutex.Unlock()
	return s.alert()
}

// alert makes the notices agree with what is stored.
func (s *Service) alert() error {
	s.alerting.Lock()
	defer s.alerting.Unlock()
	own, err := s.config.Member.Publication()
	if err != nil {
		return err
	}
	var last summary
	err = table.View(s.config.Store, func(tx table.Tx) { last = s.current(tx) })
	if err != nil {
		return err
	}
	sharing := !own.Empty && wire.CodeOf(s.config.Member.CanPublish()) != wire.CodeRevoked
	_, problem := s.watchState()
	overdue := last.Snapshot == nil || s.config.Now().Sub(last.CheckedAt.Time()) > UncheckedAfter
	s.config.Member.Alert(notice.NeverSharePublished, sharing && last.Covered != nil)
	s.config.Member.Alert(notice.SharedDeleted, sharing && last.Changes != nil && last.Changes.Deleted)
	s.config.Member.Alert(notice.ShareUnchecked, sharing && problem != nil && overdue)
	return nil
}
