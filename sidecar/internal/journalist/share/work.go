package share

import (
	"context"
	"errors"
	"runtime/debug"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The states of Work.
const (
	Idle     = "idle"
	Reading  = "reading"
	Encoding = "encoding"
	Done     = "done"
	Failed   = "failed"
)

// Work is the progress of a task.
type Work struct {
	State   string        `json:"state"`
	Done    int           `json:"done"`
	Total   int           `json:"total"`
	Problem *wire.Problem `json:"problem,omitempty"`
	// Remedy is what would lift the limit that the work met.
	Remedy string `json:"remedy,omitempty"`
}

// NamesOnlyRemedy is the Remedy for too many documents.
const NamesOnlyRemedy = "names_only"

// Running reports whether the work has yet to end.
func (w Work) Running() bool { return w.State == Reading || w.State == Encoding }

type task struct {
	cancel context.CancelCauseFunc
	ended  chan struct{}

	mutex sync.Mutex
	work  Work
}

func (s *Service) start(first string, run func(context.Context, *task) error) *task {
	ctx, cancel := context.WithCancelCause(context.Background())
	t := &task{cancel: cancel, ended: make(chan struct{}), work: Work{State: first}}
	go func() {
		defer debug.FreeOSMemory()
		defer close(t.ended)
		defer cancel(nil)
		err := run(ctx, t)
		if errors.Is(err, context.Canceled) && ctx.Err() != nil {
			err = context.Cause(ctx)
		}
		t.mutex.Lock()
		defer t.mutex.Unlock()
		if err == nil {
			t.work.State, t.work.Done = Done, t.work.Total
		} else {
			t.work.State, t.work.Problem = Failed, s.explain(err)
		}
		if errors.Is(err, corpus.ErrNeedsNamesOnly) {
			t.work.Remedy = NamesOnlyRemedy
		}
	}()
	return t
}

// enter begins a stage and returns what reports its progress.
func (t *task) enter(state string) func(done, total int) {
	report := func(done, total int) {
		t.mutex.Lock()
		defer t.mutex.Unlock()
		t.work = Work{State: state, Done: done, Total: total}
	}
	report(0, 0)
	return report
}

func (t *task) progress() Work {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	return t.work
}

func (t *task) stop() { t.stopFor(nil) }

// stopFor makes the work fail with a cause, unless it is too far on to be stopped.
func (t *task) stopFor(cause error) {
	t.cancel(cause)
	<-t.ended
}
