package enrolment

import (
	"context"
	"crypto/subtle"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"sync"

	"golang.org/x/oauth2"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errAwaitingSignIn = errors.New("waiting for the journalist to sign in")

// signInAttempt is kept in memory only: its redirect names a port that may change at a restart.
type signInAttempt struct {
	page, state, verifier, code string
	relay                       relay
}

type signIns struct {
	mutex    sync.Mutex
	redirect string
	attempts [wire.MaxIssuers]signInAttempt
}

func (s *signIns) clear() {
	for issuer := range uint8(wire.MaxIssuers) {
		s.set(issuer, signInAttempt{})
	}
}

func (s *signIns) get(issuer uint8) (signInAttempt, string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.attempts[issuer], s.redirect
}

func (s *signIns) set(issuer uint8, attempt signInAttempt) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.attempts[issuer].relay.close()
	s.attempts[issuer] = attempt
}

// page is the provider's page that the journalist has yet to visit, if any.
func (s *signIns) page() string {
	for issuer := range uint8(wire.MaxIssuers) {
		if attempt, _ := s.get(issuer); attempt.page != "" && attempt.code == "" {
			return attempt.page
		}
	}
	return ""
}

// SetSignInRedirect gives the loopback address at which the browser calls FinishSignIn.
func (e *Enrolment) SetSignInRedirect(address string) {
	e.signIns.mutex.Lock()
	defer e.signIns.mutex.Unlock()
	e.signIns.redirect = address
}

const maxSignInText = 8 << 10

// FinishSignIn takes what the provider sent the browser back with.
func (e *Enrolment) FinishSignIn(state, code string) error {
	for issuer := range uint8(wire.MaxIssuers) {
		attempt, _ := e.signIns.get(issuer)
		if attempt.state == "" || subtle.ConstantTimeCompare([]byte(attempt.state), []byte(state)) != 1 {
			continue
		}
		if code == "" || len(code) > maxSignInText {
			return wire.Refuse(http.StatusForbidden, wire.CodeSignInRefused, "Your organisation did not sign you in. Go back to Datashare Network and try again.")
		}
		attempt.code = code
		e.signIns.set(issuer, attempt)
		err := table.Update(e.Store, func(tx table.Tx) { beginVisit(tx, issuer, e.LocalNow(), false) })
		e.Hurry()
		return err
	}
	return wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "This sign-in is over or was not started here. Go back to Datashare Network and start again.")
}

func (e *Enrolment) signIn(ctx context.Context, issuer netclient.Issuer, index uint8, credential wire.Credential) error {
	attempt, redirect := e.signIns.get(index)
	if attempt.code != "" {
		err := issuer.EndSignIn(ctx, wire.SignInCode{Credential: credential, Redirect: redirect, Code: attempt.code, Verifier: attempt.verifier})
		if !errors.Is(err, netclient.ErrUnreachable) {
			e.signIns.set(index, signInAttempt{})
		}
		return err
	}
	if attempt.page != "" || redirect == "" {
		return errAwaitingSignIn
	}
	attempt = signInAttempt{state: oauth2.GenerateVerifier(), verifier: oauth2.GenerateVerifier()}
	page, err := issuer.StartSignIn(ctx, wire.SignInRequest{
		Credential: credential, Redirect: redirect, State: attempt.state, Challenge: oauth2.S256ChallengeFromVerifier(attempt.verifier),
	})
	if err != nil {
		return err
	}
	if attempt.page, err = safePage(page); err != nil {
		return err
	}
	attempt.relay, err = openRelay(attempt.page, redirect, attempt.state)
	if err != nil {
		return err
	}
	e.signIns.set(index, attempt)
	return errAwaitingSignIn
}

// safePage keeps an issuer from handing the browser a script or a file.
func safePage(page string) (string, error) {
	parsed, err := url.Parse(page)
	if err == nil && len(page) <= maxSignInText && parsed.Host != "" {
		if parsed.Scheme == "https" || (parsed.Scheme == "http" && (parsed.Hostname() == "127.0.0.1" || parsed.Hostname() == "localhost")) {
			return parsed.String(), nil
		}
	}
	return "", fmt.Errorf("%w: the sign-in page is not an https address", wire.ErrMalformed)
}
