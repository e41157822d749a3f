package issuer

import (
	"bytes"
	"context"
	"database/sql"
	"fmt"
	"net/http"
	"regexp"
	"strconv"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxSignIns are ended at once. Anyone may ask to end one, and each is a request to the provider.
const MaxSignIns = 16

var (
	redirectPattern  = regexp.MustCompile(`^http://127\.0\.0\.1:([1-9][0-9]{0,4})/sign-in/callback$`)
	statePattern     = regexp.MustCompile(`^[\x21-\x7e]{1,256}$`)
	challengePattern = regexp.MustCompile(`^[A-Za-z0-9_-]{43}$`)
	verifierPattern  = regexp.MustCompile(`^[A-Za-z0-9._~-]{43,128}$`) // RFC 7636, section 4.1
)

func refuseSignIn(detail string) error {
	return wire.Refuse(http.StatusForbidden, wire.CodeSignInRefused, "%s", detail)
}

func (i *Issuer) checkSignIn(credential wire.Credential, redirect string) error {
	if i.provider == nil {
		return refuseSignIn("This issuer has no sign-in. Ask your organisation for an invitation of your own.")
	}
	if credential == (wire.Credential{}) {
		return errZeroCredential
	}
	// A code that went anywhere but the journalist's own machine would admit whoever asked for it.
	if match := redirectPattern.FindStringSubmatch(redirect); match != nil {
		if _, err := strconv.ParseUint(match[1], 10, 16); err == nil {
			return nil
		}
	}
	return malformed("The redirect must be http://127.0.0.1:PORT/sign-in/callback.")
}

func (i *Issuer) startSignIn(ctx context.Context, request wire.SignInRequest) (string, error) {
	if err := i.checkSignIn(request.Credential, request.Redirect); err != nil {
		return "", err
	}
	if !statePattern.MatchString(request.State) || !challengePattern.MatchString(request.Challenge) {
		return "", malformed("A sign-in needs a state of 1 to 256 visible ASCII characters, and an S256 challenge.")
	}
	page, err := i.provider.page(ctx, request)
	i.provider.faults.tell(i.log, err, i.now())
	return page, err
}

func (i *Issuer) endSignIn(ctx context.Context, request wire.SignInCode) error {
	if err := i.checkSignIn(request.Credential, request.Redirect); err != nil {
		return err
	}
	if request.Code == "" || !verifierPattern.MatchString(request.Verifier) {
		return malformed("A sign-in ends with the provider's code, and a verifier as in RFC 7636.")
	}
	// A code can be redeemed once. So a repeated request waits for the first, which outlives its connection.
	id := digest("sign-in", wire.Encode(request))
	_, err, _ := i.provider.ending.Do(string(id), func() (any, error) {
		ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), 2*providerTimeout)
		defer cancel()
		return nil, i.redeemOnce(ctx, id, request)
	})
	if err == nil {
		_, err = i.authenticate(ctx, request.Credential)
	}
	return err
}

func (i *Issuer) redeemOnce(ctx context.Context, id []byte, request wire.SignInCode) error {
	credential := stored(request.Credential)
	if m, err := i.findMember(ctx, "credential", credential); err != nil || (m != nil && bytes.Equal(m.signIn, id)) {
		return err
	}
	if !i.provider.places.TryAcquire(1) {
		return server.ErrBusy
	}
	defer i.provider.places.Release(1)
	person, err := i.provider.redeem(ctx, request)
	if err != nil {
		i.provider.faults.tell(i.log, err, i.now())
		return err
	}
	return i.changeMembers(ctx, func(tx *sql.Tx) error {
		name, err := i.memberFor(ctx, tx, person)
		if err != nil {
			return err
		}
		if holder, err := i.lockMember(ctx, tx, "credential", credential); err != nil {
			return err
		} else if holder != nil && holder.name != name {
			return refuseSignIn("This computer has already joined as another member. Sign in with that member's account.")
		}
		_, err = tx.ExecContext(ctx, `UPDATE members SET subject = $2, credential = $3, sign_in = $4, sign_in_day = $5 WHERE name = $1`,
			name, person.subject, credential, id, dayOf(i.now()))
		return err
	})
}

// memberFor finds or adds the person's membership. Her name is only a label: people can often
// choose theirs at the provider, so it never leads to an existing member.
func (i *Issuer) memberFor(ctx context.Context, tx *sql.Tx, p person) (string, error) {
	m, err := i.lockMember(ctx, tx, "subject", p.subject)
	if err != nil {
		return "", err
	} else if m != nil {
		return m.name, nil
	}
	for _, label := range []string{p.label, fmt.Sprintf("%s (%x)", p.label, p.subject[:4])} {
		name, invalid := cleanName(label)
		if invalid != nil {
			continue
		}
		if namesake, err := i.lockMember(ctx, tx, "name", name); err != nil {
			return "", err
		} else if namesake == nil {
			return name, addMember(ctx, tx, name)
		}
	}
	name := fmt.Sprintf("%x", p.subject)
	return name, addMember(ctx, tx, name)
}
