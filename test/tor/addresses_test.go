//go:build tor && linux

package tor_test

import (
	"crypto/rand"
	"encoding/json"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
	"golang.org/x/net/proxy"

	"github.com/datashare-network/datashare-network/test/harness"
	"github.com/datashare-network/datashare-network/test/tor/tornet"
)

// After a recovery a service has two addresses. The hub publishes its own; a plain tor publishes the issuer's.
func TestOldAndNewAddressesAnswerThroughOurTorAndAnother(t *testing.T) {
	t.Parallel()
	private, shell := tornet.Start(t), harness.Shell{Dir: t.TempDir()}
	shell.Run(t, "network create --dir net"+rules)
	shell.Run(t, "network recover --dir net")
	type addresses struct {
		Hub     string
		Issuers []string
	}
	var network struct {
		addresses
		Move addresses
	}
	require.NoError(t, json.Unmarshal([]byte(shell.Run(t, "network status --json --dir net")), &network))
	hub := shell.Start(t, "hub serve --dir net/hub --ops-listen 127.0.0.1:0 --tor-config "+private.Torrc)
	issuer := shell.Start(t, "issuer serve --dir net/issuer --no-onion --listen 127.0.0.1:0")

	lines := shell.Run(t, "network export-onion --dir net/issuer onions")
	lines = strings.ReplaceAll(lines, "127.0.0.1:8080", issuer.Announced(t, "listen"))
	torrc := filepath.Join(shell.Dir, "torrc")
	require.NoError(t, os.WriteFile(torrc, []byte(lines+"SocksPort 0\nDataDirectory "+torrc+".data\n"), 0o600))
	plain := exec.Command(private.Program, "--defaults-torrc", private.Torrc, "-f", torrc)
	require.NoError(t, plain.Start())
	t.Cleanup(func() {
		_ = plain.Process.Kill()
		_ = plain.Wait()
	})

	socks, _ := private.SOCKSClient(t)
	tornet.Eventually(t, "the hub's two addresses to be published", func() bool { return hub.Ready(t) })
	for address, status := range map[string]int{
		network.Hub + "/v1/manifests": http.StatusOK, network.Move.Hub + "/v1/manifests": http.StatusOK,
		network.Issuers[0] + "/v1/join": http.StatusMethodNotAllowed, network.Move.Issuers[0] + "/v1/join": http.StatusMethodNotAllowed,
	} {
		require.Equal(t, status, statusThrough(t, socks, address), address)
	}
}

// statusThrough takes a new circuit for each try, since a descriptor may not have arrived yet.
func statusThrough(t *testing.T, socks, address string) (status int) {
	tornet.Eventually(t, address, func() bool {
		dialer, err := proxy.SOCKS5("tcp", socks, &proxy.Auth{User: rand.Text(), Password: "x"}, nil)
		require.NoError(t, err)
		transport := &http.Transport{DialContext: dialer.(proxy.ContextDialer).DialContext, DisableKeepAlives: true}
		response, err := (&http.Client{Transport: transport, Timeout: 20 * time.Second}).Get(address)
		if err != nil {
			return false
		}
		status = response.StatusCode
		return response.Body.Close() == nil
	})
	return status
}
