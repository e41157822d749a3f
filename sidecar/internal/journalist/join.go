package journalist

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
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// membership is the paper's JournalistSetup.
type membership struct {
	Root wire.PublicKey
	// Hub is the invitation's address, used until a manifest gives one.
	Hub      string
	Issuers  map[uint8]account
	Admitted bool
}

// account is the member's standing with one issuer.
type account struct {
	Credential wire.Credential
	// Invitation is erased once redeemed.
	Invitation wire.InvitationSecret
	SignsIn    bool
	Joined     bool
	// Refused stops retries until the journalist acts.
	Refused NoticeCode
}

const enrolment table.One[membership] = "membership"

// Join starts joining with pasted invitations. A member may add or renew invitations of her network.
func (j *Journalist) Join(pasted string) error {
	invitations, err := wire.ParseInvitations(pasted)
	if err != nil {
		return wire.Refuse(http.StatusUnprocessableEntity, wire.CodeBadInvitation, "%s", err)
	}
	err = j.change(func(tx table.Tx) error {
		member := enrolment.Get(tx)
		if member.Root != invitations[0].Root {
			if member.Admitted {
				return wire.Refuse(http.StatusConflict, "already_joined", "You already belong to another network. Use a separate data folder for this one.")
			}
			member = membership{Root: invitations[0].Root, Issuers: map[uint8]account{}}
			manifests.Clear(tx, nil)
		}
		member.Hub = invitations[0].Hub
		for _, invitation := range invitations {
			// Keeping the credential makes pasting the same invitation twice harmless.
			own, known := member.Issuers[invitation.Issuer]
			if !known {
				own.Credential = wire.Credential(mailbox.NewSecret())
			}
			member.Issuers[invitation.Issuer] = account{
				Credential: own.Credential, Invitation: invitation.Secret, SignsIn: invitation.Secret == wire.InvitationSecret{},
			}
		}
		enrolment.Set(tx, member)
		return nil
	})
	j.signIns.clear()
	j.hurryEnrolment()
	return err
}

func changeAccount(tx table.Tx, issuer uint8, edit func(*account)) {
	enrolment.Change(tx, func(m *membership) {
		if own, known := m.Issuers[issuer]; known {
			edit(&own)
			m.Issuers[issuer] = own
		}
	})
}

var errAwaitingSignIn = errors.New("waiting for the journalist to sign in")

func (j *Journalist) joinIssuer(ctx context.Context, issuer netclient.Issuer, index uint8, own account) error {
	var err error
	if own.SignsIn {
		err = j.signIn(ctx, issuer, index, own.Credential)
	} else {
		err = issuer.Join(ctx, wire.JoinRequest{Secret: own.Invitation, Credential: own.Credential})
	}
	if err != nil {
		return err
	}
	return j.change(func(tx table.Tx) error {
		changeAccount(tx, index, func(a *account) { a.Joined, a.Invitation = true, wire.InvitationSecret{} })
		return nil
	})
}

// signInAttempt is kept in memory only: its redirect names a port that may change at a restart.
type signInAttempt struct{ page, state, verifier, code string }

type signIns struct {
	mutex    sync.Mutex
	redirect string
	attempts [wire.MaxIssuers]signInAttempt
}

func (s *signIns) clear() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.attempts = [wire.MaxIssuers]signInAttempt{}
}

func (s *signIns) get(issuer uint8) (signInAttempt, string) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return s.attempts[issuer], s.redirect
}

func (s *signIns) set(issuer uint8, attempt signInAttempt) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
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
func (j *Journalist) SetSignInRedirect(address string) {
	j.signIns.mutex.Lock()
	defer j.signIns.mutex.Unlock()
	j.signIns.redirect = address
}

const maxSignInText = 8 << 10

// FinishSignIn takes what the provider sent the browser back with.
func (j *Journalist) FinishSignIn(state, code string) error {
	for issuer := range uint8(wire.MaxIssuers) {
		attempt, _ := j.signIns.get(issuer)
		if attempt.state == "" || subtle.ConstantTimeCompare([]byte(attempt.state), []byte(state)) != 1 {
			continue
		}
		if code == "" || len(code) > maxSignInText {
			return wire.Refuse(http.StatusForbidden, wire.CodeSignInRefused, "Your organisation did not sign you in. Go back to Datashare Network and try again.")
		}
		attempt.code = code
		j.signIns.set(issuer, attempt)
		j.hurryEnrolment()
		return nil
	}
	return wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "This sign-in is over or was not started here. Go back to Datashare Network and start again.")
}

func (j *Journalist) signIn(ctx context.Context, issuer netclient.Issuer, index uint8, credential wire.Credential) error {
	attempt, redirect := j.signIns.get(index)
	if attempt.code != "" {
		err := issuer.EndSignIn(ctx, wire.SignInCode{Credential: credential, Redirect: redirect, Code: attempt.code, Verifier: attempt.verifier})
		if !errors.Is(err, netclient.ErrUnreachable) {
			j.signIns.set(index, signInAttempt{})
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
	j.signIns.set(index, attempt)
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
