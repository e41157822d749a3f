//go:build oidc

package admin

import (
	"encoding/json"
	"net/http"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
	"github.com/datashare-network/datashare-network/test/oidc"
)

func (s operatorShell) startSidecar(name string) *harness.Journalist {
	command := s.command("sidecar --json --no-tor --exit-with-stdin --data-dir " + name + " --key-file " + name + ".key")
	command.Stderr = os.Stderr
	input, err := command.StdinPipe()
	require.NoError(s.t, err)
	output, err := command.StdoutPipe()
	require.NoError(s.t, err)
	require.NoError(s.t, command.Start())
	s.t.Cleanup(func() {
		assert.NoError(s.t, input.Close())
		assert.NoError(s.t, command.Wait())
	})
	journalist := new(harness.Journalist)
	require.NoError(s.t, json.NewDecoder(output).Decode(journalist))
	return journalist
}

func TestSignInWithTheRealSidecar(t *testing.T) {
	s, providers := newOperatorShell(t), oidc.Start(t)
	s.run("network create --dir net --name Fictional --epochs 1 --traffic 0 --searches 5 --period 1s --slot-gap 2s --reply-gap 2s" +
		" --boundary 2s --window 1h --retention 2h --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
	require.NoError(t, os.WriteFile(filepath.Join(s.dir, "secret"), []byte("fictional secret\n"), 0o600))
	s.serve("hub serve --dir net/hub")
	s.serve("issuer serve --dir net/issuer --sign-in-client network --sign-in-secret-file secret --sign-in-group investigations" +
		" --sign-in-scopes email,groups --sign-in-provider " + providers.GroupsInIDToken)

	ana := s.startSidecar("ana")
	membership := func() (state, page string) {
		var status struct {
			Membership struct{ State, SignInURL string }
		}
		ana.Call(t, http.MethodGet, "/status", nil, &status)
		return status.Membership.State, status.Membership.SignInURL
	}
	ana.Call(t, http.MethodPost, "/join", map[string]string{"invitation": s.run("issuer invite --dir net/issuer --sign-in")}, nil)
	var page string
	harness.Eventually(t, "the provider's page", func() bool { _, page = membership(); return page != "" })
	s.get(oidc.Browse(t, page, "ana").String())
	harness.Eventually(t, "membership", func() bool { state, _ := membership(); return state == "member" })
	require.Regexp(t, "ana@example.org +active +sign-in +5/5 ", s.run("issuer members --dir net/issuer"))
}
