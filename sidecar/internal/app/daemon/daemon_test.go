package daemon

import (
	"bufio"
	"context"
	"fmt"
	"net"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func open(t *testing.T, route Route) *Sidecar {
	dir := t.TempDir()
	sidecar, err := Open(t.Context(), Config{Dir: dir, Unlock: vault.Unlock{KeyFile: filepath.Join(dir, "key")}, Route: route})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, sidecar.Close()) })
	return sidecar
}

func join(sidecar *Sidecar, hub string) string {
	invitation := wire.Invitation{Root: wire.PublicKey{1}, Hub: hub, Secret: wire.InvitationSecret{1}}
	request := httptest.NewRequest(http.MethodPost, sidecar.URL+api.Prefix+"/join", strings.NewReader(`{"invitation":"`+invitation.String()+`"}`))
	request.Header.Set("Authorization", "Bearer "+sidecar.Token)
	answer := httptest.NewRecorder()
	sidecar.API.ServeHTTP(answer, request)
	return answer.Body.String()
}

func TestJoiningSaysWhenTorIsNeededOrInTheWay(t *testing.T) {
	_, onion, err := tor.NewOnionKey()
	require.NoError(t, err)
	socks, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	defer socks.Close()
	local := "http://" + socks.Addr().String()

	t.Setenv("PATH", t.TempDir())
	notFound := open(t, Route{})
	assert.Equal(t, api.TorOff, notFound.link.Status().State)
	assert.Contains(t, join(notFound, "http://"+onion), `"needs_tor"`)
	assert.Contains(t, join(notFound, local), `"joining"`)

	withTor := open(t, Route{Tor: tor.Config{SOCKS: socks.Addr().String()}})
	assert.Contains(t, join(withTor, local), `"needs_no_tor"`)
	assert.Contains(t, join(withTor, "http://"+onion), `"joining"`)

	_, err = Route{Tor: tor.Config{Bridges: []string{socks.Addr().String()}}}.Connect(t.TempDir(), nil)
	assert.ErrorContains(t, err, "no tor was found")
}

func TestOnlyLoopbackIsListenedOn(t *testing.T) {
	for _, listen := range []string{":8470", "0.0.0.0:0", "[::]:0", "192.0.2.1:0", "site.example:0", "127.0.0.1"} {
		_, err := loopbackAddress(listen)
		assert.Error(t, err, listen)
	}
	address, err := loopbackAddress("localhost:8470")
	require.NoError(t, err)
	assert.Equal(t, "127.0.0.1:8470", address)
}

func TestTheClockIsJudgedByTheNetworksRules(t *testing.T) {
	const day = 24 * time.Hour
	now := time.Now()
	epoch := &wire.Epoch{Manifest: wire.Manifest{
		Start: wire.TimeOf(now.Add(-day)), End: wire.TimeOf(now.Add(day)),
		Params: wire.Params{Period: wire.SpanOf(15 * time.Minute), Window: wire.SpanOf(day)},
	}}
	for offset, state := range map[time.Duration]string{20 * time.Minute: api.CheckOK, -3 * time.Hour: api.CheckWarning, 2 * day: api.CheckFailed} {
		assert.Equal(t, state, checkClock(epoch, offset, now).State, offset)
	}
	assert.Equal(t, api.CheckFailed, checkClock(epoch, 0, now.Add(3*day)).State)
}

func TestLimitsOfHeadersAndConnections(t *testing.T) {
	sidecar := open(t, Route{NoTor: true})
	ctx, stop := context.WithCancel(t.Context())
	stopped := make(chan error)
	go func() { stopped <- sidecar.Run(ctx) }()
	defer func() { stop(); assert.NoError(t, <-stopped) }()
	ask := func(header string) net.Conn {
		connection, err := net.Dial("tcp", sidecar.listener.Addr().String())
		require.NoError(t, err)
		t.Cleanup(func() { connection.Close() })
		_, err = fmt.Fprintf(connection, "HEAD / HTTP/1.1\r\nHost: localhost\r\nPadding: %s\r\n\r\n", header)
		require.NoError(t, err)
		return connection
	}
	statusOf := func(connection net.Conn, patience time.Duration) string {
		require.NoError(t, connection.SetReadDeadline(time.Now().Add(patience)))
		line, _ := bufio.NewReader(connection).ReadString('\n')
		return line
	}
	assert.Contains(t, statusOf(ask(strings.Repeat("x", MaxHeaderSize+8<<10)), time.Minute), " 431 ")

	var last net.Conn
	for range MaxConnections {
		last = ask("")
		require.Contains(t, statusOf(last, time.Minute), " 200 ")
	}
	waiting := ask("")
	assert.Empty(t, statusOf(waiting, 100*time.Millisecond))
	last.Close()
	assert.Contains(t, statusOf(waiting, time.Minute), " 200 ")
}
