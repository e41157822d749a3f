//go:build wine

// Package wine_test uses the Windows program that scripts/suites/wine has left in $BUILT, as a user with an awkward name.
package wine_test

import (
	"bufio"
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
)

var (
	profile = filepath.Join(os.Getenv("WINEPREFIX"), "drive_c", "users", os.Getenv("USER"))
	local   = filepath.Join(profile, "AppData", "Local", "datashare-network")
	roaming = filepath.Join(profile, "AppData", "Roaming", "datashare-network")
	built   = filepath.Join(os.Getenv("BUILT"), "datashare-network.exe")
)

func wine(arguments ...string) (string, error) {
	output, err := exec.Command("wine", arguments...).CombinedOutput()
	return string(output), err
}

// start reads the line by which a program announces itself. stop closes its input, and waits for it to end.
func start(t *testing.T, announcement any, arguments ...string) (stop func()) {
	t.Helper()
	command := exec.CommandContext(t.Context(), "wine", arguments...)
	command.Stderr = t.Output()
	input, err := command.StdinPipe()
	require.NoError(t, err)
	output, err := command.StdoutPipe()
	require.NoError(t, err)
	require.NoError(t, command.Start())
	t.Cleanup(func() { _ = command.Wait() })
	line, _ := bufio.NewReader(output).ReadBytes('\n')
	require.NoError(t, json.Unmarshal(line, announcement))
	return func() {
		require.NoError(t, input.Close())
		require.NoError(t, command.Wait())
	}
}

func startSidecar(t *testing.T, program string, flags ...string) (*harness.Journalist, func()) {
	t.Helper()
	sidecar := &harness.Journalist{}
	return sidecar, start(t, sidecar, append([]string{program, "sidecar", "--json", "--exit-with-stdin"}, flags...)...)
}

func wipe(t *testing.T, emptied string) {
	t.Helper()
	said, err := wine(built, "vault", "wipe", "--yes")
	require.NoError(t, err, said)
	left, err := os.ReadDir(emptied)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestTheDemoFindsAName(t *testing.T) {
	source := filepath.Join(profile, "names.jsonl")
	require.NoError(t, os.WriteFile(source, []byte(`{"id":"1","entities":[{"mention":"Ida Verne","category":"PERSON"}]}`), 0o600))
	var demo harness.Demo
	start(t, &demo, built, "demo", "--json", "--journalist", "ana="+source, "--journalist", "ben="+source)
	ana, ben := demo.Journalists[0], demo.Journalists[1]
	assert.Equal(t, map[string]int{ben.Nym: 1}, ana.Matches(t, ana.Search(t, "Ida Verne"), 1))
}

func TestAVaultInTheRoamingProfileIsFoundAndWarnedOf(t *testing.T) {
	_, stop := startSidecar(t, built, "--no-tor")
	stop()
	require.FileExists(t, filepath.Join(local, "vault.db"))
	require.NoDirExists(t, roaming)

	require.NoError(t, os.Rename(local, roaming))
	said, _ := wine(built, "doctor", "--json", "--no-tor")
	assert.Contains(t, said, `"vault_roaming"`)
	wipe(t, roaming)

	require.NoError(t, os.Mkdir(filepath.Join(roaming, "tor"), 0o700))
	require.NoError(t, os.WriteFile(filepath.Join(roaming, "tor", "owner.lock"), nil, 0o600))
	wipe(t, roaming)
}

func TestTheInstalledTorAndItsTransportStart(t *testing.T) {
	release, datashare := filepath.Join(profile, "Downloads", "release (1)"), filepath.Join(filepath.Dir(roaming), "Datashare")
	standIn := filepath.Join(os.Getenv("BUILT"), "tor.exe")
	for name, source := range map[string]string{
		"datashare-network.exe": built, "install.cmd": "../../scripts/launchers/install.cmd",
		"tor/tor.exe": standIn, "tor/pluggable_transports/lyrebird.exe": standIn,
		"datashare/datashare-extension-network-1.0.0.jar": os.DevNull, "datashare/datashare-plugin-network-1.0.0/plugin.js": os.DevNull,
	} {
		require.NoError(t, exec.Command("install", "-D", source, filepath.Join(release, name)).Run())
	}
	require.NoError(t, os.Mkdir(datashare, 0o700))
	install := exec.Command("wine", "cmd", "/c", "install.cmd")
	install.Dir, install.Stdin = release, strings.NewReader("\n")
	said, err := install.CombinedOutput()
	require.NoError(t, err, "%s", said)

	sidecar, stop := startSidecar(t, filepath.Join(datashare, "extensions", "datashare-network-sidecar-1.0.0"))
	started := filepath.Join(local, "tor", "started")
	bridge := "obfs4 127.0.0.1:1 " + strings.Repeat("A", 40) + " cert=" + strings.Repeat("b", 70) + " iat-mode=0"
	sidecar.Call(t, http.MethodPut, "/bridges", map[string]string{"text": bridge}, nil)
	require.NoError(t, os.RemoveAll(started))
	harness.Eventually(t, "tor to read its paths and start its transport", func() bool { return os.Remove(started) == nil })
	torrc, err := os.ReadFile(filepath.Join(local, "tor", "torrc"))
	require.NoError(t, err)
	assert.Contains(t, string(torrc), "lyrebird.exe")
	stop()
	wipe(t, local)
}
