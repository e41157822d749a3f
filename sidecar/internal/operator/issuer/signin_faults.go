package issuer

import (
	"errors"
	"log/slog"
	"net/http"
	"sync"
	"time"

	"golang.org/x/oauth2"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// signInFault is a refusal that the operator must hear of. Neither of its texts holds anything from a request.
type signInFault struct {
	*wire.Problem
	advice string
}

func (f signInFault) Unwrap() error { return f.Problem }

func brokenSignIn(cause, advice string) signInFault {
	const detail = "%s Your account is not at fault: tell your organisation."
	return signInFault{wire.Refuse(http.StatusForbidden, wire.CodeSignInBroken, detail, cause), cause + " " + advice}
}

var (
	errProviderDown = signInFault{
		wire.Refuse(http.StatusServiceUnavailable, wire.CodeBusy,
			"The issuer cannot reach the sign-in provider. Try again later, and tell your organisation if this goes on."),
		"The provider does not answer. Check --sign-in-provider, and that this machine can reach it.",
	}
	errStaleCode = signInFault{
		wire.Refuse(http.StatusForbidden, wire.CodeSignInNeeded,
			"The provider refused the code, which may be used or too old. Sign in again."),
		"The provider refused a code. If members cannot sign in, let codes last five minutes: they travel over Tor.",
	}
	errNoClaim = signInFault{
		wire.Refuse(http.StatusForbidden, wire.CodeSignInRefused, notInGroup),
		"An account came without the claim. If it is in the group, check --sign-in-claim and --sign-in-scopes.",
	}
	errClientRefused = brokenSignIn("The provider does not accept the issuer's client ID or secret.",
		"Check --sign-in-client, and whether the secret has expired.")
	errForeignToken = brokenSignIn(
		"The ID token is not from this network's provider, or is meant for another application.",
		"Check --sign-in-provider and --sign-in-client, and that this machine can fetch the provider's keys.")
	errExpiredToken = brokenSignIn("The provider's ID token has expired.", "Check this machine's clock.")
	errNoUserInfo   = brokenSignIn("The provider did not give this account's groups.",
		"Have it put the claim in the ID token.")
	errTooManyGroups = brokenSignIn("The provider left out this account's groups, because they are too many.",
		"Use a role of the application as the claim, or have only the application's groups sent.")
)

const notInGroup = "Your account is not in the group that may join. Ask your organisation."

// exchangeFault reads the token endpoint's refusal (RFC 6749, section 5.2).
func exchangeFault(err error) error {
	refusal, refused := errors.AsType[*oauth2.RetrieveError](err)
	switch {
	case !refused, refusal.Response.StatusCode >= http.StatusInternalServerError,
		refusal.Response.StatusCode == http.StatusTooManyRequests:
		return errProviderDown
	case refusal.ErrorCode == "invalid_client", refusal.ErrorCode == "unauthorized_client",
		refusal.Response.StatusCode == http.StatusUnauthorized:
		return errClientRefused
	}
	return errStaleCode
}

// faultLog tells the operator of each kind of fault once an hour at most, since anyone can cause some.
type faultLog struct {
	mutex    sync.Mutex
	lastTold map[string]time.Time
}

func (l *faultLog) tell(log *slog.Logger, err error, now time.Time) {
	fault, concernsOperator := errors.AsType[signInFault](err)
	if !concernsOperator {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if now.Sub(l.lastTold[fault.advice]) >= time.Hour {
		l.lastTold[fault.advice] = now
		log.Warn("A sign-in failed. " + fault.advice)
	}
}
