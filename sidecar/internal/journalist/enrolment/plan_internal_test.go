package enrolment

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// visitDays plays a month for many laptops, and counts the early visits by day. The last count is of misses.
func visitDays(awake func(hour int) bool) (days [7]int) {
	const hour = wire.Span(time.Hour / time.Millisecond)
	params := wire.Params{Boundary: 6 * hour, Window: 24 * hour, Retention: 7 * 24 * hour}
	dice := schedule.Dice{Rand: rand.New(rand.NewPCG(1, 2))}
	for laptop := range 1400 {
		next := &wire.Epoch{Manifest: wire.Manifest{Params: params, Start: wire.Time(wire.Span(28+laptop%7) * 24 * hour)}}
		opens, day := next.Start.Add(-6*24*hour), 6
		var lately habits
		for now := wire.Time(1); now < next.Start && day == 6; now = now.Add(wire.SpanOf(dice.Exponential(checkGap(params).Duration()))) {
			if !awake(int(wire.Span(now) / hour)) {
				continue
			}
			lately.check(now, params)
			if now >= opens && dice.Float64() < lately.chance(next, now) {
				day = int(wire.Span(now-opens) / (24 * hour))
			}
		}
		days[day]++
	}
	return days
}

func TestVisitsFallEvenlyAndSeldomMissTheEpoch(t *testing.T) {
	always := visitDays(func(int) bool { return true })
	office := visitDays(func(hour int) bool { return hour/24%7 < 5 && hour%24 >= 9 && hour%24 < 17 })
	t.Logf("by day, then missed: always on %v, office hours %v", always, office)
	for day := range 5 {
		require.InDelta(t, 1400/5.5, always[day], 60, "day %d", day)
	}
	require.Less(t, always[6], 1400/100)
	require.Less(t, office[0], 1400/2)
	require.Less(t, office[6], 1400*5/100)
}
