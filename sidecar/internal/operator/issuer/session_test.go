package issuer

import (
	"database/sql"
	"fmt"
	"path/filepath"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// rivals makes different requests under one set of commitments. Answering two would reveal the key.
func (l laptop) rivals(i *Issuer, count int) []fetch {
	commitments, err := l.commit(i, 1, wire.ForSearch, 1)
	require.NoError(l.t, err)
	fetches := make([]fetch, count)
	for n := range fetches {
		fetches[n], err = l.blind(i, 1, wire.ForSearch, newTokens(1), commitments)
		require.NoError(l.t, err)
	}
	return fetches
}

func (f fetch) requireExpired(t *testing.T, i *Issuer) {
	t.Helper()
	requireCode(t, wire.CodeSessionExpired, send(i, wire.RouteTokens, f.request))
}

func execute(t testing.TB, i *Issuer, statement string, arguments ...any) {
	t.Helper()
	require.NoError(t, i.db.Write(t.Context(), func(tx *sql.Tx) error {
		_, err := tx.Exec(statement, arguments...)
		return err
	}))
}

func TestSessionAnswersOneOfConcurrentRequests(t *testing.T) {
	eachStore(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		ana := w.admit(i, "Ana")
		rivals := ana.rivals(i, 8)
		var answered atomic.Int64
		together(len(rivals), func(n int) {
			if _, err := rivals[n].send(i); err == nil {
				answered.Add(1)
			} else {
				assert.Equal(t, wire.CodeSessionExpired, wire.CodeOf(err))
			}
		})
		require.EqualValues(t, 1, answered.Load())
		require.Equal(t, 1, ana.searchesIssued(i))
	})
}

func TestSessionEndsWithoutCharge(t *testing.T) {
	eachStore(t, func(t *testing.T, w *world, location string) {
		i := w.open(location)
		ana, ben := w.admit(i, "Ana"), w.admit(i, "Ben")

		replaced, old := ana.prepareSearches(i, 1), ana.prepareSearches(i, 1)
		replaced.requireExpired(t, i)
		w.advance(SessionLife)
		old.requireExpired(t, i)

		other := ana.prepareSearches(i, 1)
		other.request.Credential = ben.credential
		other.requireExpired(t, i)
		other.request.Credential, other.request.Purpose = ana.credential, wire.ForRecord
		other.requireExpired(t, i)

		// A second process cannot answer. Once it has said so, the first must not charge either.
		elsewhere := ana.prepareSearches(i, 1)
		elsewhere.requireExpired(t, w.open(location))
		elsewhere.requireExpired(t, i)

		crashed := ana.prepareSearches(i, 1)
		require.NoError(t, i.Close())
		i = w.open(location)
		crashed.requireExpired(t, i)
		require.Zero(t, ana.searchesIssued(i))
	})
}

func TestSessionNeedsOneValueForEachCommitment(t *testing.T) {
	w := newWorld(t, nil)
	i := w.open(sqlstore.Memory)
	f := w.admit(i, "Ana").prepareSearches(i, 1)
	f.request.Blinded = append(f.request.Blinded, f.request.Blinded[0])
	requireCode(t, wire.CodeMalformed, send(i, wire.RouteTokens, f.request))
}

func TestRestoredStoreDoesNotReopenASession(t *testing.T) {
	w := newWorld(t, nil)
	dir := t.TempDir()
	i := w.open(filepath.Join(dir, "live"))
	ana := w.admit(i, "Ana")
	rivals := ana.rivals(i, 2)
	require.NoError(t, i.Backup(t.Context(), filepath.Join(dir, "backup")))
	_, err := rivals[0].send(i)
	require.NoError(t, err)

	require.NoError(t, Restore(t.Context(), filepath.Join(dir, "backup"), filepath.Join(dir, "restored")))
	restored := w.open(filepath.Join(dir, "restored"))
	rivals[1].requireExpired(t, restored)
	require.NoError(t, ana.getSearches(restored, 1))

	// A store may also go back under a running process, as when a replica takes over.
	execute(t, i, `DELETE FROM charges`)
	execute(t, i, `UPDATE members SET session = $1`, rivals[1].request.Session[:])
	rivals[1].requireExpired(t, i)
}

// A write that reports failure may have left the answer in a log or on a replica.
func TestFailedWriteLeavesTheSessionToItsFirstRequest(t *testing.T) {
	w := newWorld(t, nil)
	i := w.open(sqlstore.Memory)
	ana := w.admit(i, "Ana")
	failOnce := func(f fetch) {
		execute(t, i, `CREATE TRIGGER fault BEFORE INSERT ON charges BEGIN SELECT RAISE(FAIL, 'disk full'); END`)
		requireCode(t, wire.CodeInternal, send(i, wire.RouteTokens, f.request))
		execute(t, i, `DROP TRIGGER fault`)
	}
	rivals := ana.rivals(i, 2)
	failOnce(rivals[0])
	rivals[1].requireExpired(t, i)
	require.Zero(t, ana.searchesIssued(i))

	retried := ana.prepareSearches(i, 1)
	failOnce(retried)
	responses, err := retried.send(i)
	require.NoError(t, err)
	require.NoError(t, retried.finish(responses))
	require.Equal(t, 1, ana.searchesIssued(i))
}

func TestOpenSessionsAreBounded(t *testing.T) {
	w := newWorld(t, nil)
	i := w.open(sqlstore.Memory)
	ana, ben := w.admit(i, "Ana"), w.admit(i, "Ben")
	ana.prepareSearches(i, 1)
	for n := range MaxSessions - 1 {
		i.desks.open[fmt.Sprint(n)] = &session{ends: i.clock().Add(wire.SpanOf(SessionLife))}
	}
	requireCode(t, wire.CodeBusy, ben.getSearches(i, 1))
	ana.prepareSearches(i, 1)
	w.advance(SessionLife)
	require.NoError(t, ben.getSearches(i, 1))
	require.Empty(t, i.desks.open)
}
