package journalist

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The waits of a job that has urgent work, doubling with each failure.
const (
	firstRetry   = 200 * time.Millisecond
	slowestRetry = 10 * time.Minute
)

// errand makes a job that is quick while urgent says so, and otherwise looks in a few times a window.
func (j *Journalist) errand(name string, urgent func() bool, run func(context.Context) error) schedule.Job {
	failures := 0
	return schedule.Job{
		Name: name,
		Wait: func(dice schedule.Dice) time.Duration {
			if !urgent() {
				return dice.Exponential(cmp.Or(j.params().Window.Duration()/8, slowestRetry))
			}
			wait := firstRetry
			if view := j.view(); view.admitted() {
				// A member back from sleep must not show her issuer the moment she reaches the hub.
				wait = j.params().Period.Duration() / 8
			}
			return dice.Exponential(min(wait<<min(failures, 12), max(wait, slowestRetry)))
		},
		Run: func(ctx context.Context, _ schedule.Dice) error {
			err := run(ctx)
			if failures++; err == nil && !urgent() {
				failures = 0
			}
			return err
		},
	}
}

func (j *Journalist) enrolmentJobs(view *snapshot) (jobs []schedule.Job) {
	if len(view.membership.Issuers) == 0 {
		return nil
	}
	noManifest := func() bool { return j.view().epochs.At(j.now()) == nil }
	jobs = append(jobs, j.errand("manifests", noManifest, j.fetchManifests))
	for index := range uint8(wire.MaxIssuers) {
		if _, known := view.membership.Issuers[index]; known && len(view.epochs) > 0 {
			urgent := func() bool { return j.issuerIsUrgent(index) }
			jobs = append(jobs, j.errand(fmt.Sprint("tokens/", index), urgent, func(ctx context.Context) error { return j.visitIssuer(ctx, index) }))
		}
	}
	return jobs
}

func (j *Journalist) hurryEnrolment() {
	for _, job := range j.enrolmentJobs(j.view()) {
		j.jobs.Restart(job)
	}
}

// Refresh asks the issuers again: for extra grants, or after a refusal.
func (j *Journalist) Refresh() error {
	if len(j.view().membership.Issuers) == 0 {
		return errNotJoined
	}
	err := j.change(func(tx table.Tx) error {
		if epoch := j.nearestEpoch(); epoch != nil {
			wallet.AskAgain(tx, epoch.Epoch)
		}
		for index := range enrolment.Get(tx).Issuers {
			changeAccount(tx, index, func(a *account) { a.Refused = "" })
		}
		return nil
	})
	j.hurryEnrolment()
	return err
}

func (j *Journalist) issuerIsUrgent(index uint8) bool {
	view := j.view()
	own, epoch := view.membership.Issuers[index], view.epochs.At(j.now())
	attempt, _ := j.signIns.get(index)
	if own.Refused != "" || epoch == nil || (attempt.page != "" && attempt.code == "") {
		return false
	}
	return !own.Joined || !view.admitted() || !view.ledgers[epoch.Epoch].Issuers[index].Complete
}

// dueEpochs are those whose tokens are still to fetch. The issuer hears from a member at no other time.
func (j *Journalist) dueEpochs(index uint8) (due wire.Epochs) {
	view, now := j.view(), j.now()
	for _, epoch := range view.epochs {
		opens := epoch.Start.Add(epoch.Params.Window - epoch.Params.Retention)
		if opens <= now && now < epoch.End && !view.ledgers[epoch.Epoch].Issuers[index].Complete {
			due = append(due, epoch)
		}
	}
	return due
}

func (j *Journalist) visitIssuer(ctx context.Context, index uint8) error {
	view := j.view()
	own, known := view.membership.Issuers[index]
	epoch := view.epochs.At(j.now())
	// A suspension may have been lifted; other refusals need the journalist.
	if !known || epoch == nil || (own.Refused != "" && own.Refused != Suspended) {
		return nil
	}
	if int(index) >= len(epoch.Issuers) {
		return j.noteIssuer(index, wire.Refuse(0, wire.CodeBadInvitation, "the invitation names no issuer of this network"))
	}
	issuer := netclient.Issuer{Client: j.client, Address: epoch.Issuers[index].Address}
	if !own.Joined {
		if err := j.joinIssuer(ctx, issuer, index, own); err != nil {
			return j.noteIssuer(index, err)
		}
	}
	source := wallet.Source{Store: j.store, Issuer: issuer, Index: index, Credential: own.Credential, Epochs: view.epochs, Now: j.now}
	for _, due := range j.dueEpochs(index) {
		if int(index) >= len(due.Issuers) {
			continue
		}
		if err := j.noteIssuer(index, source.Refill(ctx, due)); err != nil {
			return err
		}
	}
	if !j.view().admitted() {
		// A crash may have come between the last token and the note of it.
		return j.noteIssuer(index, nil)
	}
	return nil
}

var refusals = map[wire.Code]NoticeCode{
	wire.CodeBadInvitation: BadInvitation, wire.CodeNotMember: NotMember,
	wire.CodeSuspended: Suspended, wire.CodeSignInRefused: SignInRefused,
}

// noteIssuer records how a visit ended, and returns the failure.
func (j *Journalist) noteIssuer(index uint8, failure error) error {
	if errors.Is(failure, errAwaitingSignIn) {
		return nil
	}
	code := wire.CodeOf(failure)
	misbehaving := errors.Is(failure, wallet.ErrMisbehaving) || errors.Is(failure, wire.ErrMalformed)
	_, storage := errors.AsType[table.StorageError](failure)
	j.troubles.setIssuer(index, failure != nil && refusals[code] == "" && code != wire.CodeSignInNeeded && !misbehaving && !storage, j.config.Now())
	return errors.Join(failure, j.change(func(tx table.Tx) error {
		if misbehaving {
			j.warn(tx, IssuerMisbehaving)
		}
		if refusals[code] != "" || failure == nil {
			changeAccount(tx, index, func(a *account) { a.Refused = refusals[code] })
		}
		if code == wire.CodeSignInNeeded {
			changeAccount(tx, index, func(a *account) { a.Joined, a.SignsIn = false, true })
		}
		if epoch := j.nearestEpoch(); epoch != nil && wallet.LedgerOf(tx, epoch.Epoch).Access != nil {
			enrolment.Change(tx, func(m *membership) { m.Admitted = true })
		}
		return nil
	}))
}
