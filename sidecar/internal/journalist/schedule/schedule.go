// Package schedule runs a sidecar's jobs, each at times of its own.
//
// Jobs never wait for one another, and none fires merely because the laptop woke:
// either would let a hub see that two requests came from one machine.
package schedule

import (
	"context"
	"errors"
	"sync"
	"time"
)

// Done, returned by a job, ends it until it is started again.
var Done = errors.New("the job has nothing left to do") //nolint:staticcheck // a signal like io.EOF, not a failure

// Job is work that repeats.
type Job struct {
	Name string
	// Wait draws the time until the next run. It must be quick, and must not use the scheduler.
	Wait func(Dice) time.Duration
	Run  func(context.Context, Dice) error
}

const (
	// Timers stop while a laptop sleeps, so the wall clock is read again this often.
	longestNap = 30 * time.Second
	// A job later than this was slept through, and is drawn afresh.
	overslept = 2 * time.Second
)

type entry struct {
	Job
	dice    Dice
	due     time.Time
	running bool
	// wanted keeps a job that was started again while it was deciding that it is done.
	wanted bool
}

// Scheduler is driven either by Run, on the real clock, or by Next and RunDue, on a virtual one.
type Scheduler struct {
	now     func() time.Time
	dice    func(job string) Dice
	report  func(job string, err error)
	changed chan struct{}

	mutex sync.Mutex
	jobs  map[string]*entry
	// seen is the last reading of the clock.
	seen time.Time
}

// New makes a scheduler. dice gives each job its randomness, and report hears how each run ended.
func New(now func() time.Time, dice func(job string) Dice, report func(job string, err error)) *Scheduler {
	return &Scheduler{
		now:  func() time.Time { return now().Round(0) }, // the monotonic clock may skip sleep
		dice: dice, report: report, changed: make(chan struct{}, 1), jobs: map[string]*entry{},
	}
}

// Start adds a job, unless one of that name is already there.
func (s *Scheduler) Start(job Job) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if present := s.jobs[job.Name]; present != nil {
		present.wanted = true
		return
	}
	s.jobs[job.Name] = &entry{Job: job, dice: s.dice(job.Name)}
	s.draw(s.jobs[job.Name])
}

// Restart is Start, but a waiting job draws its delay again.
func (s *Scheduler) Restart(job Job) {
	s.mutex.Lock()
	if present := s.jobs[job.Name]; present != nil && !present.running {
		delete(s.jobs, job.Name)
	}
	s.mutex.Unlock()
	s.Start(job)
}

// readClock moves every job back with a clock that was set back, so none waits for it to catch up.
func (s *Scheduler) readClock() time.Time {
	now := s.now()
	if now.Before(s.seen) {
		for _, job := range s.jobs {
			job.due = job.due.Add(now.Sub(s.seen))
		}
	}
	s.seen = now
	return now
}

func (s *Scheduler) draw(job *entry) {
	job.due = s.readClock().Add(job.Wait(job.dice))
	select {
	case s.changed <- struct{}{}:
	default:
	}
}

func (s *Scheduler) earliest() (first *entry) {
	for _, job := range s.jobs {
		if job.running {
			continue
		}
		if first == nil || job.due.Before(first.due) || (job.due.Equal(first.due) && job.Name < first.Name) {
			first = job
		}
	}
	return first
}

// Next says when a job is due, if any is waiting.
func (s *Scheduler) Next() (time.Time, bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.readClock()
	if first := s.earliest(); first != nil {
		return first.due, true
	}
	return time.Time{}, false
}

func (s *Scheduler) claimDue() *entry {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for {
		now, job := s.readClock(), s.earliest()
		if job == nil || job.due.After(now) {
			return nil
		}
		if now.Sub(job.due) <= overslept {
			job.running, job.wanted = true, false
			return job
		}
		s.draw(job)
	}
}

func (s *Scheduler) perform(ctx context.Context, job *entry) {
	err := job.Run(ctx, job.dice)
	finished := errors.Is(err, Done)
	if finished {
		err = nil
	}
	if ctx.Err() == nil {
		s.report(job.Name, err)
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	job.running = false
	if finished && !job.wanted {
		delete(s.jobs, job.Name)
		return
	}
	s.draw(job)
}

// RunDue runs what is due now, one job after another.
func (s *Scheduler) RunDue(ctx context.Context) {
	for job := s.claimDue(); job != nil; job = s.claimDue() {
		s.perform(ctx, job)
	}
}

// Run runs jobs side by side until ctx ends, and waits for them.
func (s *Scheduler) Run(ctx context.Context) {
	var running sync.WaitGroup
	defer running.Wait()
	for ctx.Err() == nil {
		for job := s.claimDue(); job != nil && ctx.Err() == nil; job = s.claimDue() {
			running.Go(func() { s.perform(ctx, job) })
		}
		nap := longestNap
		if due, any := s.Next(); any {
			nap = min(nap, due.Sub(s.now()))
		}
		select {
		case <-ctx.Done():
		case <-s.changed:
		case <-time.After(nap):
		}
	}
}
