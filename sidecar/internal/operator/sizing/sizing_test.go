package sizing

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func of(members int) Network {
	return Network{Members: members, EpochLength: netsetup.DefaultEpochLength}
}

func TestEverySizeGetsAScheduleThatFits(t *testing.T) {
	for _, members := range []int{2, 20, 100, 300, 1000, 2000, 5000} {
		params, err := of(members).Choose(wire.Params{}, DefaultDailyMB)
		require.NoError(t, err, members)
		require.NoError(t, params.Validate())
		forecast := of(members).Predict(params)
		t.Logf("%d: %s, period %s, reply gap %s, slot gap %s, quotas %v: %+v", members, params.Delivery,
			params.Period.Duration(), params.ReplyGap.Duration(), params.SlotGap.Duration(), params.Quotas, forecast)
		assert.LessOrEqual(t, forecast.DailyMB, float64(DefaultDailyMB))
		assert.Less(t, forecast.SearchesADay, OwnersDailyCap)
		assert.Empty(t, of(members).Strains(params, DefaultDailyMB), members)
	}
}

func TestWhatIsGivenIsKeptAndTheRestFitsAroundIt(t *testing.T) {
	free, err := of(100).Choose(wire.Params{}, DefaultDailyMB)
	require.NoError(t, err)
	given := wire.Params{Delivery: wire.Pooled, Period: wire.SpanOf(15 * time.Minute), Quotas: wire.Counts{wire.ForSearch: 80}}
	params, err := of(100).Choose(given, DefaultDailyMB)
	require.NoError(t, err)
	assert.Equal(t, given.Period, params.Period)
	assert.EqualValues(t, 80, params.Quotas[wire.ForSearch])
	assert.Less(t, params.SlotGap, free.SlotGap, "what polling saves goes to slots")
}

func TestABudgetThatNothingFitsNamesOneThatDoes(t *testing.T) {
	_, err := of(5000).Choose(wire.Params{}, 10)
	var needed float64
	_, scanErr := fmt.Sscanf(err.Error(), "5000 members need at least %f MB", &needed)
	require.NoError(t, scanErr)
	_, err = of(5000).Choose(wire.Params{}, needed)
	require.NoError(t, err)
	for _, budget := range []float64{0, -1, math.NaN()} {
		_, err = of(100).Choose(wire.Params{}, budget)
		require.Error(t, err)
	}
}

func TestAGrownNetworkIsStrained(t *testing.T) {
	params, err := of(100).Choose(wire.Params{}, DefaultDailyMB)
	require.NoError(t, err)
	assert.Len(t, of(200).Strains(params, DefaultDailyMB), 1)
	assert.Len(t, of(2000).Strains(params, DefaultDailyMB), 3)
}

func TestTheOwnersCapIsTheSidecars(t *testing.T) {
	assert.Equal(t, settings.DefaultDailyCap, OwnersDailyCap)
}

func TestFreeTrafficAllowsAScheduleThatNoQuotaCouldPayFor(t *testing.T) {
	trial, given := of(10), wire.Params{SlotGap: wire.SpanOf(time.Second)}
	_, err := trial.Choose(given, 1e6)
	require.Error(t, err)
	trial.FreeTraffic = true
	_, err = trial.Choose(given, 1e6)
	require.NoError(t, err)
}
