package issuer

import (
	"bytes"
	"context"
	"crypto/rand"
	"database/sql"
	"errors"
	"fmt"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxInvitationLife bounds how long an invitation can wait in a mailbox.
const MaxInvitationLife = 366 * day

var (
	errBadInvitation = wire.Refuse(http.StatusForbidden, wire.CodeBadInvitation,
		"The invitation is unknown, used or expired. Ask your organisation for a new one.")
	errJoinedAsAnother = wire.Refuse(http.StatusForbidden, wire.CodeBadInvitation,
		"This computer has already joined as another member. Ask for an invitation in that member's name.")
)

// Invite adds a member, or lets one move to another computer: her old credential works until she
// uses the invitation, and her quota is not reset. It replaces any earlier invitation of hers.
// The invitation lasts validFor, rounded up to the hour.
func (i *Issuer) Invite(ctx context.Context, name string, validFor time.Duration) (wire.Invitation, error) {
	name, err := cleanName(name)
	if err != nil {
		return wire.Invitation{}, err
	}
	if validFor <= 0 || validFor > MaxInvitationLife {
		return wire.Invitation{}, fmt.Errorf("an invitation must last more than no time, and at most %d days", MaxInvitationLife/day)
	}
	invitation := i.SignInInvitation()
	rand.Read(invitation.Secret[:])
	ends := hourOf(i.now().Add(validFor + time.Hour - time.Nanosecond))
	err = i.changeMembers(ctx, func(tx *sql.Tx) error {
		m, err := i.lockMember(ctx, tx, "name", name)
		switch {
		case err != nil:
		case m == nil:
			err = addMember(ctx, tx, name)
		case m.subject != nil:
			err = errors.New("that member joins by signing in, which also works on a new computer: she needs no invitation of her own")
		}
		if err == nil {
			_, err = tx.ExecContext(ctx, `UPDATE members SET invitation = $2, invitation_ends = $3 WHERE name = $1`,
				name, digest("invitation", invitation.Secret[:]), ends)
		}
		return err
	})
	if err != nil {
		return wire.Invitation{}, err
	}
	return invitation, nil
}

// SignInInvitation holds no secret. It pins the network for anyone who can sign in.
func (i *Issuer) SignInInvitation() wire.Invitation {
	ring := i.keys.Load()
	return wire.Invitation{Root: ring.public.Root, Hub: ring.epochs[len(ring.epochs)-1].Hub, Issuer: ring.index}
}

func (i *Issuer) join(ctx context.Context, request wire.JoinRequest) error {
	if request.Credential == (wire.Credential{}) {
		return errZeroCredential
	}
	invitation, credential := digest("invitation", request.Secret[:]), stored(request.Credential)
	// Strangers get no turn at the write lock.
	if m, err := i.findMember(ctx, "invitation", invitation); err != nil {
		return err
	} else if m == nil {
		return errBadInvitation
	}
	return i.changeMembers(ctx, func(tx *sql.Tx) error {
		m, err := i.lockMember(ctx, tx, "invitation", invitation)
		switch {
		case err != nil:
			return err
		case m != nil && !m.invitationEnds.Valid && bytes.Equal(m.credential, credential):
			return nil
		case m == nil || !i.isInvited(m):
			return errBadInvitation
		case m.suspended:
			return errSuspended
		}
		if holder, err := i.lockMember(ctx, tx, "credential", credential); err != nil {
			return err
		} else if holder != nil && holder.name != m.name {
			return errJoinedAsAnother
		}
		_, err = tx.ExecContext(ctx, `UPDATE members SET credential = $2, invitation_ends = NULL WHERE name = $1`, m.name, credential)
		return err
	})
}

func (i *Issuer) isInvited(m *member) bool {
	return m.invitationEnds.Valid && hourOf(i.now()) < m.invitationEnds.V
}
