package board

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The laptop's clock is the network's time until the chain clearly says otherwise. Then the chain's
// is followed, so that a wrong clock keeps working, and she is warned, since the hub may be the one
// that is wrong. Between warnings, nothing that the hub shows moves her time at all.

// clockReading compares a confirmed header with the laptop's clock.
type clockReading struct {
	// offset is the chain's time less the laptop's, to within half a period.
	offset wire.Span
	// advanced says that the chain has grown since the last reading.
	advanced bool
}

// readClock takes the newest block to have been sealed half a period ago.
func readClock(tip wire.Header, lag wire.Span, state chainState, local wire.Time, params wire.Params) clockReading {
	return clockReading{offset: wire.Span(tip.Time-local) + lag + params.Period/2, advanced: tip.Time > state.HeadTime}
}

// significant is zero for an offset that a right clock could show.
func significant(offset wire.Span, params wire.Params) wire.Span {
	if agree(offset, 0, params) {
		return 0
	}
	return offset
}

func agree(a, b wire.Span, params wire.Params) bool { return max(a-b, b-a) <= params.ClockTolerance() }

// beyondRepair reports an error greater than any party tolerates.
func (c clockReading) beyondRepair(params wire.Params) bool {
	return c.offset > params.Window || (c.advanced && -c.offset > params.Window)
}

// clockWatch decides when a reading changes the offset.
type clockWatch struct {
	// doubted is a reading that found the chain behind. It may only have paused, so a second must agree.
	doubted *clockReading
}

// judge gives the offset to use, and whether the chain is behind it.
func (w *clockWatch) judge(reading clockReading, inUse wire.Span, params wire.Params) (offset wire.Span, behind bool) {
	doubted := w.doubted
	switch {
	case agree(reading.offset, inUse, params):
		w.doubted = nil
		return inUse, false
	case reading.offset > inUse || (reading.advanced && significant(reading.offset, params) == 0):
	case !reading.advanced:
		return inUse, doubted != nil || inUse-reading.offset > crossing.StalePeriods*params.Period
	case doubted == nil || !agree(reading.offset, doubted.offset, params):
		w.doubted = &reading
		return inUse, true
	}
	w.doubted = nil
	return significant(reading.offset, params), false
}
