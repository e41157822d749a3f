package issuer

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The tests with a real provider are in oidc_test.go.

const redirect = "http://127.0.0.1:8765/sign-in/callback"

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(request *http.Request) (*http.Response, error) { return f(request) }

func (w *world) configWithProviderDown() Config {
	config := w.config(sqlstore.Memory, 0)
	config.SignIn = &SignInConfig{
		Provider: "https://provider.invalid", ClientID: "network", Value: "investigations",
		Transport: roundTripper(func(*http.Request) (*http.Response, error) { return nil, errors.New("down") }),
	}
	return config
}

func providerThatRefusesCodes(tokenScheme string) http.RoundTripper {
	return roundTripper(func(request *http.Request) (*http.Response, error) {
		if request.Method == http.MethodPost {
			return &http.Response{StatusCode: http.StatusBadRequest, Body: http.NoBody}, nil
		}
		return &http.Response{StatusCode: http.StatusOK, Body: io.NopCloser(strings.NewReader(`{
			"issuer": "https://provider.invalid", "jwks_uri": "https://provider.invalid/keys",
			"authorization_endpoint": "https://provider.invalid/auth", "token_endpoint": "` + tokenScheme + `://provider.invalid/token"}`))}, nil
	})
}

func TestSignInRefusesUnsafeSettings(t *testing.T) {
	w := newWorld(t, nil)
	for complaint, modify := range map[string]func(*SignInConfig){
		"https":     func(c *SignInConfig) { c.Provider = "http://provider.invalid" },
		"client ID": func(c *SignInConfig) { c.ClientID = "" },
		"group":     func(c *SignInConfig) { c.Value = "" },
		"port":      func(c *SignInConfig) { c.Port = 80 },
		"a day":     func(c *SignInConfig) { c.Lifetime = time.Hour },
	} {
		config := w.configWithProviderDown()
		modify(config.SignIn)
		_, err := Open(t.Context(), config)
		require.ErrorContains(t, err, complaint)
	}

	config := w.configWithProviderDown()
	config.SignIn.Transport = providerThatRefusesCodes("http")
	require.ErrorContains(t, w.openWith(config).checkProvider(t.Context()), "not https")
}

func TestSignInRefusesBadRequests(t *testing.T) {
	w := newWorld(t, nil)
	i, word := w.openWith(w.configWithProviderDown()), strings.Repeat("a", 43)
	start := wire.SignInRequest{Credential: w.newLaptop().credential, Redirect: redirect, State: "s", Challenge: word}
	end := wire.SignInCode{Credential: start.Credential, Redirect: redirect, Code: "c", Verifier: word}
	requireCode(t, wire.CodeBusy, send(i, wire.RouteSignInStart, start))
	require.ErrorContains(t, send(i, wire.RouteSignInEnd, end), "cannot reach")
	require.NoError(t, w.admit(i, "Ana").getSearches(i, 1), "tokens do not need the provider")
	requireCode(t, wire.CodeSignInRefused, send(w.open(sqlstore.Memory), wire.RouteSignInStart, start))

	for _, elsewhere := range []string{
		"http://127.0.0.1.example.org:80/sign-in/callback", "http://127.0.0.1:80@example.org/sign-in/callback",
		"http://127.0.0.1:65536/sign-in/callback", "http://localhost:80/sign-in/callback", redirect + "?x", redirect + "\n", "",
	} {
		start, end := start, end
		start.Redirect, end.Redirect = elsewhere, elsewhere
		requireCode(t, wire.CodeMalformed, send(i, wire.RouteSignInStart, start))
		requireCode(t, wire.CodeMalformed, send(i, wire.RouteSignInEnd, end))
	}
	require.True(t, i.provider.places.TryAcquire(MaxSignIns))
	require.ErrorContains(t, send(i, wire.RouteSignInEnd, end), "is busy")
	start.Challenge, end.Verifier = "", ""
	requireCode(t, wire.CodeMalformed, send(i, wire.RouteSignInStart, start))
	requireCode(t, wire.CodeMalformed, send(i, wire.RouteSignInEnd, end))
}

func TestSignInClaimsMatchExactly(t *testing.T) {
	var claims map[string]any
	require.NoError(t, json.Unmarshal([]byte(`{"groups": ["a", "b c"], "role": "editor", "vetted": true,
		"realm_access": {"roles": ["r"]}, "https://example.org/desk": "d"}`), &claims))
	for claim, value := range map[string]string{"groups": "b c", "role": "editor", "vetted": "true", "realm_access.roles": "r", "https://example.org/desk": "d"} {
		require.True(t, holds(findClaim(claims, claim), value), claim)
	}
	for claim, value := range map[string]string{"groups": "b", "role": "edit", "vetted": "false", "realm_access": "roles", "absent": "a"} {
		require.False(t, holds(findClaim(claims, claim), value), claim)
	}
}
