//go:build oidc

package issuer

import (
	"bytes"
	"crypto/rand"
	"encoding/json"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/oauth2"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/oidc"
)

// code goes as far as a sidecar does before it ends a sign-in.
func (l laptop) code(t *testing.T, i *Issuer, account string) wire.SignInCode {
	verifier, state := oauth2.GenerateVerifier(), rand.Text()
	page, err := call[string](i, wire.RouteSignInStart, wire.SignInRequest{
		Credential: l.credential, Redirect: redirect, State: state, Challenge: oauth2.S256ChallengeFromVerifier(verifier),
	})
	require.NoError(t, err)
	callback := oidc.Browse(t, page, account)
	require.Equal(t, state, callback.Query().Get("state"))
	require.True(t, strings.HasPrefix(callback.String(), redirect+"?"))
	return wire.SignInCode{Credential: l.credential, Redirect: redirect, Code: callback.Query().Get("code"), Verifier: verifier}
}

func (l laptop) signIn(t *testing.T, i *Issuer, account string) error {
	return send(i, wire.RouteSignInEnd, l.code(t, i, account))
}

// replacingIDToken stands between the issuer and the provider.
func replacingIDToken(replace func(string) string) http.RoundTripper {
	return roundTripper(func(request *http.Request) (*http.Response, error) {
		response, err := http.DefaultTransport.RoundTrip(request)
		if err != nil || request.URL.Path != "/token" {
			return response, err
		}
		defer response.Body.Close()
		var grant map[string]any
		if err := json.NewDecoder(response.Body).Decode(&grant); err != nil {
			return nil, err
		}
		grant["id_token"] = replace(grant["id_token"].(string))
		body, err := json.Marshal(grant)
		return &http.Response{StatusCode: response.StatusCode, Header: response.Header, Body: io.NopCloser(bytes.NewReader(body))}, err
	})
}

