//go:build tor && linux

package tor_test

import (
	"fmt"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
	"github.com/datashare-network/datashare-network/test/tor/tornet"
)

// member is a sidecar process that owns a tor, with everything that watches it.
type member struct {
	*harness.Journalist
	shell   harness.Shell
	process *harness.Process
	flags   string
	tor     *tornet.Watcher
	sockets *socketLog
	// torPorts are the listeners of each tor that the sidecar has had.
	torPorts []string
	// torProgram is what the sidecar starts as tor.
	torProgram string
}

func newMember(t *testing.T, shell harness.Shell, private *tornet.Network, name, mentioned string) *member {
	path := filepath.Join(shell.Dir, name)
	require.NoError(t, os.WriteFile(path+".jsonl", fmt.Appendf(nil, `{"id":"1","entities":[{"mention":%q}]}`, mentioned), 0o600))
	return &member{
		Journalist: &harness.Journalist{Name: name},
		shell:      shell,
		flags:      fmt.Sprintf(" --json --data-dir %[1]s --key-file %[1]s.key --source %[1]s.jsonl --tor-config %s", path, private.Torrc),
		tor:        tornet.Watch(t, filepath.Join(path, "tor")),
	}
}

func startMember(t *testing.T, shell harness.Shell, private *tornet.Network, name, mentioned string) *member {
	m := newMember(t, shell, private, name, mentioned)
	m.torProgram = private.Program
	m.flags += " --tor " + m.torProgram
	m.start(t, "")
	return m
}

func (m *member) start(t *testing.T, moreFlags string) {
	m.process = m.shell.Start(t, "sidecar --verbose"+m.flags+moreFlags)
	announced := m.process.Journalist(t)
	m.URL, m.Token = announced.URL, announced.Token
	m.sockets = logSockets(t, m.process.PID, m.URL)
}

type status struct {
	Membership struct{ State, Nym string }
	Sync       struct{ Hub string }
	Traffic    struct{ Requests int }
	Tor        struct{ State, Problem, Code string }
	Problems   []struct{ Code string }
}

func (m *member) status(t *testing.T) (s status) {
	t.Helper()
	m.Call(t, http.MethodGet, "/status", nil, &s)
	return s
}

func (m *member) await(t *testing.T, what string, reached func(status) bool) (last status) {
	t.Helper()
	defer func() {
		if t.Failed() {
			t.Logf("%s's status: %+v", m.Name, last)
		}
	}()
	tornet.Eventually(t, m.Name+" "+what, func() bool {
		last = m.status(t)
		return reached(last)
	})
	return last
}

func (m *member) awaitTor(t *testing.T) {
	t.Helper()
	m.await(t, "to have a tor that is ready", func(s status) bool { return s.Tor.State == "ready" })
	for _, kind := range []string{"control", "socks"} {
		m.torPorts = append(m.torPorts, "tcp "+strings.Trim(m.tor.GetInfo(t, "net/listeners/"+kind), `"`))
	}
}

type searchState struct {
	State    string
	Answered int
	Matches  []struct{ Nym string }
}

func (m *member) search(t *testing.T, id string) (state searchState) {
	t.Helper()
	m.Call(t, http.MethodGet, "/searches/"+id, nil, &state)
	return state
}

func (m *member) expectMatch(t *testing.T, id string, owner *member) {
	t.Helper()
	tornet.Eventually(t, "the owner's reply", func() bool { return m.search(t, id).Answered == 1 })
	require.Equal(t, []struct{ Nym string }{{owner.Nym}}, m.search(t, id).Matches)
}

// onlyConversation returns its path, and what the peer has written in it.
func (m *member) onlyConversation(t *testing.T) (path string, received []string) {
	t.Helper()
	var all struct{ Conversations []struct{ ID string } }
	if m.Call(t, http.MethodGet, "/conversations", nil, &all); len(all.Conversations) == 0 {
		return "", nil
	}
	require.Len(t, all.Conversations, 1)
	path = "/conversations/" + all.Conversations[0].ID
	var conversation struct{ Messages []struct{ From, Text string } }
	m.Call(t, http.MethodGet, path, nil, &conversation)
	for _, message := range conversation.Messages {
		if message.From == "peer" {
			received = append(received, message.Text)
		}
	}
	return path, received
}

func (m *member) write(t *testing.T, text string) {
	t.Helper()
	path, _ := m.onlyConversation(t)
	m.Call(t, http.MethodPost, path+"/messages", map[string]string{"text": text}, nil)
}

func (m *member) expectMessages(t *testing.T, texts ...string) {
	t.Helper()
	var received []string
	tornet.Eventually(t, "a message for "+m.Name, func() bool {
		_, received = m.onlyConversation(t)
		return len(received) >= len(texts)
	})
	require.Equal(t, texts, received)
}

// expectOwnCircuits also counts the streams, since two requests on one stream would share its circuit.
func (m *member) expectOwnCircuits(t *testing.T, services []string) {
	t.Helper()
	requests := m.status(t).Traffic.Requests
	var streams []tornet.Stream
	tornet.Eventually(t, fmt.Sprint("a stream for each of ", requests, " requests"), func() bool {
		streams = m.tor.Streams()
		return len(streams) >= requests
	})
	t.Logf("%s: %d answered requests, %d streams, %d circuits", m.Name, requests, len(streams), tornet.Circuits(streams))
	require.Equal(t, len(streams), tornet.Circuits(streams))
	var reached []string
	for _, stream := range streams {
		reached = append(reached, "http://"+strings.TrimSuffix(stream.Target, ":80"))
	}
	slices.Sort(reached)
	require.ElementsMatch(t, services, slices.Compact(reached))
}
