package issuer

import (
	"io"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// providerThatAnswers refuses every code in the given way, after showing its request to seen.
func providerThatAnswers(status int, code string, seen func(*http.Request)) http.RoundTripper {
	return roundTripper(func(request *http.Request) (*http.Response, error) {
		if request.Method != http.MethodPost {
			return providerThatRefusesCodes("https").RoundTrip(request)
		}
		seen(request)
		body := `{"error": "` + code + `", "error_description": "canary"}`
		header := http.Header{"Content-Type": {"application/json"}}
		return &http.Response{StatusCode: status, Header: header, Body: io.NopCloser(strings.NewReader(body))}, nil
	})
}

var fictionalCode = wire.SignInCode{
	Credential: wire.Credential{1}, Redirect: redirect, Code: "canary", Verifier: strings.Repeat("a", 43),
}

func TestAProvidersRefusalReachesWhoeverCanMendIt(t *testing.T) {
	for _, refusal := range []struct {
		status int
		error  string
		code   wire.Code
		advice string
	}{
		{http.StatusBadRequest, "invalid_client", wire.CodeSignInBroken, "--sign-in-client"},
		{http.StatusBadRequest, "unauthorized_client", wire.CodeSignInBroken, "--sign-in-client"},
		{http.StatusUnauthorized, "", wire.CodeSignInBroken, "--sign-in-client"},
		{http.StatusBadRequest, "invalid_grant", wire.CodeSignInNeeded, "five minutes"},
		{http.StatusTooManyRequests, "", wire.CodeBusy, "--sign-in-provider"},
		{http.StatusBadGateway, "", wire.CodeBusy, "--sign-in-provider"},
	} {
		w, log := newWorld(t, nil), new(strings.Builder)
		config := w.configWithProviderDown()
		config.Log = server.NewLog(log)
		config.SignIn.Transport = providerThatAnswers(refusal.status, refusal.error, func(*http.Request) {})
		i := w.openWith(config)
		for _, told := range []int{1, 1, 2} {
			requireCode(t, refusal.code, send(i, wire.RouteSignInEnd, fictionalCode))
			require.Equal(t, told, strings.Count(log.String(), refusal.advice), refusal)
			w.advance(40 * time.Minute)
		}
		require.NotContains(t, log.String(), "canary")
	}
}

func TestAFixedPortIsInThePageAndInTheRedemption(t *testing.T) {
	const fixed = "http://127.0.0.1:47113/sign-in/callback"
	var redeemedFor string
	w := newWorld(t, nil)
	config := w.configWithProviderDown()
	config.SignIn.Port = 47113
	config.SignIn.Transport = providerThatAnswers(http.StatusBadRequest, "invalid_grant", func(request *http.Request) {
		redeemedFor = request.PostFormValue("redirect_uri")
	})
	i := w.openWith(config)
	page, err := call[string](i, wire.RouteSignInStart, wire.SignInRequest{
		Credential: fictionalCode.Credential, Redirect: redirect, State: "s", Challenge: fictionalCode.Verifier,
	})
	require.NoError(t, err)
	require.Contains(t, page, "redirect_uri="+url.QueryEscape(fixed))
	requireCode(t, wire.CodeSignInNeeded, send(i, wire.RouteSignInEnd, fictionalCode))
	require.Equal(t, fixed, redeemedFor)
}
