//go:build tor && linux

// Package tor_test follows docs/operators/operating.md with the built binary, on a private network of real tor processes.
// One of its journalists installs the packaged archive, and uses the tor in it.
package tor_test

import (
	"encoding/json"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
	"github.com/datashare-network/datashare-network/test/tor/tornet"
)

// A circuit takes up to two seconds, so the period is longer than a trial's.
const rules = " --name Fictional --epochs 4 --scheme abe --searches 4 --records 4 --traffic 0" +
	" --period 4s --slot-gap 3s --reply-gap 3s --boundary 8s --window 1h --retention 12h"

// outage is long enough for every job of a sidecar to try its luck.
const outage = 8 * time.Second

func TestJournalistsWorkThroughAnOnionHub(t *testing.T) {
	t.Parallel()
	harness.Build(t)
	started := time.Now()
	done := func(step string) { t.Logf("%4.0f s: %s", time.Since(started).Seconds(), step) }
	private, proxy := tornet.Start(t), setTrap(t)
	shell, onPrivate := harness.Shell{Dir: t.TempDir(), Env: proxy.asProxy()}, " --tor-config "+private.Torrc
	done("the Tor network is up")

	shell.Run(t, "network create --dir net"+rules)
	var network struct {
		Hub     string
		Issuers []string
	}
	require.NoError(t, json.Unmarshal([]byte(shell.Run(t, "network status --json --dir net")), &network))
	hub := shell.Start(t, "hub serve --dir net/hub --ops-listen 127.0.0.1:0"+onPrivate)
	issuer := shell.Start(t, "issuer serve --dir net/issuer --ops-listen 127.0.0.1:0"+onPrivate)
	owner := startMember(t, shell, private, "owner", "Ida Verne")
	bridge := private.Bridge(t)
	asker := startPackagedMember(t, shell, private, bridge, "asker", "Tess Harrow")
	members := []*member{asker, owner}
	tornet.Eventually(t, "both onion services", func() bool { return hub.Ready(t) && issuer.Ready(t) })
	done("the services are published")

	owner.awaitTor(t)
	for _, m := range members {
		invitation := shell.Run(t, "issuer invite --dir net/issuer "+m.Name)
		m.Call(t, http.MethodPost, "/join", map[string]string{"invitation": invitation}, nil)
	}
	asker.awaitTor(t)
	owner.await(t, "to be admitted", func(s status) bool { return s.Membership.Nym != "" })
	publishing := shell.Start(t, "publish --everything --yes --wait --data-dir owner")
	for _, m := range members {
		m.Nym = m.await(t, "to be a member", func(s status) bool { return s.Membership.State == "member" }).Membership.Nym
	}
	tornet.Eventually(t, "the publication to reach the hub", func() bool { return !publishing.Running() })
	done("joined and published")

	search := asker.Search(t, "Ida Verne")
	asker.expectMatch(t, search, owner)
	asker.expectBundledTorOnBridge(t, bridge)
	asker.Call(t, http.MethodPost, "/conversations", map[string]string{"search": search, "nym": owner.Nym, "text": "Can we talk?"}, nil)
	owner.expectMessages(t, "Can we talk?")
	owner.write(t, "Yes.")
	asker.expectMessages(t, "Yes.")
	for _, m := range members {
		m.expectOwnCircuits(t, append(network.Issuers, network.Hub))
	}
	require.Equal(t, map[string]string{"sidecar": "ok", "index": "ok", "tor": "ok", "hub": "ok", "clock": "ok", "vault": "ok"}, healthyChecks(t, owner))
	done("searched and talked")

	queued := workWithoutTor(t, asker)
	asker.awaitTor(t)
	asker.expectMatch(t, queued, owner)
	owner.expectMessages(t, "Can we talk?", "Written without Tor.")
	asker.await(t, "to have no problem left", func(s status) bool { return len(s.Problems) == 0 && s.Tor.Problem == "" })
	for _, m := range members {
		require.Equal(t, len(m.tor.Streams()), tornet.Circuits(m.tor.Streams()), m.Name)
		require.ElementsMatch(t, m.torPorts, m.sockets.Peers(), "%s talks to her tor and nothing else", m.Name)
	}
	done("the queued work is complete")

	orphan := owner.tor.PID(t)
	require.True(t, processRuns(orphan))
	owner.process.Kill()
	tornet.Eventually(t, "the killed sidecar's tor to exit", func() bool { return !processRuns(orphan) })
	revoking := shell.Start(t, "issuer revoke --dir net/issuer --reason departed "+owner.Nym+onPrivate)
	require.Equal(t, map[string]string{"sidecar": "warning", "index": "ok", "tor": "ok", "hub": "ok", "clock": "ok", "vault": "ok"}, healthyChecks(t, owner))
	tornet.Eventually(t, "the doctor's own tor to exit", func() bool { return !owner.tor.Attached() })
	tornet.Eventually(t, "the revocation to be seen", func() bool {
		var roster struct {
			Members []struct{ RevokedBecause string }
		}
		asker.Call(t, http.MethodGet, "/members", nil, &roster)
		return roster.Members[0].RevokedBecause == "departed" && !revoking.Running()
	})
	require.Zero(t, proxy.caught.Load(), "a process used the environment's proxy")
	done("diagnosed and revoked")
}

