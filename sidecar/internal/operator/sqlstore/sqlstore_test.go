package sqlstore_test

import (
	"context"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
)

func migrations(scripts ...string) fstest.MapFS {
	files := fstest.MapFS{}
	for i, script := range scripts {
		for _, folder := range []string{"sqlite/", "postgres/"} {
			files[folder+string(rune('1'+i))+"_step.sql"] = &fstest.MapFile{Data: []byte("-- +goose Up\n" + script)}
		}
	}
	return files
}

const pairs = "CREATE TABLE pairs (a BIGINT, b BIGINT);"

func open(t *testing.T, location string) *sqlstore.DB {
	db, err := sqlstore.Open(t.Context(), location, "test", migrations(pairs))
	require.NoError(t, err)
	t.Cleanup(func() { require.NoError(t, db.Close()) })
	return db
}

func insert(tx *sql.Tx) error {
	_, err := tx.Exec("INSERT INTO pairs (b, a) VALUES ($2, $1)", 1, 2)
	return err
}

func count(t *testing.T, db *sqlstore.DB) (n int) {
	require.NoError(t, db.Row(t.Context(), "SELECT count(*) FROM pairs WHERE b = $2 AND a = $1", 1, 2).Scan(&n))
	return n
}

func TestTransactions(t *testing.T) {
	locations := sqlstoretest.Locations(t)
	locations["memory"] = sqlstore.Memory
	for name, location := range locations {
		t.Run(name, func(t *testing.T) {
			db := open(t, location)
			require.NoError(t, db.Write(t.Context(), insert))
			if location != sqlstore.Memory {
				require.Error(t, db.Read(t.Context(), insert))
			}
			ctx, cancel := context.WithCancel(t.Context())
			require.ErrorIs(t, db.Write(ctx, func(tx *sql.Tx) error {
				defer cancel()
				return errors.Join(insert(tx), os.ErrInvalid)
			}), os.ErrInvalid)
			require.NoError(t, db.Write(t.Context(), insert))
			require.Equal(t, 2, count(t, db))
			var a int
			require.NoError(t, db.Row(t.Context(), "SELECT a FROM pairs").Scan(&a))
			require.Equal(t, 1, a, "placeholders go by number")
		})
	}
}

func TestNewerStoreIsRefusedUnchanged(t *testing.T) {
	sqlstoretest.Each(t, func(t *testing.T, location string) {
		newer, err := sqlstore.Open(t.Context(), location, "test", migrations(pairs, "CREATE TABLE later (a BIGINT);"))
		require.NoError(t, err)
		require.NoError(t, newer.Close())
		before, _ := os.ReadFile(location)
		_, err = sqlstore.Open(t.Context(), location, "test", migrations(pairs))
		require.ErrorIs(t, err, sqlstore.ErrNewer)
		after, _ := os.ReadFile(location)
		require.Equal(t, before, after)

		other, err := sqlstore.Open(t.Context(), location, "other", migrations("CREATE TABLE others (a BIGINT);"))
		require.NoError(t, err, "each name has a version of its own")
		require.NoError(t, other.Close())
	})
}

func TestBackupAndRestore(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "odd #name& %20")
	require.NoError(t, os.Mkdir(dir, 0o700))
	in := func(name string) string { return filepath.Join(dir, name) }
	restore := func(from, to, name string) error {
		return sqlstore.Restore(t.Context(), in(from), in(to), name, migrations(pairs))
	}
	db := open(t, in("live"))
	require.NoError(t, db.Write(t.Context(), insert))
	require.NoError(t, db.Backup(t.Context(), in("backup")))
	require.NoError(t, db.Write(t.Context(), insert))
	require.ErrorContains(t, db.Backup(t.Context(), in("backup")), "exists already")
	require.ErrorContains(t, restore("backup", "live", "test"), "exists already")
	require.ErrorContains(t, restore("backup", "restored", "other"), "not a backup")
	whole, err := os.ReadFile(in("backup"))
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(in("cut"), whole[:len(whole)/2], 0o600))
	require.ErrorContains(t, restore("cut", "restored", "test"), "damaged")
	require.NoError(t, restore("backup", "restored", "test"))
	require.Equal(t, 1, count(t, open(t, in("restored"))))

	require.FileExists(t, in("live-wal"))
	files, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, file := range files {
		info, err := file.Info()
		require.NoError(t, err)
		if runtime.GOOS != "windows" {
			require.Equal(t, os.FileMode(0o600), info.Mode(), file.Name())
		}
	}
}

func TestBadURLIsNotQuoted(t *testing.T) {
	for _, location := range []string{"postgres://user:canary@127.0.0.1:port/db", "mysql://user:canary@127.0.0.1/db"} {
		_, err := sqlstore.Open(t.Context(), location, "test", migrations(pairs))
		require.ErrorContains(t, err, "postgres://")
		require.NotContains(t, err.Error(), "canary")
	}
}
