package journalist

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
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
	require.NoError(t, table.Update(table.NewMemory(), func(tx table.Tx) {
		tally.Set(tx, replyTally{Waiting: MaxWaitingQueries - 1})
		for body := range byte(2) {
			queueQuery(tx, &wire.Checked{Entry: wire.Entry{Body: []byte{body}}, Epoch: &wire.Epoch{}}, 1)
		}
		require.Len(t, waitingQueries.Keys(tx, nil), 1)
		require.Equal(t, MaxWaitingQueries, tally.Get(tx).Waiting)
	}))
}

func TestRepliesReadAreBounded(t *testing.T) {
	var query openQuery
	for query.More = true; query.More; {
		from := query.Read - min(query.Read, 1)
		query.advance(wire.ReplyPage{First: from, Total: 1 << 31, Sealed: make([][]byte, wire.MaxRepliesPerBatch)}, from)
	}
	require.LessOrEqual(t, int(query.Read), maxRepliesRead)
	require.Greater(t, int(query.Read), maxRepliesRead-wire.MaxRepliesPerBatch)
}

func TestSignInTextIsBoundedAndSafe(t *testing.T) {
	const site = "https://login.example.org/"
	_, err := safePage(site + strings.Repeat("a", maxSignInText-len(site)))
	require.NoError(t, err)
	for _, page := range []string{site + strings.Repeat("a", maxSignInText), "javascript:alert(1)", "http://login.example.org/", "file://host/etc"} {
		_, err := safePage(page)
		require.ErrorIs(t, err, wire.ErrMalformed)
	}
	var j Journalist
	j.signIns.set(0, signInAttempt{state: "state"})
	require.Equal(t, wire.CodeSignInRefused, wire.CodeOf(j.FinishSignIn("state", strings.Repeat("a", maxSignInText+1))))
}
