package schedule

import "time"

// The waits of a job that has urgent work.
const (
	FirstRetry   = 200 * time.Millisecond
	SlowestRetry = 10 * time.Minute
)

// Backoff draws a wait whose mean doubles with each failure.
func (d Dice) Backoff(first time.Duration, failures int) time.Duration {
	return d.Exponential(min(first<<min(failures, 12), max(first, SlowestRetry)))
}
