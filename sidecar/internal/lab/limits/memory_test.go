//go:build linux

// Package limits_test sends the real hub, issuer and sidecar more than they take, and watches their memory.
package limits_test

import (
	"net"
	"net/http"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/harness"
)

const (
	// memoryCap holds for each process while it is sent one request at a time.
	memoryCap = 160 << 20
	// floodCap holds for a hub whose whole allowance for bodies is in use. Reading a body copies it once.
	floodCap = 3 * server.MaxBodyMemory
	// inTransit is room for what the kernel's buffers take from a client.
	inTransit = 48 << 20
)

// routesOf maps each operation of an OpenAPI file, as "METHOD /path", to the limit of its body, or 0 if it takes none.
func routesOf(t *testing.T, role, prefix string, usual int, special map[string]int) map[string]int {
	spec, err := openapi3.NewLoader().LoadFromFile("../../../../schemas/" + role + ".openapi.yaml")
	require.NoError(t, err)
	routes, parameter := map[string]int{}, regexp.MustCompile(`{\w+}`)
	for path, item := range spec.Paths.Map() {
		for method, operation := range item.Operations() {
			route := method + " " + prefix + parameter.ReplaceAllString(path, "1")
			if routes[route] = 0; operation.RequestBody != nil {
				routes[route] = usual
			}
		}
	}
	for path, limit := range special {
		routes["POST "+path] = limit
	}
	require.Greater(t, len(routes), len(special))
	return routes
}

func (s target) expectRefusals(t *testing.T, routes map[string]int, greedy func(limit int) map[string][]byte) {
	for route, limit := range routes {
		status, taken := s.endlessBody(route)
		assert.Less(t, taken, limit+inTransit, route)
		if limit == 0 {
			assert.True(t, status >= 200 && status < 500, "%s ignores a body, but answered %d", route, status)
			continue
		}
		assert.Equal(t, http.StatusRequestEntityTooLarge, status, route)
		assert.Equal(t, http.StatusRequestEntityTooLarge, s.announce(route, limit+1), route)
		assert.Equal(t, http.StatusRequestEntityTooLarge, s.send(route, make([]byte, limit+1)), route)
		assert.Equal(t, http.StatusBadRequest, s.send(route, make([]byte, limit)), route)
		for name, body := range greedy(limit) {
			require.LessOrEqual(t, len(body), limit, name)
			status := s.send(route, body)
			assert.True(t, status >= 400 && status < 500, "%s answered %d to %s", route, status, name)
		}
	}
	status, taken := s.endlessHeader("GET /")
	assert.Equal(t, http.StatusRequestHeaderFieldsTooLarge, status)
	assert.Less(t, taken, inTransit)
	s.expectPeakUnder(t, memoryCap)
}

func startService(t *testing.T, role string, environment ...string) target {
	hosts := map[string]string{}
	for _, name := range []string{"hub", "issuer"} {
		listener, err := net.Listen("tcp", "127.0.0.1:0")
		require.NoError(t, err)
		hosts[name] = listener.Addr().String()
		require.NoError(t, listener.Close())
	}
	shell := harness.Shell{Dir: t.TempDir(), Env: environment}
	shell.Run(t, "network create --dir net --name Fictional --epochs 1 --scheme abe --hub http://"+hosts["hub"]+" --issuer http://"+hosts["issuer"])
	process := shell.Start(t, role+" serve --ops-listen 127.0.0.1:0 --dir net/"+role)
	harness.Eventually(t, "readiness", func() bool { return process.Ready(t) })
	return target{process, hosts[role], wire.ContentType, netsetuptest.Load(t, filepath.Join(shell.Dir, "net")).Access(1).Authorization()}
}

func TestHubRefusesWithinItsMemory(t *testing.T) {
	t.Parallel()
	hub := startService(t, "hub", "GOMEMLIMIT=320MiB")
	routes := routesOf(t, "hub", "", wire.MaxSmallBody, map[string]int{wire.RouteEntries: wire.MaxPostBody, wire.RouteRevoke: wire.MaxEntrySize})
	hub.expectRefusals(t, routes, greedyCBOR)

	// Together these are twice the cap.
	var flood sync.WaitGroup
	for range 2 * floodCap / wire.MaxPostBody {
		flood.Go(func() {
			status, _ := hub.endlessBody("POST " + wire.RouteEntries)
			assert.Contains(t, []int{http.StatusRequestEntityTooLarge, http.StatusServiceUnavailable}, status)
		})
	}
	flood.Wait()
	hub.expectPeakUnder(t, floodCap)
	require.Equal(t, http.StatusOK, hub.send("GET "+wire.RouteManifests, nil))
}

func TestIssuerRefusesWithinItsMemory(t *testing.T) {
	t.Parallel()
	service := startService(t, "issuer")
	service.expectRefusals(t, routesOf(t, "issuer", "/v1", issuer.MaxRequestSize, map[string]int{wire.RouteTokens: wire.MaxSmallBody}), greedyCBOR)
	require.True(t, service.Ready(t))
}

func TestSidecarRefusesWithinItsMemory(t *testing.T) {
	t.Parallel()
	process := harness.Shell{Dir: t.TempDir()}.Start(t, "sidecar --json --no-tor --data-dir data --key-file key")
	member := process.Journalist(t)
	sidecar := target{process, strings.TrimPrefix(member.URL, "http://"), "application/json", "Bearer " + member.Token}
	routes := routesOf(t, "sidecar", api.Prefix, api.MaxBody, map[string]int{
		api.Prefix + "/preview": api.MaxSelectionBody, api.Prefix + "/publication": api.MaxSelectionBody, "/session": 1 << 10,
		api.Prefix + "/never-share": api.MaxSelectionBody, api.Prefix + "/uploads": api.MaxFileBody, api.Prefix + "/name-files": api.MaxFileBody,
		api.Prefix + "/lists": api.MaxListBody, api.Prefix + "/list-plans": api.MaxListBody,
	})
	routes["PUT "+api.Prefix+"/preview"] = api.MaxSelectionBody
	sidecar.expectRefusals(t, routes, greedyJSON)
	member.Call(t, http.MethodGet, "/status", nil, nil)
}
