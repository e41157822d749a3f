//go:build !race

// A world has one goroutine, so the race detector would only make these runs slow.

package simulate

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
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
	mean.addTokens(config.Params)
	return mean
}

func TestScalingAgreesWithAFullRun(t *testing.T) {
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
	config := quick(wire.Pooled, 2, 3*time.Hour)
	config.Messages = 200
	measured, err := measureDelay(t.Context(), config)
	require.NoError(t, err)
	assert.Equal(t, 200, measured.messages)
	assert.InDelta(t, 3.0/14, measured.standardError, 0.1)
	assert.InDelta(t, 3+2*9.0/8, measured.mean, 4*measured.standardError)
}
