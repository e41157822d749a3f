//go:build oidc

package admin

import (
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
	"github.com/datashare-network/datashare-network/test/oidc"
)

func TestSignInThroughAFixedPortAndWithAWrongSecret(t *testing.T) {
	providers := oidc.Start(t)
	for secret, outcome := range map[string]string{"fictional secret": `"nym":"`, "mistyped": `"sign_in_broken"`} {
		s := newOperatorShell(t)
		s.run("network create --dir net --name Fictional --scheme abe --epochs 1 --traffic 0" +
			" --hub " + s.freeAddress() + " --issuer " + s.freeAddress())
		require.NoError(t, os.WriteFile(filepath.Join(s.dir, "secret"), []byte(secret), 0o600))
		s.serve("hub serve --dir net/hub")
		fixed := s.freeAddress()
		s.serve("issuer serve --dir net/issuer --sign-in-client network --sign-in-secret-file secret" +
			" --sign-in-group investigations --sign-in-scopes email,groups --sign-in-provider " + providers.GroupsInIDToken +
			" --sign-in-port " + strings.TrimPrefix(fixed, "http://127.0.0.1:"))

		ana := s.startSidecar("ana")
		invitation := s.run("issuer invite --dir net/issuer --sign-in")
		ana.Call(t, http.MethodPost, "/join", map[string]string{"invitation": invitation}, nil)
		var status struct{ Membership struct{ SignInURL string } }
		harness.Eventually(t, "the provider's page", func() bool {
			ana.Call(t, http.MethodGet, "/status", nil, &status)
			return status.Membership.SignInURL != ""
		})
		callback := oidc.Browse(t, status.Membership.SignInURL, "ana")
		require.Equal(t, fixed, "http://"+callback.Host)
		require.Contains(t, s.get(callback.String()), "Your sign-in was received")
		harness.Eventually(t, outcome, func() bool {
			_, answer := ana.Do(t, http.MethodGet, "/status", nil)
			return strings.Contains(string(answer), outcome)
		})
	}
}