func TestSignInAtARealProvider(t *testing.T) {
	at := oidc.Start(t)
	newWorldNow := func(t *testing.T) *world {
		w := newWorld(t, func(spec *netsetup.Spec) { spec.Start, spec.Epochs = time.Now(), 5 })
		w.setClock(time.Now())
		return w
	}
	configure := func(w *world, modify func(*SignInConfig)) Config {
		config := w.config(filepath.Join(w.t.TempDir(), "issuer.db"), 0)
		config.SignIn = &SignInConfig{
			Provider: at.GroupsInIDToken, ClientID: "network", ClientSecret: "fictional secret",
			Value: "investigations", Scopes: []string{"email", "groups"},
		}
		if modify != nil {
			modify(config.SignIn)
		}
		return config
	}
	requiring := func(code wire.Code) func(*testing.T, *Issuer, error, string) {
		return func(t *testing.T, i *Issuer, err error, because string) {
			t.Helper()
			requireCode(t, code, err)
			require.ErrorContains(t, err, because)
			requireStanding(t, i, map[string]Standing{})
		}
	}
	requireRefused, requireBroken := requiring(wire.CodeSignInRefused), requiring(wire.CodeSignInBroken)

	for name, modify := range map[string]func(*SignInConfig){
		"groups in the ID token": nil,
		"groups in user info":    func(c *SignInConfig) { c.Provider = at.GroupsInUserInfo },
		"public client":          func(c *SignInConfig) { c.ClientID, c.ClientSecret = "public", "" },
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorldNow(t)
			i, ana := w.openWith(configure(w, modify)), w.newLaptop()
			requireRefused(t, i, w.newLaptop().signIn(t, i, "outsider"), "not in the group")
			requireRefused(t, i, w.newLaptop().signIn(t, i, "groupless"), "not in the group")
			require.NoError(t, ana.signIn(t, i, "ana"))
			require.NoError(t, ana.getSearches(i, 1))
			requireStanding(t, i, map[string]Standing{"ana@example.org": Active})
		})
	}

	t.Run("wrong audience, issuer or signature", func(t *testing.T) {
		w := newWorldNow(t)
		ana := w.newLaptop()
		// Each is a genuine token for the same account and nonce, signed with the same key.
		tokenFrom := func(modify func(*SignInConfig)) (genuine string) {
			config := configure(w, modify)
			config.SignIn.Transport = replacingIDToken(func(seen string) string { genuine = seen; return seen })
			require.NoError(t, ana.signIn(t, w.openWith(config), "ana"))
			return genuine
		}
		own := tokenFrom(nil)
		otherAudience := tokenFrom(func(c *SignInConfig) { c.ClientID = "another-application" })
		otherIssuer := tokenFrom(func(c *SignInConfig) { c.Provider = at.GroupsInUserInfo })
		signed := own[:strings.LastIndex(own, ".")]
		otherSignature := signed + otherAudience[strings.LastIndex(otherAudience, "."):]

		var shown string
		i := w.openWith(configure(w, func(c *SignInConfig) { c.Transport = replacingIDToken(func(string) string { return shown }) }))
		for _, shown = range []string{otherAudience, otherIssuer, otherSignature, signed + ".", ""} {
			requireBroken(t, i, ana.signIn(t, i, "ana"), "meant for another application")
		}
		shown = own
		require.NoError(t, ana.signIn(t, i, "ana"))
	})

	t.Run("expired token", func(t *testing.T) {
		w := newWorldNow(t)
		i := w.openWith(configure(w, nil))
		w.advance(2 * time.Hour)
		requireBroken(t, i, w.newLaptop().signIn(t, i, "ana"), "has expired")
	})

	t.Run("stolen code or wrong secret", func(t *testing.T) {
		w := newWorldNow(t)
		i, ana := w.openWith(configure(w, nil)), w.newLaptop()
		code := ana.code(t, i, "ana")
		code.Verifier = oauth2.GenerateVerifier()
		requiring(wire.CodeSignInNeeded)(t, i, send(i, wire.RouteSignInEnd, code), "refused the code")
		code = ana.code(t, i, "ana")
		code.Credential = w.newLaptop().credential
		requireRefused(t, i, send(i, wire.RouteSignInEnd, code), "another computer")
		i = w.openWith(configure(w, func(c *SignInConfig) { c.ClientSecret = "mistyped" }))
		requireBroken(t, i, ana.signIn(t, i, "ana"), "client ID or secret")
	})

	t.Run("too many groups", func(t *testing.T) {
		w := newWorldNow(t)
		i := w.openWith(configure(w, nil))
		requireBroken(t, i, w.newLaptop().signIn(t, i, "crowded"), "too many")
	})

	t.Run("lost answer, lapse, new laptop and suspension", func(t *testing.T) {
		w := newWorldNow(t)
		config := configure(w, nil)
		i, ana := w.openWith(config), w.newLaptop()
		code := ana.code(t, i, "ana")
		together(3, func(int) { assert.NoError(t, send(i, wire.RouteSignInEnd, code)) })
		require.NoError(t, i.Close())
		i = w.openWith(config)
		require.NoError(t, send(i, wire.RouteSignInEnd, code))
		require.NoError(t, ana.getSearches(i, searchQuota))

		w.advance(DefaultSignInLifetime)
		require.NoError(t, ana.standing(i))
		w.advance(day)
		requireCode(t, wire.CodeSignInNeeded, ana.standing(i))
		requireCode(t, wire.CodeSignInNeeded, send(i, wire.RouteSignInEnd, code))

		w.setClock(time.Now())
		execute(t, i, `UPDATE members SET sign_in_day = sign_in_day - 91`)
		requireStanding(t, i, map[string]Standing{"ana@example.org": SignInNeeded})
		require.NoError(t, ana.signIn(t, i, "ana"))

		fresh := w.newLaptop()
		require.NoError(t, fresh.signIn(t, i, "ana"))
		requireCode(t, wire.CodeNotMember, ana.standing(i))
		requireCode(t, wire.CodeOverQuota, fresh.getSearches(i, 1))
		_, err := i.Invite(t.Context(), "ana@example.org", day)
		require.ErrorContains(t, err, "joins by signing in")

		require.NoError(t, i.Suspend(t.Context(), "ana@example.org"))
		requireCode(t, wire.CodeSuspended, ana.signIn(t, i, "ana"))
		requireCode(t, wire.CodeSuspended, ana.standing(i))
	})

	t.Run("a name takes over nobody", func(t *testing.T) {
		w := newWorldNow(t)
		i := w.openWith(configure(w, nil))
		invited := w.admit(i, "ana@example.org")
		requireCode(t, wire.CodeSignInRefused, invited.signIn(t, i, "ana"))
		for _, account := range []string{"ana", "namesake", "hostile"} {
			require.NoError(t, w.newLaptop().signIn(t, i, account))
		}
		require.NoError(t, invited.standing(i))
		members, err := i.Members(t.Context())
		require.NoError(t, err)
		require.Len(t, members, 4)
		for _, m := range members {
			require.NotContains(t, m.Name, "\x1b")
		}
	})
}
