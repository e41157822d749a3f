package crossing

import (
	"cmp"
	"context"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
)

// The waits of a job that has urgent work, doubling with each failure.
const (
	firstRetry   = 200 * time.Millisecond
	slowestRetry = 10 * time.Minute
)

// Errand makes a job that is quick while urgent says so, and otherwise looks in a few times a window.
func (h Host) Errand(name string, urgent func() bool, run func(context.Context) error) schedule.Job {
	failures := 0
	return schedule.Job{
		Name: name,
		Wait: func(dice schedule.Dice) time.Duration {
			if !urgent() {
				return dice.Exponential(cmp.Or(h.Params().Window.Duration()/8, slowestRetry))
			}
			wait := firstRetry
			if h.View().Admitted() {
				// A member back from sleep must not show her issuer the moment she reaches the hub.
				wait = h.Params().Period.Duration() / 8
			}
			return dice.Exponential(min(wait<<min(failures, 12), max(wait, slowestRetry)))
		},
		Run: func(ctx context.Context, _ schedule.Dice) error {
			err := run(ctx)
			if failures++; err == nil && !urgent() {
				failures = 0
			}
			return err
		},
	}
}
