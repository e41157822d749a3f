package querier

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestRepliesReadAreBounded(t *testing.T) {
	var query openQuery
	for query.More = true; query.More; {
		from := query.Read - min(query.Read, 1)
		query.advance(wire.ReplyPage{First: from, Total: 1 << 31, Sealed: make([][]byte, wire.MaxRepliesPerBatch)}, from)
	}
	require.LessOrEqual(t, int(query.Read), maxRepliesRead)
	require.Greater(t, int(query.Read), maxRepliesRead-wire.MaxRepliesPerBatch)
}

// KeepSearches stores so many empty searches, which is far quicker than making them.
func (q *Querier) KeepSearches(count int) error {
	return table.Update(q.Store, func(tx table.Tx) {
		for range count {
			searches.Put(tx, table.Key(lastSearch.Change(tx, func(n *uint64) { *n++ })), storedSearch{})
		}
	})
}

// StoreAnswersAsReleased drops what the first release did not record of them.
func (q *Querier) StoreAnswersAsReleased() error {
	return table.Update(q.Store, func(tx table.Tx) {
		earlyAnswersDated.Set(tx, false)
		results.Each(tx, nil, func(at []byte, r result) {
			results.Put(tx, at, result{Opening: r.Opening, Documents: r.Documents, PerName: r.PerName, Numbers: r.Numbers})
		})
	})
}
