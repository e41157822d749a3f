package sizing

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// DefaultDailyMB is a member's budget, with Tor's bytes.
	DefaultDailyMB = 60
	// plannedShare of the budget leaves room for chance, and for the arithmetic's error.
	plannedShare = 0.92
	// capShare of the owners' daily cap leaves room for uneven days.
	capShare = 0.85
	// growth is how many times more searches the traffic tokens allow for.
	growth = 2
	// PIR asks much of the hub, so it is chosen only where pooled messages would be slower than this.
	slowestPooled = 2 * time.Hour
)

// Shorter periods would show a laptop's hours more sharply, for little gain.
var periodMinutes = []int{2, 3, 4, 5, 6, 8, 10, 12, 15, 20, 30, 60}

var gapMinutes = []int{
	2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 14, 16, 18, 20, 22, 25, 28, 32, 36, 40, 44, 48, 52, 56,
	60, 70, 80, 96, 120, 150, 180, 240, 300, 360, 480, 720,
}

// Choose gives the quickest schedule within a member's daily budget. It keeps whatever is not zero in
// given, but for the traffic quota, which follows from the rest.
func (n Network) Choose(given wire.Params, dailyMB float64) (wire.Params, error) {
	if n.Members < 2 || !(dailyMB > 0) {
		return wire.Params{}, errors.New("give two members or more, and a daily budget above zero")
	}
	first := cmp.Or(given.Delivery, wire.Pooled)
	best, least := n.quickest(given, first, dailyMB)
	if given.Delivery == "" && (best.Period == 0 || n.Predict(best).Message > slowestPooled) {
		private, leastPrivate := n.quickest(given, wire.PIR, dailyMB)
		least = min(least, leastPrivate)
		if private.Period != 0 && (best.Period == 0 || n.delay(private) < n.delay(best)) {
			best = private
		}
	}
	switch {
	case best.Period != 0:
		return best, nil
	case math.IsInf(least, 1):
		return best, errors.New("no schedule goes with the intervals and quotas given: leave some of them out")
	}
	return best, fmt.Errorf("%d members need at least %.0f MB a day each, and the budget is %.0f: raise it, or run several networks",
		n.Members, math.Ceil(least/plannedShare), dailyMB)
}

// delay is what is made least. A wait for an answer counts double, since every search has one.
func (n Network) delay(params wire.Params) time.Duration {
	forecast := n.Predict(params)
	return 2*forecast.Answer + forecast.Message
}

// quickest is zero if nothing fits. leastMB is the cheapest schedule's cost.
func (n Network) quickest(given wire.Params, delivery wire.Delivery, dailyMB float64) (best wire.Params, leastMB float64) {
	params := n.withDefaults(given, delivery)
	leastMB = math.Inf(1)
	for _, params.Period = range choices(given.Period, periodMinutes) {
		for _, params.ReplyGap = range choices(given.ReplyGap, gapMinutes) {
			for _, params.SlotGap = range choices(given.SlotGap, gapMinutes) {
				params.Quotas[wire.ForTraffic] = n.TrafficQuota(params)
				if n.FreeTraffic {
					params.Quotas[wire.ForTraffic] = 0
				}
				if params.Validate() != nil {
					continue
				}
				cost := n.Predict(params).DailyMB
				leastMB = min(leastMB, cost)
				if cost <= plannedShare*dailyMB && (best.Period == 0 || n.delay(params) < n.delay(best)) {
					best = params
				}
			}
		}
	}
	return best, leastMB
}

func choices(given wire.Span, minutes []int) (spans []wire.Span) {
	if given != 0 {
		return []wire.Span{given}
	}
	for _, count := range minutes {
		spans = append(spans, wire.SpanOf(time.Duration(count)*time.Minute))
	}
	return spans
}

func (n Network) withDefaults(given wire.Params, delivery wire.Delivery) wire.Params {
	params := netsetup.DefaultParams(delivery)
	params.Boundary = cmp.Or(given.Boundary, params.Boundary)
	params.Window = cmp.Or(given.Window, params.Window)
	params.Retention = cmp.Or(given.Retention, params.Retention)
	params.Rotation = cmp.Or(given.Rotation, params.Rotation)
	// Every owner answers every search, so all quotas together must fit her daily cap.
	fitting := uint32(max(capShare*OwnersDailyCap*n.days()/float64(n.Members), 1))
	params.Quotas[wire.ForSearch] = cmp.Or(given.Quotas[wire.ForSearch], min(params.Quotas[wire.ForSearch], fitting))
	params.Quotas[wire.ForRecord] = cmp.Or(given.Quotas[wire.ForRecord], params.Quotas[wire.ForRecord])
	return params
}

// TrafficQuota counts only the batches of replies that the members' searches can call for.
func (n Network) TrafficQuota(params wire.Params) uint32 {
	ample := netsetup.TrafficQuota(params, n.EpochLength)
	if params.Delivery != wire.Pooled {
		return ample // private fetches spend what is spare
	}
	searches := growth * float64(n.Members) * float64(params.Quotas[wire.ForSearch]) / n.days()
	used := n.days() * (aDay(params.SlotGap) + batches(params, searches))
	// A quarter more, and five standard deviations of a Poisson count.
	return min(ample, uint32(1.25*used+5*math.Sqrt(used)))
}

// Strains lists, in an operator's words, the ways in which the members have outgrown a schedule.
func (n Network) Strains(params wire.Params, dailyMB float64) (strains []string) {
	forecast := n.Predict(params)
	if forecast.DailyMB > dailyMB {
		strains = append(strains, fmt.Sprintf("A member who stays online uses about %.0f MB a day, and the budget is %.0f.", forecast.DailyMB, dailyMB))
	}
	if forecast.SearchesADay > OwnersDailyCap*9/10 {
		strains = append(strains, fmt.Sprintf("Whole quotas make %d searches a day, and an owner answers %d unless she raises her cap.",
			forecast.SearchesADay, OwnersDailyCap))
	}
	used := n.days() * (aDay(params.SlotGap) + batches(params, float64(forecast.SearchesADay)))
	if quota := params.Quotas[wire.ForTraffic]; quota > 0 && params.Delivery != wire.Pairwise && used > 0.9*float64(quota) {
		strains = append(strains, fmt.Sprintf("A member who stays online may need %.0f traffic tokens in an epoch, and gets %d.", used, quota))
	}
	return strains
}