// workWithoutTor kills a member's tor, keeps it down while she searches and writes, and returns her search.
func workWithoutTor(t *testing.T, m *member) (search string) {
	require.NoError(t, os.Chmod(m.torProgram, 0o600))
	m.tor.Kill(t)
	told := m.await(t, "to be told that Tor is down", func(s status) bool { return s.Tor.State == "down" && s.Sync.Hub == "unreachable" })
	require.NotEmpty(t, told.Tor.Problem)
	search = m.Search(t, "Verne, Ida")
	m.write(t, "Written without Tor.")
	time.Sleep(outage)

	found, failure := checks(t, m)
	require.NotEmpty(t, failure)
	require.Equal(t, "failed", found["tor"])
	require.Equal(t, told.Traffic.Requests, m.status(t).Traffic.Requests, "a request was answered without Tor")
	require.Equal(t, "waiting", m.search(t, search).State)
	require.NoError(t, os.Chmod(m.torProgram, 0o700))
	return search
}

// checks runs doctor, and returns each check's state.
func checks(t *testing.T, m *member) (states map[string]string, failure string) {
	t.Helper()
	output, failure := m.shell.Try(t, "doctor"+m.flags)
	var report struct {
		Checks []struct{ Name, State string }
	}
	require.NoError(t, json.Unmarshal([]byte(output), &report), failure)
	states = map[string]string{}
	for _, check := range report.Checks {
		states[check.Name] = check.State
	}
	if failure != "" {
		t.Log(output)
	}
	return states, failure
}

// healthyChecks tries again, since any one circuit can fail.
func healthyChecks(t *testing.T, m *member) (states map[string]string) {
	t.Helper()
	tornet.Eventually(t, "doctor to find no fault", func() bool {
		var failure string
		states, failure = checks(t, m)
		return failure == ""
	})
	return states
}

// The other test's silence means something only if the same instruments notice a direct connection.
func TestADirectConnectionWouldBeSeen(t *testing.T) {
	t.Parallel()
	shell, hub, issuer := harness.Shell{Dir: t.TempDir()}, setTrap(t), setTrap(t)
	shell.Run(t, "network create --dir net --hub http://"+hub.address+" --issuer http://"+issuer.address+rules)
	sidecar := shell.Start(t, "sidecar --json --no-tor --data-dir ana --key-file ana.key")
	ana := sidecar.Journalist(t)
	sockets := logSockets(t, sidecar.PID, ana.URL)
	ana.Call(t, http.MethodPost, "/join", map[string]string{"invitation": strings.TrimSpace(shell.Run(t, "issuer invite --dir net/issuer Ana"))}, nil)
	harness.Eventually(t, "the connection to be seen", func() bool {
		return hub.caught.Load() > 0 && slices.Contains(sockets.Peers(), "tcp "+hub.address)
	})
}
