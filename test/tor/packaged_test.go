//go:build tor && linux

package tor_test

import (
	"fmt"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
	"github.com/datashare-network/datashare-network/test/tor/tornet"
)

func theOnly(t *testing.T, pattern string) string {
	t.Helper()
	found, err := filepath.Glob(pattern)
	require.NoError(t, err)
	require.Len(t, found, 1, "%s: run scripts/test tor", pattern)
	return found[0]
}

// installRelease does as a journalist would with the archive in $DIST, and returns Datashare's extensions folder.
func installRelease(t *testing.T) string {
	home, downloads := filepath.Join(t.TempDir(), "José María"), t.TempDir()
	datashare := filepath.Join(home, ".local", "share", "datashare")
	require.NoError(t, os.MkdirAll(datashare, 0o700))
	archive := theOnly(t, filepath.Join(os.Getenv("DIST"), "datashare-network-*-linux-*.tar.gz"))
	install := exec.Command("sh", "-c", `tar -xzf "$0" && sh ./*/install.sh`, archive)
	install.Dir, install.Env = downloads, []string{"HOME=" + home, "PATH=/usr/bin:/bin"}
	said, err := install.CombinedOutput()
	require.NoError(t, err, "%s", said)
	require.NoError(t, os.RemoveAll(downloads))
	return filepath.Join(datashare, "extensions")
}

// startPackagedMember runs the installed sidecar as the extension does, with nothing on its PATH,
// and pastes a bridge before its tor has made any connection.
func startPackagedMember(t *testing.T, shell harness.Shell, private *tornet.Network, bridge tornet.Bridge, name, mentioned string) *member {
	extensions := installRelease(t)
	shell.Program = theOnly(t, filepath.Join(extensions, "datashare-network-sidecar-*"))
	shell.Env = append([]string{"PATH=" + t.TempDir(), "LD_LIBRARY_PATH="}, shell.Env...)
	m := newMember(t, shell, private, name, mentioned)
	m.torProgram = filepath.Join(extensions, "datashare-network-tor", "tor")
	m.start(t, " --hold-tor")

	m.Call(t, http.MethodPut, "/bridges", map[string]string{"text": "Here is your bridge:\n\n" + bridge.Obfs4 + "\n"}, nil)
	require.Equal(t, "tor_held", m.status(t).Tor.Code)
	require.False(t, m.tor.Attached())
	return m
}

func (m *member) expectBundledTorOnBridge(t *testing.T, bridge tornet.Bridge) {
	t.Helper()
	loaded, err := os.ReadFile(fmt.Sprintf("/proc/%d/maps", m.tor.PID(t)))
	require.NoError(t, err)
	require.Contains(t, string(loaded), m.torProgram+"\n")
	require.Contains(t, string(loaded), filepath.Dir(m.torProgram)+"/libcrypto")

	connections := m.tor.GetInfo(t, "orconn-status")
	require.Contains(t, connections, "$"+bridge.Fingerprint)
	require.Equal(t, strings.Count(connections, "$"), strings.Count(connections, "$"+bridge.Fingerprint), connections)
}
