package owner

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestWaitingSearchesAreBounded(t *testing.T) {
	require.NoError(t, table.Update(table.NewMemory(), func(tx table.Tx) {
		tally.Set(tx, replyTally{Waiting: MaxWaitingQueries - 1})
		for body := range byte(2) {
			QueueQuery(tx, &wire.Checked{Entry: wire.Entry{Body: []byte{body}}, Epoch: &wire.Epoch{}}, 1)
		}
		require.Len(t, waitingQueries.Keys(tx, nil), 1)
		require.Equal(t, MaxWaitingQueries, tally.Get(tx).Waiting)
	}))
}
