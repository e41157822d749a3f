package schedule

import (
	"context"
	"slices"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"
)

func every(gap time.Duration) func(Dice) time.Duration {
	return func(Dice) time.Duration { return gap }
}

func newScheduler(now func() time.Time) *Scheduler {
	return New(now, func(string) Dice { return Secure() }, func(string, error) {})
}

func TestJobsSleptThroughDoNotFireTogetherOnWaking(t *testing.T) {
	now := time.Unix(0, 0)
	jobs := newScheduler(func() time.Time { return now })
	var ran []string
	for name, gap := range map[string]time.Duration{"a": time.Minute, "b": time.Hour} {
		jobs.Start(Job{Name: name, Wait: every(gap), Run: func(context.Context, Dice) error { ran = append(ran, name); return nil }})
	}
	now = now.Add(24 * time.Hour)
	jobs.RunDue(t.Context())
	if len(ran) != 0 {
		t.Fatalf("%v ran on waking", ran)
	}
	now = now.Add(time.Minute)
	jobs.RunDue(t.Context())
	if !slices.Equal(ran, []string{"a"}) {
		t.Fatalf("%v ran a minute later", ran)
	}
}

func TestAStalledJobDelaysNoOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		jobs := newScheduler(time.Now)
		var runs atomic.Int32
		jobs.Start(Job{Name: "stalled", Wait: every(time.Second), Run: func(ctx context.Context, _ Dice) error { <-ctx.Done(); return nil }})
		jobs.Start(Job{Name: "steady", Wait: every(time.Minute), Run: func(context.Context, Dice) error { runs.Add(1); return nil }})
		ctx, cancel := context.WithTimeout(t.Context(), time.Hour+time.Second)
		defer cancel()
		jobs.Run(ctx)
		if runs.Load() != 60 {
			t.Errorf("it ran %d times in an hour", runs.Load())
		}
	})
}

func TestAJobStartedAsItFinishesRunsAgain(t *testing.T) {
	jobs := newScheduler(func() time.Time { return time.Unix(0, 0) })
	runs := 0
	var job Job
	job = Job{Name: "once", Wait: every(0), Run: func(context.Context, Dice) error {
		if runs++; runs == 1 {
			jobs.Start(job)
		}
		return Done
	}}
	jobs.Start(job)
	jobs.RunDue(t.Context())
	if _, waiting := jobs.Next(); runs != 2 || waiting {
		t.Errorf("it ran %d times, and is waiting: %v", runs, waiting)
	}
}
