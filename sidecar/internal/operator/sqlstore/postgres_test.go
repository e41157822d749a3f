//go:build postgres

package sqlstore_test

import (
	"database/sql"
	"testing"

	"github.com/stretchr/testify/require"
	"golang.org/x/sync/errgroup"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
)

// directlyAndPooled runs a test on a database whose defaults are unsafe for the stores.
func directlyAndPooled(t *testing.T, test func(t *testing.T, location string)) {
	for _, mode := range append([]string{"direct"}, sqlstoretest.PoolModes...) {
		t.Run(mode, func(t *testing.T) {
			location := sqlstoretest.Postgres(t)
			setup, err := sql.Open("pgx", location)
			require.NoError(t, err)
			_, err = setup.Exec(`DO $$ BEGIN
				EXECUTE format('ALTER DATABASE %I SET synchronous_commit = off', current_database());
				EXECUTE format('ALTER DATABASE %I SET default_transaction_isolation = serializable', current_database());
			END $$`)
			require.NoError(t, err)
			require.NoError(t, setup.Close())
			if mode != "direct" {
				location = sqlstoretest.Pooler(t, location, mode)
			}
			test(t, location)
		})
	}
}

func TestEveryWriteIsDurableAndCannotIdle(t *testing.T) {
	directlyAndPooled(t, func(t *testing.T, location string) {
		var settings string
		require.NoError(t, open(t, location).Write(t.Context(), func(tx *sql.Tx) error {
			return tx.QueryRow(`SELECT concat_ws(', ', current_setting('synchronous_commit'),
				current_setting('transaction_isolation'), current_setting('idle_in_transaction_session_timeout'))`).Scan(&settings)
		}))
		require.Equal(t, "on, read committed, 1min", settings)
	})
}

func TestProcessesStartAndWorkTogether(t *testing.T) {
	const processes, writes = 4, 25
	directlyAndPooled(t, func(t *testing.T, location string) {
		var group errgroup.Group
		for range processes {
			group.Go(func() error {
				db, err := sqlstore.Open(t.Context(), location, "test", migrations(pairs, "SELECT pg_sleep(0.2);"))
				if err != nil {
					return err
				}
				defer db.Close()
				for written := 0; written < writes && err == nil; written++ {
					err = db.Write(t.Context(), insert)
				}
				return err
			})
		}
		require.NoError(t, group.Wait())
		db, err := sqlstore.Open(t.Context(), location, "test", migrations(pairs, "SELECT 1;"))
		require.NoError(t, err)
		defer db.Close()
		require.Equal(t, processes*writes, count(t, db))
		var locks int
		require.NoError(t, db.Row(t.Context(), `SELECT count(*) FROM pg_locks JOIN pg_database ON database = pg_database.oid
			WHERE locktype = 'advisory' AND datname = current_database()`).Scan(&locks))
		require.Zero(t, locks)
	})
}
