package schedule

import "github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"

// Stopwatch adds up how long something has lasted while the laptop was awake.
type Stopwatch struct {
	Total   wire.Span
	running bool
	notedAt wire.Time
}

// Note says whether it still lasts. A gap between notes beyond longest is taken for sleep.
func (s *Stopwatch) Note(now wire.Time, lasts bool, longest wire.Span) {
	if lasts && s.running {
		s.Total += min(max(wire.Span(now-s.notedAt), 0), longest)
	} else {
		s.Total = 0
	}
	s.running, s.notedAt = lasts, now
}

// Tick notes the time, and leaves the stopwatch running or stopped as it was.
func (s *Stopwatch) Tick(now wire.Time, longest wire.Span) { s.Note(now, s.running, longest) }
