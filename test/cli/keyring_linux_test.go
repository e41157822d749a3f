package cli_test

import (
	"net"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
)

func TestASidecarThatWaitsForTheKeyringSaysSoAndCanBeStopped(t *testing.T) {
	if testing.Short() {
		t.Skip("waits for a silent keyring")
	}
	t.Parallel()
	dir := t.TempDir()
	silentBus, err := net.Listen("unix", filepath.Join(dir, "bus"))
	require.NoError(t, err)
	defer silentBus.Close()
	shell := harness.Shell{Dir: dir, Env: []string{"DBUS_SESSION_BUS_ADDRESS=unix:path=" + silentBus.Addr().String()}}

	sidecar := shell.Start(t, "sidecar --no-tor --data-dir data")
	harness.Eventually(t, "word of the wait", func() bool { return strings.Contains(sidecar.Output(), "Waiting for the system keyring") })
	require.NoError(t, syscall.Kill(sidecar.PID, syscall.SIGTERM))
	// Well before it would give up by itself.
	require.Eventually(t, func() bool { return !sidecar.Running() }, time.Minute, 50*time.Millisecond)
	require.NoFileExists(t, filepath.Join(dir, "data", "vault.db"))
}
