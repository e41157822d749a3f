package tor

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// programAt writes a script, and the folders above it.
func programAt(t *testing.T, body string, path ...string) string {
	target := filepath.Join(path...)
	must(t, os.MkdirAll(filepath.Dir(target), 0o700))
	must(t, os.Rename(script(t, body), target))
	return target
}

func firstFailure(t *testing.T, config Config) Status {
	t.Helper()
	config.DataDir = t.TempDir()
	client, err := Start(config, nil)
	require.NoError(t, err)
	defer client.Close()
	require.Eventually(t, func() bool { return client.Status().State == Down }, time.Minute, 5*time.Millisecond)
	return client.Status()
}

// This tor starts its transports as the real one does: split at spaces, and without PATH.
const startsTransports = `while read -r option value; do
	[ "$option" = ClientTransportPlugin ] || continue
	value=${value#\"}; set -- ${value%\"}; shift 2
	case $1 in */*) "$@" ;; esac
done <"$4"`

func TestTransportsAreFoundAndCanBeStarted(t *testing.T) {
	home := filepath.Join(t.TempDir(), "Ana María")
	ran := filepath.Join(t.TempDir(), "ran")
	transport := func(path ...string) string {
		return programAt(t, `echo "${0##*/}" "$@" >>`+ran, path...)
	}
	bundled := programAt(t, startsTransports, home, "tor", "tor")
	lyrebird := transport(home, "tor", "pluggable_transports", "lyrebird")
	system := programAt(t, startsTransports, t.TempDir(), "tor")
	t.Setenv("PATH", filepath.Dir(transport(t.TempDir(), "obfs4proxy")))

	for _, c := range []struct{ tor, transport, want string }{
		{bundled, "", "lyrebird"},
		{bundled, "obfs4 exec lyrebird", "lyrebird"},
		{bundled, "obfs4 exec obfs4proxy -flag", "obfs4proxy -flag"},
		{system, "", "obfs4proxy"},
		{system, "obfs4 exec " + lyrebird + " -flag", "lyrebird -flag"},
		{system, `obfs4 exec "` + lyrebird + `"`, "lyrebird"},
	} {
		config := Config{Program: c.tor, Bridges: []string{"obfs4 127.0.0.1:1"}}
		if c.transport != "" {
			config.Transports = []string{c.transport}
		}
		must(t, os.WriteFile(ran, nil, 0o600))
		firstFailure(t, config)
		started, err := os.ReadFile(ran)
		must(t, err)
		first, _, _ := strings.Cut(string(started), "\n")
		assert.Equal(t, c.want, first, c)
	}
	err := Config{Program: system, DataDir: home, Bridges: []string{"snowflake 127.0.0.1:1"}}.Check()
	assert.ErrorIs(t, err, ErrNoTransport)
}

func TestOnlyABundledTorIsShownTheLibrariesBesideIt(t *testing.T) {
	t.Setenv("LD_LIBRARY_PATH", "/theirs")
	program := script(t, "exit 1")
	assert.Contains(t, environment(program), "LD_LIBRARY_PATH=/theirs")
	must(t, os.WriteFile(filepath.Join(filepath.Dir(program), "libevent-2.1.so.7"), nil, 0o600))
	assert.Contains(t, environment(program), "LD_LIBRARY_PATH="+filepath.Dir(program))
}

func TestAnUnsignedTorIsNamedOnMacOS(t *testing.T) {
	t.Cleanup(func() { system = runtime.GOOS })
	for _, c := range []struct{ system, behaviour, code string }{
		{"darwin", `kill -9 $$`, CodeUnsigned},
		{"darwin", `echo "Library not loaded: libevent-2.1.7.dylib (missing code signature)" >&2; exit 134`, CodeUnsigned},
		{"darwin", `echo "[notice] Tor running"; kill -9 $$`, CodeFailed},
		{"darwin", `exit 1`, CodeFailed},
		{"linux", `kill -9 $$`, CodeFailed},
	} {
		system = c.system
		status := firstFailure(t, Config{Program: script(t, c.behaviour)})
		assert.Equal(t, c.code, status.Code, c)
		assert.Equal(t, c.code == CodeUnsigned, strings.Contains(status.Problem, "codesign"), status.Problem)
	}
}

func TestBridgesAreNotBlamedWhenThereAreNone(t *testing.T) {
	config := Config{Program: script(t, `echo "[err] Reading config failed"; exit 1`)}
	status := firstFailure(t, config)
	assert.Equal(t, CodeRefusedConfig, status.Code)
	assert.NotContains(t, status.Problem, "bridge")
	config.Bridges = []string{"127.0.0.1:1"}
	assert.Contains(t, firstFailure(t, config).Problem, "check the bridge lines")
}
