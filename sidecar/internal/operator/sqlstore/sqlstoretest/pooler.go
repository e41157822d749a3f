package sqlstoretest

import (
	"fmt"
	"net"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

// PoolModes are the modes of PgBouncer that allow transactions.
var PoolModes = []string{"session", "transaction"}

// Pooler starts a PgBouncer in front of a PostgreSQL database, and returns the URL that leads through it.
// It hands out connections in turn, so that whatever leans on getting the same one again fails.
func Pooler(t testing.TB, database, mode string) string {
	location, err := url.Parse(database)
	require.NoError(t, err)
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	require.NoError(t, listener.Close())
	own, dir := listener.Addr().(*net.TCPAddr), t.TempDir()

	password, _ := location.User.Password()
	users, settings := filepath.Join(dir, "users"), filepath.Join(dir, "pgbouncer.ini")
	require.NoError(t, os.WriteFile(users, fmt.Appendf(nil, "%q %q\n", location.User.Username(), password), 0o600))
	require.NoError(t, os.WriteFile(settings, fmt.Appendf(nil, `[databases]
* = host=%s port=%s
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = %d
unix_socket_dir =
auth_type = scram-sha-256
auth_file = %s
pool_mode = %s
default_pool_size = 40
server_round_robin = 1
`, location.Hostname(), location.Port(), own.Port, users, mode), 0o600))

	command := exec.Command("pgbouncer", "--quiet", settings)
	if os.Geteuid() == 0 { // it refuses to stay root, and reads its files first
		command.Args = append(command.Args, "--user", "nobody")
	}
	require.NoError(t, command.Start(), "run this test through scripts/test postgres")
	t.Cleanup(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
	require.Eventually(t, func() bool {
		conn, err := net.Dial("tcp", own.String())
		return err == nil && conn.Close() == nil
	}, time.Minute, 20*time.Millisecond, "PgBouncer did not start")
	location.Host = own.String()
	return location.String()
}
