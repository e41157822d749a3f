package desktop

import (
	"bufio"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/godbus/dbus/v5"
	"github.com/stretchr/testify/require"
)

// startBus runs a real message bus of the test's own.
func startBus(t *testing.T) (address string) {
	program, err := exec.LookPath("dbus-daemon")
	if err != nil && os.Getenv("CI") != "true" {
		t.Skip("dbus-daemon is not installed")
	}
	require.NoError(t, err)
	// A configuration that names no services, so that the bus starts none of this machine's.
	config := filepath.Join(t.TempDir(), "bus.conf")
	require.NoError(t, os.WriteFile(config, []byte(`<busconfig><listen>unix:tmpdir=`+os.TempDir()+`</listen>
		<policy context="default"><allow own="*"/><allow send_destination="*"/><allow receive_sender="*"/></policy>
		</busconfig>`), 0o600))
	daemon := exec.CommandContext(t.Context(), program, "--config-file", config, "--nofork", "--print-address")
	daemon.Cancel = func() error { return daemon.Process.Signal(syscall.SIGTERM) }
	output, err := daemon.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, daemon.Start())
	t.Cleanup(func() { _ = daemon.Wait() })
	address, err = bufio.NewReader(output).ReadString('\n')
	require.NoError(t, err)
	return strings.TrimSpace(address)
}

type notificationServer chan [2]string

func (s notificationServer) Notify(
	_ string, _ uint32, _, summary, body string, _ []string, _ map[string]dbus.Variant, _ int32,
) (uint32, *dbus.Error) {
	s <- [2]string{summary, body}
	return 1, nil
}

func TestANotificationReachesTheDesktopOrFails(t *testing.T) {
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "")
	require.ErrorContains(t, Notify(t.Context(), "text"), "desktop session")

	address := startBus(t)
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", address)
	require.Error(t, Notify(t.Context(), "text"), "nothing shows notifications yet")

	bus, err := dbus.Connect(address)
	require.NoError(t, err)
	defer bus.Close()
	shown := make(notificationServer, 1)
	require.NoError(t, bus.Export(shown, "/org/freedesktop/Notifications", "org.freedesktop.Notifications"))
	_, err = bus.RequestName("org.freedesktop.Notifications", 0)
	require.NoError(t, err)
	require.NoError(t, Notify(t.Context(), "Il y a du nouveau."))
	require.Equal(t, [2]string{"Datashare Network", "Il y a du nouveau."}, <-shown)
}
