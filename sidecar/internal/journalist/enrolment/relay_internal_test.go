package enrolment

import (
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func pageThatReturnsTo(redirect string) string {
	return "https://provider.invalid/auth?redirect_uri=" + url.QueryEscape(redirect)
}

func TestAFixedPortIsHeldForOneSignInAndLeadsToTheSidecar(t *testing.T) {
	codes := make(chan string, 1)
	sidecar := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) {
		codes <- r.FormValue("code")
	}))
	defer sidecar.Close()
	other, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	own, fixed := sidecar.URL+"/sign-in/callback", "http://"+other.Addr().String()+"/sign-in/callback"

	_, err = openRelay(pageThatReturnsTo(fixed), own, "right")
	require.Equal(t, codePortBusy, wire.CodeOf(err))
	require.NoError(t, other.Close())

	var attempts signIns
	opened, err := openRelay(pageThatReturnsTo(fixed), own, "right")
	require.NoError(t, err)
	attempts.set(0, signInAttempt{state: "right", relay: opened})
	for state, status := range map[string]int{"wrong": http.StatusNotFound, "right": http.StatusOK} {
		response, err := http.Get(fixed + "?code=c&state=" + state)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		require.Equal(t, status, response.StatusCode)
	}
	require.Equal(t, "c", <-codes)

	attempts.set(0, signInAttempt{state: "right", code: "c", relay: opened})
	free, err := net.Listen("tcp", other.Addr().String())
	require.NoError(t, err, "the port is let go once the code is in")
	require.NoError(t, free.Close())
}

func TestAnIssuerCannotOpenAPortBeyondLoopback(t *testing.T) {
	const own = "http://127.0.0.1:5000/sign-in/callback"
	for _, redirect := range []string{own, "", "http://0.0.0.0:5001/", "http://:5001/", "http://127.0.0.1:80/", "http://127.0.0.1/"} {
		_, wanted := fixedAddress(pageThatReturnsTo(redirect), own)
		require.False(t, wanted, redirect)
	}
}
