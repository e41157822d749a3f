package delivery_test

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

// misfit is the Kolmogorov-Smirnov statistic against an exponential distribution, times √n.
// A true sample exceeds 1.95 once in a thousand times, and 3.3 once in a billion.
func misfit(gaps []time.Duration, mean time.Duration) (worst float64) {
	n := float64(len(gaps))
	for i, gap := range slices.Sorted(slices.Values(gaps)) {
		expected := 1 - math.Exp(-float64(gap)/float64(mean))
		worst = max(worst, expected-float64(i)/n, float64(i+1)/n-expected)
	}
	return worst * math.Sqrt(n)
}

func TestSendGapsAreExponentialDuringAConversation(t *testing.T) {
	slow.Test(t)
	for _, mode := range []wire.Delivery{wire.Pooled, wire.Pairwise} {
		config := Config(mode)
		config.Spec.Params.SlotGap = wire.SpanOf(20 * time.Minute)
		net := New(t, config)
		asker, owner := net.Join("asker"), net.Join("owner", []string{wanted})
		net.Settle()
		asking, _ := net.Converse(asker, owner, wanted, "first")
		var gaps []time.Duration
		var last time.Time
		net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
			if entry, _ := request.Entry(); request.From == asker && entry.Kind >= wire.KindSlot {
				if !last.IsZero() {
					gaps = append(gaps, request.At.Sub(last))
				}
				last = request.At
			}
		}
		for len(gaps) < 500 {
			Must(asker.Send(asking, "more", false))
			net.Pass(6 * time.Hour)
		}
		if fit := misfit(gaps, 20*time.Minute); fit > 1.95 {
			t.Errorf("%s: the gaps do not fit, by %.2f", mode, fit)
		}
		if fit := misfit(gaps, 30*time.Minute); fit < 1.95 {
			t.Errorf("%s: the test cannot tell a wrong rate", mode)
		}
	}
}

func TestTheRealDiceAreExponential(t *testing.T) {
	gaps := make([]time.Duration, 20_000)
	for i := range gaps {
		gaps[i] = schedule.Secure().Exponential(time.Hour)
	}
	if fit := misfit(gaps, time.Hour); fit > 3.3 {
		t.Errorf("the gaps do not fit, by %.2f", fit)
	}
}
