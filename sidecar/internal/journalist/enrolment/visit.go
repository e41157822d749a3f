package enrolment

import (
	"context"
	"errors"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Jobs are the errands to her issuers.
func (e *Enrolment) Jobs(tx table.Tx) (jobs []schedule.Job) {
	accounts := enrolment.Get(tx).Issuers
	for index := range uint8(wire.MaxIssuers) {
		if _, known := accounts[index]; known && len(e.View().Epochs) > 0 {
			urgent := func() bool { return e.issuerIsUrgent(index) }
			visit := func(ctx context.Context) error { return e.visitIssuer(ctx, index) }
			jobs = append(jobs, e.Errand(fmt.Sprint("tokens/", index), urgent, visit))
		}
	}
	return jobs
}

// standing is what is stored about one issuer.
type standing struct {
	account
	known bool
	// complete has the epochs whose tokens it has given.
	complete map[uint32]bool
}

func (e *Enrolment) standingWith(index uint8) (own standing, err error) {
	own.complete = map[uint32]bool{}
	err = table.View(e.Store, func(tx table.Tx) {
		own.account, own.known = enrolment.Get(tx).Issuers[index]
		for _, ledger := range wallet.Ledgers(tx) {
			own.complete[ledger.Epoch] = ledger.Issuers[index].Complete
		}
	})
	return own, err
}

// Refresh asks the issuers again: for extra grants, or after a refusal.
func (e *Enrolment) Refresh() error {
	if e.View().InvitedHub == "" {
		return crossing.ErrNotJoined
	}
	err := e.Change(func(tx table.Tx) error {
		if epoch := e.Epoch(); epoch != nil {
			wallet.AskAgain(tx, epoch.Epoch)
		}
		for index := range enrolment.Get(tx).Issuers {
			changeAccount(tx, index, func(a *account) { a.Refused = "" })
		}
		return nil
	})
	e.Hurry()
	return err
}

func (e *Enrolment) issuerIsUrgent(index uint8) bool {
	view := e.View()
	own, err := e.standingWith(index)
	epoch := view.Epochs.At(e.Now())
	attempt, _ := e.signIns.get(index)
	if err != nil || own.Refused != "" || epoch == nil || (attempt.page != "" && attempt.code == "") {
		return false
	}
	return !own.Joined || !view.Admitted() || !own.complete[epoch.Epoch]
}

// dueEpochs are those whose tokens are still to fetch. The issuer hears from a member at no other time.
func (e *Enrolment) dueEpochs(own standing) (due wire.Epochs) {
	view, now := e.View(), e.Now()
	for _, epoch := range view.Epochs {
		opens := epoch.Start.Add(epoch.Params.Window - epoch.Params.Retention)
		if opens <= now && now < epoch.End && !own.complete[epoch.Epoch] {
			due = append(due, epoch)
		}
	}
	return due
}

func (e *Enrolment) visitIssuer(ctx context.Context, index uint8) error {
	view := e.View()
	own, err := e.standingWith(index)
	epoch := view.Epochs.At(e.Now())
	// A suspension may have been lifted; other refusals need the journalist.
	if err != nil || !own.known || epoch == nil || (own.Refused != "" && own.Refused != notice.Suspended) {
		return err
	}
	if int(index) >= len(epoch.Issuers) {
		return e.noteIssuer(index, wire.Refuse(0, wire.CodeBadInvitation, "the invitation names no issuer of this network"))
	}
	issuer := netclient.Issuer{Client: e.Client, Address: epoch.Issuers[index].Address}
	if !own.Joined {
		if err := e.joinIssuer(ctx, issuer, index, own.account); err != nil {
			return e.noteIssuer(index, err)
		}
	}
	source := wallet.Source{Store: e.Store, Issuer: issuer, Index: index, Credential: own.Credential, Epochs: view.Epochs, Now: e.Now}
	for _, due := range e.dueEpochs(own) {
		if int(index) >= len(due.Issuers) {
			continue
		}
		if err := e.noteIssuer(index, source.Refill(ctx, due)); err != nil {
			return err
		}
	}
	if !e.View().Admitted() {
		// A crash may have come between the last token and the note of it.
		return e.noteIssuer(index, nil)
	}
	return nil
}

var refusals = map[wire.Code]notice.Code{
	wire.CodeBadInvitation: notice.BadInvitation, wire.CodeNotMember: notice.NotMember,
	wire.CodeSuspended: notice.Suspended, wire.CodeSignInRefused: notice.SignInRefused,
}

// noteIssuer records how a visit ended, and returns the failure.
func (e *Enrolment) noteIssuer(index uint8, failure error) error {
	if errors.Is(failure, errAwaitingSignIn) {
		return nil
	}
	code := wire.CodeOf(failure)
	misbehaving := errors.Is(failure, wallet.ErrMisbehaving) || errors.Is(failure, wire.ErrMalformed)
	_, storage := errors.AsType[table.StorageError](failure)
	e.noteOutage(index, failure != nil && refusals[code] == "" && code != wire.CodeSignInNeeded && !misbehaving && !storage)
	return errors.Join(failure, e.Change(func(tx table.Tx) error {
		if misbehaving {
			e.Notices.Warn(tx, notice.IssuerMisbehaving)
		}
		if refusals[code] != "" || failure == nil {
			changeAccount(tx, index, func(a *account) { a.Refused = refusals[code] })
		}
		if code == wire.CodeSignInNeeded {
			changeAccount(tx, index, func(a *account) { a.Joined, a.SignsIn = false, true })
		}
		if epoch := e.Epoch(); epoch != nil && wallet.LedgerOf(tx, epoch.Epoch).Access != nil {
			enrolment.Change(tx, func(m *membership) { m.Admitted = true })
		}
		return nil
	}))
}
