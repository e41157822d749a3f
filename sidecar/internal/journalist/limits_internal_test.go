package journalist

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/kv"
	"github.com/datashare-network/datashare-network/sidecar/internal/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/wire"
)

// KeepSearches stores so many empty searches, which is far quicker than making them.
func (j *Journalist) KeepSearches(count int) error {
	return table.Update(j.store, func(tx table.Tx) {
		for range count {
			searches.Put(tx, table.Key(lastSearch.Change(tx, func(n *uint64) { *n++ })), storedSearch{})
		}
	})
}

func TestWaitingSearchesAreBounded(t *testing.T) {
	require.NoError(t, table.Update(kv.NewMemory(), func(tx table.Tx) {
		tally.Set(tx, replyTally{Waiting: MaxWaitingQueries - 1})
		for body := range byte(2) {
			queueQuery(tx, &wire.Checked{Entry: wire.Entry{Body: []byte{body}}, Epoch: &wire.Epoch{}}, 1)
		}
		require.Len(t, waitingQueries.Keys(tx, nil), 1)
		require.Equal(t, MaxWaitingQueries, tally.Get(tx).Waiting)
	}))
}
