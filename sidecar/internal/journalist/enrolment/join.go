package enrolment

import (
	"context"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// membership is the paper's JournalistSetup.
type membership struct {
	Root wire.PublicKey
	// Hub is the invitation's address, used until a manifest gives one.
	Hub       string
	InvitedAt wire.Time
	Issuers   map[uint8]account
	Admitted  bool
}

// account is the member's standing with one issuer.
type account struct {
	Credential wire.Credential
	// Invitation is erased once redeemed.
	Invitation wire.InvitationSecret
	SignsIn    bool
	Joined     bool
	// Refused stops retries until the journalist acts.
	Refused notice.Code
}

const enrolment table.One[membership] = "membership"

// Join starts joining with pasted invitations. A member may add or renew invitations of her network.
func (e *Enrolment) Join(pasted string) error {
	invitations, err := wire.ParseInvitations(pasted)
	if err != nil {
		return wire.Refuse(http.StatusUnprocessableEntity, wire.CodeBadInvitation, "%s", err)
	}
	err = e.Change(func(tx table.Tx) error {
		member := enrolment.Get(tx)
		if member.Root != invitations[0].Root {
			if member.Admitted {
				return wire.Refuse(http.StatusConflict, "already_joined", "You already belong to another network. Use a separate data folder for this one.")
			}
			member = membership{Root: invitations[0].Root, Issuers: map[uint8]account{}}
			e.forgetNetwork(tx)
		}
		member.Hub, member.InvitedAt = invitations[0].Hub, e.LocalNow()
		for _, invitation := range invitations {
			// Keeping the credential makes pasting the same invitation twice harmless.
			own, known := member.Issuers[invitation.Issuer]
			if !known {
				own.Credential = wire.Credential(mailbox.NewSecret())
			}
			member.Issuers[invitation.Issuer] = account{
				Credential: own.Credential, Invitation: invitation.Secret, SignsIn: invitation.Secret == wire.InvitationSecret{},
			}
			beginVisit(tx, invitation.Issuer, e.LocalNow(), false)
		}
		enrolment.Set(tx, member)
		return nil
	})
	e.signIns.clear()
	e.Hurry()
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

func (e *Enrolment) joinIssuer(ctx context.Context, issuer netclient.Issuer, index uint8, own account) error {
	var err error
	if own.SignsIn {
		err = e.signIn(ctx, issuer, index, own.Credential)
	} else {
		err = issuer.Join(ctx, wire.JoinRequest{Secret: own.Invitation, Credential: own.Credential})
	}
	if err != nil {
		return err
	}
	return e.Change(func(tx table.Tx) error {
		changeAccount(tx, index, func(a *account) { a.Joined, a.Invitation = true, wire.InvitationSecret{} })
		return nil
	})
}
