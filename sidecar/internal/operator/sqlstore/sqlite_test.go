//go:build unix

package sqlstore

import (
	"os"
	"testing"

	"github.com/stretchr/testify/require"
)

// Here each of these is the name of one file, so the test sees what path SQLite would give to Windows.
func TestSQLiteOpensAWindowsPathAsWritten(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, path := range []string{`C:\Users\José Ruiz\hub.db`, `\\server\share\hub.db`, `\\?\D:\50% & #1+\hub.db`} {
		require.NoError(t, os.WriteFile(path, nil, 0o600))
		pool, err := sqlitePool(absoluteURI(path, nil), 1)
		require.NoError(t, err)
		_, err = pool.Exec("CREATE TABLE pairs (a, b)")
		require.NoError(t, err, path)
		require.NoError(t, pool.Close())
		written, err := os.Stat(path)
		require.NoError(t, err)
		require.NotZero(t, written.Size(), path)
	}
}
