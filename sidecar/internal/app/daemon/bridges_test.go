//go:build unix

package daemon

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var fictionalBridge = "obfs4 127.0.0.1:1 " + strings.Repeat("A", 40) + " cert=" + strings.Repeat("b", 70) + " iat-mode=0"

// mockTor notes the bridges of each start, one line for each, and connects to nothing.
type mockTor struct {
	Config
	t                *testing.T
	starts, lyrebird string
}

func newMockTor(t *testing.T) *mockTor {
	programs, dir := t.TempDir(), t.TempDir()
	m := &mockTor{t: t, starts: filepath.Join(programs, "starts"), lyrebird: filepath.Join(programs, "lyrebird")}
	script := `#!/bin/sh
[ "$1" != --list-modules ] || exit 0
while read -r option value; do [ "$option" != Bridge ] || bridges=$bridges$value; done <"$4"
echo "${bridges:-direct}" >>` + m.starts + `
exec /bin/sleep 60`
	require.NoError(t, os.WriteFile(filepath.Join(programs, "tor"), []byte(script), 0o700))
	require.NoError(t, os.WriteFile(m.lyrebird, nil, 0o700))
	t.Setenv("PATH", programs)
	m.Config = Config{Dir: dir, Unlock: vault.Unlock{KeyFile: filepath.Join(dir, "key")}}
	return m
}

func (m *mockTor) open() (*Sidecar, bridgeKeeper) {
	sidecar, err := Open(m.t.Context(), m.Config)
	require.NoError(m.t, err)
	m.t.Cleanup(func() { assert.NoError(m.t, sidecar.Close()) })
	return sidecar, bridgeKeeper{sidecar.vault, sidecar.link}
}

func (m *mockTor) expectStarts(want ...string) {
	m.t.Helper()
	require.EventuallyWithT(m.t, func(c *assert.CollectT) {
		noted, _ := os.ReadFile(m.starts)
		assert.Equal(c, strings.Join(want, "\n"), strings.TrimSpace(strings.ReplaceAll(string(noted), `"`, "")))
	}, time.Minute, 5*time.Millisecond)
}

func TestPastedBridgesAreUsedAtOnceAndAfterARestart(t *testing.T) {
	m := newMockTor(t)
	sidecar, keeper := m.open()
	m.expectStarts("direct")
	bridges, err := keeper.SetBridges("Here is your bridge:\n\n" + fictionalBridge)
	require.NoError(t, err)
	assert.Equal(t, []string{fictionalBridge}, bridges.Lines)
	m.expectStarts("direct", fictionalBridge)

	for pasted, code := range map[string]wire.Code{fictionalBridge[:80]: "bad_bridges", "conjure 127.0.0.1:1": "no_transport"} {
		_, err = keeper.SetBridges(pasted)
		assert.Equal(t, code, wire.CodeOf(err))
	}
	require.NoError(t, sidecar.Close())
	sidecar, _ = m.open()
	m.expectStarts("direct", fictionalBridge, fictionalBridge)
	require.NoError(t, sidecar.Close())

	examining, stop := context.WithCancel(t.Context())
	examined := make(chan struct{})
	go func() { Diagnose(examining, m.Config, time.Minute); close(examined) }()
	m.expectStarts("direct", fictionalBridge, fictionalBridge, fictionalBridge)
	stop()
	<-examined
}

func TestBridgesThatCannotBeUsedNeverMeanADirectConnection(t *testing.T) {
	m := newMockTor(t)
	m.Route.HoldTor = true
	sidecar, keeper := m.open()
	_, err := keeper.SetBridges(fictionalBridge)
	require.NoError(t, err)
	require.NoError(t, sidecar.Close())

	m.Route = Route{Tor: tor.Config{SOCKS: mockSOCKS(t)}}
	sidecar, keeper = m.open()
	require.NoError(t, sidecar.link.Wait(t.Context()))
	assert.Equal(t, "tor_bridges_unused", checkTor(t.Context(), keeper, nil).Code)
	require.NoError(t, sidecar.Close())

	require.NoError(t, os.Remove(m.lyrebird))
	m.Route = Route{}
	sidecar, keeper = m.open()
	assert.Contains(t, sidecar.link.Status().Problem, "needs a pluggable transport")
	assert.ErrorIs(t, requestOnion(t.Context(), sidecar.link), tor.ErrUnavailable)
	_, err = keeper.SetBridges("127.0.0.1:2")
	require.NoError(t, err)
	m.expectStarts("127.0.0.1:2")
}

func TestAHeldTorStartsWithTheFirstRequest(t *testing.T) {
	m := newMockTor(t)
	m.Route.HoldTor = true
	sidecar, keeper := m.open()
	_, err := keeper.SetBridges(fictionalBridge)
	require.NoError(t, err)
	assert.Equal(t, heldStatus, sidecar.link.Status())
	assert.NoDirExists(t, filepath.Join(m.Dir, torFolder))

	waiting, stop := context.WithCancel(t.Context())
	failed := make(chan error)
	go func() { failed <- requestOnion(waiting, sidecar.link) }()
	m.expectStarts(fictionalBridge)
	stop()
	assert.ErrorIs(t, <-failed, context.Canceled)
}

func requestOnion(ctx context.Context, link *Link) error {
	_, onion, err := tor.NewOnionKey()
	if err != nil {
		return err
	}
	response, err := link.Transport.RoundTrip(httptest.NewRequestWithContext(ctx, http.MethodGet, "http://"+onion, nil))
	if err != nil {
		return err
	}
	return response.Body.Close()
}

// mockSOCKS answers the greeting by which a SOCKS port is found to be ready.
func mockSOCKS(t *testing.T) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	t.Cleanup(func() { listener.Close() })
	go func() {
		for {
			connection, err := listener.Accept()
			if err != nil {
				return
			}
			_, _ = io.ReadFull(connection, make([]byte, 4))
			_, _ = connection.Write([]byte{5, 2})
			connection.Close()
		}
	}()
	return listener.Addr().String()
}

func TestTheDoctorNamesATorThatCannotSolvePuzzles(t *testing.T) {
	for modules, code := range map[string]string{"pow: yes": "tor_ready", "pow: no": "tor_no_puzzles"} {
		// A ready client stands in for the connection; the program is what is asked.
		link, err := Route{Tor: tor.Config{SOCKS: mockSOCKS(t)}}.Connect(t.TempDir(), nil)
		require.NoError(t, err)
		defer link.Close()
		require.NoError(t, link.Wait(t.Context()))
		link.tor.config = tor.Config{Program: filepath.Join(t.TempDir(), "tor")}
		require.NoError(t, os.WriteFile(link.tor.config.Program, []byte("#!/bin/sh\necho "+modules), 0o700))
		assert.Equal(t, code, checkTor(t.Context(), bridgeKeeper{table.NewMemory(), link}, nil).Code)
	}
}
