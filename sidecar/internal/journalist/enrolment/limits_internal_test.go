package enrolment

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestSignInTextIsBoundedAndSafe(t *testing.T) {
	const site = "https://login.example.org/"
	_, err := safePage(site + strings.Repeat("a", maxSignInText-len(site)))
	require.NoError(t, err)
	for _, page := range []string{site + strings.Repeat("a", maxSignInText), "javascript:alert(1)", "http://login.example.org/", "file://host/etc"} {
		_, err := safePage(page)
		require.ErrorIs(t, err, wire.ErrMalformed)
	}
	var j Enrolment
	j.signIns.set(0, signInAttempt{state: "state"})
	require.Equal(t, wire.CodeSignInRefused, wire.CodeOf(j.FinishSignIn("state", strings.Repeat("a", maxSignInText+1))))
}
