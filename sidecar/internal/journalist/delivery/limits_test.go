package delivery

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestCoverKeysAreBounded(t *testing.T) {
	mode := &pairwise{Env: Env{Params: func() wire.Params { return wire.Params{} }, Now: func() wire.Time { return 0 }}}
	flood := make([]CoverKey, MaxCoverKeys+2)
	for i := range flood {
		copy(flood[i].Key[:], table.Key(uint64(i)))
	}
	require.NoError(t, table.Update(table.NewMemory(), func(tx table.Tx) {
		mode.Read(tx, Arrivals{CoverKeys: flood[:MaxCoverKeys-1]})
		mode.Read(tx, Arrivals{CoverKeys: flood[MaxCoverKeys-1:]})
		require.Equal(t, MaxCoverKeys, len(heardKeys.Keys(tx, nil)))
	}))
}
