//go:build !race

// A world has one goroutine, so the race detector would only make these runs slow.

package simulate

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sizing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

// countPlainly runs every sidecar, answers every request and adds up what passes.
// As in the run that is scaled, traffic is free and its tokens are added by their size.
func countPlainly(t *testing.T, config Config) (mean Cost) {
	p, err := newPopulation(t.Context(), config)
	require.NoError(t, err)
	defer p.Close()
	p.Intercept = nil
	each := 1 / float64(7*config.Weeks*config.Journalists)
	require.NoError(t, p.observe(config, func(_ int, counts bool, request virtualnet.Request, response virtualnet.Response) {
		size := wireSize(request, response)
		if entry, posts := request.Entry(); posts && entry.Stamp == nil && entry.Kind != wire.KindMailbox {
			size += stampSize
		}
		if counts {
			mean.add(each, 0, float64(size), false)
		}
	}))
	quotas := config.Params.Quotas
	quotas[wire.ForTraffic] = netsetup.TrafficQuota(config.Params, netsetup.DefaultEpochLength)
	mean.addTokens(quotas)
	return mean
}

func TestScalingAgreesWithAFullRun(t *testing.T) {
	slow.Test(t)
	for mode, gap := range map[wire.Delivery]time.Duration{wire.Pooled: 40 * time.Minute, wire.Pairwise: 4 * time.Hour, wire.PIR: 2 * time.Hour} {
		t.Run(string(mode), func(t *testing.T) {
			t.Parallel()
			// Half the members, at a lower rate.
			small, err := Run(t.Context(), quick(mode, 4, gap*3/2))
			require.NoError(t, err)
			whole := quick(mode, 8, gap)
			scaled, unscaled := small.scaled(whole.Journalists, whole.Params.SlotGap), small.Report()
			counted := countPlainly(t, whole)
			t.Logf("%.3f MB and %.1f circuits counted, %.3f and %.1f scaled", counted.TotalMB, counted.Circuits, scaled.TotalMB, scaled.Circuits)
			assert.Less(t, unscaled.TotalMB, 0.6*counted.TotalMB)
			assert.InEpsilon(t, counted.TotalMB, scaled.TotalMB, 0.15)
			assert.InEpsilon(t, counted.Circuits, scaled.Circuits, 0.15)
		})
	}
}

func TestDelayIsWhatASidecarPromises(t *testing.T) {
	config := quick(wire.Pooled, 2, 3*time.Hour/delivery.Roles)
	config.Messages = 200
	measured, err := measureDelay(t.Context(), config)
	require.NoError(t, err)
	assert.Equal(t, 200, measured.count)
	assert.InDelta(t, 3.0/14, measured.standardError, 0.1)
	assert.InDelta(t, 3+2*9.0/8, measured.mean, 4*measured.standardError)
}

func TestDelaysOfASizedScheduleAreAsForecast(t *testing.T) {
	slow.Test(t)
	for _, members := range []int{100, 1000} {
		network := sizing.Network{Members: members, EpochLength: netsetup.DefaultEpochLength}
		params, err := network.Choose(wire.Params{}, sizing.DefaultDailyMB)
		require.NoError(t, err)
		config, forecast := Config{Params: params, Messages: 100, Searches: 60, Seed: 1}, network.Predict(params)
		answers, err := measureAnswers(t.Context(), config)
		require.NoError(t, err)
		assert.InDelta(t, forecast.Answer.Hours(), answers.mean, 3*answers.standardError)
		messages, err := measureDelay(t.Context(), config)
		require.NoError(t, err)
		assert.InDelta(t, forecast.Message.Hours(), messages.mean, 3*messages.standardError)
	}
}

func TestScalingAgreesWithTheForecastOfBytes(t *testing.T) {
	slow.Test(t)
	for _, mode := range []wire.Delivery{wire.Pooled, wire.PIR} {
		config := Config{Journalists: 1000, Params: netsetup.DefaultParams(mode), AlwaysOnline: true, Sidecars: 3, Weeks: 1, Messages: 2, Searches: 2}
		config.Params.Period, config.Params.SlotGap = wire.SpanOf(30*time.Minute), wire.SpanOf(time.Hour)
		config.Params.Quotas[wire.ForTraffic] = netsetup.TrafficQuota(config.Params, netsetup.DefaultEpochLength)
		sample, err := Run(t.Context(), config)
		require.NoError(t, err)
		forecast := sizing.Network{Members: config.Journalists, EpochLength: netsetup.DefaultEpochLength}.Predict(config.Params)
		assert.InEpsilon(t, sample.Report().WithTorMB, forecast.DailyMB, 0.1, mode)
	}
}
