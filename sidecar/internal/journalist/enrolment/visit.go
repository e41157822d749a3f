package enrolment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// visitRetry spreads a visit's attempts over about half an hour.
const visitRetry = 10 * time.Second

func (e *Enrolment) issuerJob(index uint8) schedule.Job {
	failures := 0
	return schedule.Job{
		Name: fmt.Sprint("tokens/", index),
		Wait: func(dice schedule.Dice) time.Duration {
			first, urgent := e.firstWait(index)
			if !urgent {
				failures = 0
				return dice.Exponential(e.Params().Window.Duration() / 8)
			}
			return dice.Backoff(first, failures)
		},
		Run: func(ctx context.Context, _ schedule.Dice) error {
			failures++
			return e.attempt(ctx, index)
		},
	}
}

// firstWait is the mean wait before an attempt, which failures then double.
func (e *Enrolment) firstWait(index uint8) (wait time.Duration, urgent bool) {
	var own standing
	err := table.View(e.Store, func(tx table.Tx) { own = e.standingWith(tx, index) })
	signIn, _ := e.signIns.get(index)
	switch {
	case err != nil || !own.hasBusiness() || (signIn.page != "" && signIn.code == ""):
		return 0, false
	case own.Refused != "":
		return schedule.FirstRetry, own.visiting() && own.log.Tries == 0 && !own.outside
	case own.outside && (signIn.code != "" || !e.View().Admitted()):
		// A provider's code lasts about a minute.
		return schedule.FirstRetry, true
	case own.outside:
		// A member back from sleep must not show her issuer the moment that she wakes.
		return own.epoch.Params.Period.Duration() / 8, true
	case own.log.Tries == 0:
		return schedule.FirstRetry, own.visiting()
	}
	return visitRetry, own.visiting()
}

// attempt asks an issuer for all that is due, if it may be asked now. The attempt is on disk first,
// and is taken back only if no connection was made: her name is in a request's body.
func (e *Enrolment) attempt(ctx context.Context, index uint8) error {
	var own standing
	var allowed bool
	err := table.Update(e.Store, func(tx table.Tx) { own, allowed = e.beginAttempt(tx, index) })
	if err != nil || !allowed {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, wire.Span(own.visitEnds()-own.now).Duration())
	defer cancel()
	seen := false
	failure := e.ask(ctx, index, own, func(err error) { seen = seen || !neverSent(err) })
	return errors.Join(failure, e.Change(func(tx table.Tx) error {
		log, _ := visitLogs.Get(tx, []byte{index})
		if !seen && log.BeganAt == own.log.BeganAt {
			visitLogs.Put(tx, []byte{index}, own.log)
		} else if log.ArrivalTries >= MaxVisitTries {
			wallet.Arrived(tx, own.epoch, e.LocalNow())
		}
		return nil
	}))
}

func (e *Enrolment) beginAttempt(tx table.Tx, index uint8) (standing, bool) {
	own := e.standingWith(tx, index)
	if !own.hasBusiness() || (!own.outside && !own.visiting()) {
		return own, false
	}
	if own.outside {
		// The first issuer to let her in must not cut short her business with the others.
		for other := range enrolment.Get(tx).Issuers {
			beginVisit(tx, other, own.now, false)
		}
		own = e.standingWith(tx, index)
	}
	own.log.Tries++
	visitLogs.Put(tx, []byte{index}, own.seen())
	return own, true
}

func neverSent(err error) bool {
	return errors.Is(err, tor.ErrUnavailable) || errors.Is(err, tor.ErrUnreachable)
}

// ask joins if need be, and fetches tokens. heard is told how requests end, the first among them.
func (e *Enrolment) ask(ctx context.Context, index uint8, own standing, heard func(error)) error {
	if int(index) >= len(own.epoch.Issuers) {
		return e.noteIssuer(index, wire.Refuse(0, wire.CodeBadInvitation, "the invitation names no issuer of this network"))
	}
	issuer := netclient.Issuer{Client: e.Client, Address: own.epoch.Issuers[index].Address}
	if !own.Joined {
		err := e.joinIssuer(ctx, issuer, index, own.account)
		heard(err)
		if err != nil {
			return e.noteIssuer(index, err)
		}
	}
	source := wallet.Source{
		Store: e.Store, Issuer: issuer, Index: index, Credential: own.Credential,
		Epochs: e.View().Epochs, Now: e.LocalNow, Heard: heard,
	}
	for _, due := range own.due {
		source.Begun = func() error {
			err := table.Update(e.Store, func(tx table.Tx) { wallet.Arrived(tx, due, e.LocalNow()) })
			return cmp.Or(err, e.noteIssuer(index, nil))
		}
		if err := e.noteIssuer(index, source.Refill(ctx, due)); err != nil {
			return err
		}
	}
	e.wakeOthers(index)
	if !e.View().Admitted() {
		// A crash may have come between the last token and the note of it.
		return e.noteIssuer(index, nil)
	}
	return nil
}

// wakeOthers lets issuers whose visit is still open fetch a grant that this one has just matched.
func (e *Enrolment) wakeOthers(index uint8) {
	for other := range uint8(len(e.Epoch().Issuers)) {
		if _, urgent := e.firstWait(other); urgent && other != index {
			e.Scheduler.Restart(e.issuerJob(other))
		}
	}
}

var refusals = map[wire.Code]notice.Code{
	wire.CodeBadInvitation: notice.BadInvitation, wire.CodeNotMember: notice.NotMember,
	wire.CodeSuspended: notice.Suspended, wire.CodeSignInRefused: notice.SignInRefused,
	wire.CodeSignInBroken: notice.SignInBroken, codePortBusy: notice.SignInPortBusy,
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
		if epoch := e.localEpoch(); epoch != nil && wallet.LedgerOf(tx, epoch.Epoch).Access != nil {
			enrolment.Change(tx, func(m *membership) { m.Admitted = true })
		}
		return nil
	}))
}
