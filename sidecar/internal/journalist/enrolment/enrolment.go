// Package enrolment is the member as her issuers know her: by name.
// It redeems invitations, signs in and fetches tokens. It never reaches the hub.
//
// An issuer that saw her often could compare those hours with a pseudonym's. So while she can use
// the hub, she is seen only in visits (plan.go), timed by her own clock and dice.
package enrolment

import (
	"maps"
	"slices"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Enrolment is safe for concurrent use.
type Enrolment struct {
	crossing.Host
	// forgetNetwork drops what was learnt of a network that she did not get into.
	forgetNetwork func(table.Tx)
	signIns       signIns

	outages sync.Mutex
	// issuersDown has a bit for each issuer that last failed to answer.
	issuersDown uint8
}

func New(host crossing.Host, forgetNetwork func(table.Tx)) *Enrolment {
	return &Enrolment{Host: host, forgetNetwork: forgetNetwork}
}

// Jobs plan the visits, and make each issuer's.
func (e *Enrolment) Jobs(tx table.Tx) (jobs []schedule.Job) {
	accounts := enrolment.Get(tx).Issuers
	if len(accounts) == 0 || len(e.View().Epochs) == 0 {
		return nil
	}
	for _, index := range slices.Sorted(maps.Keys(accounts)) {
		jobs = append(jobs, e.issuerJob(index))
	}
	return append(jobs, e.planJob())
}

// Refresh asks the issuers again: for extra grants, or after a refusal. It shows them, by name,
// that she is online, and whoever offers it must say so.
func (e *Enrolment) Refresh() error {
	if e.View().InvitedHub == "" {
		return crossing.ErrNotJoined
	}
	err := e.Change(func(tx table.Tx) error {
		if epoch := e.localEpoch(); epoch != nil {
			wallet.AskAgain(tx, epoch.Epoch)
		}
		for index := range enrolment.Get(tx).Issuers {
			changeAccount(tx, index, func(a *account) { a.Refused = "" })
			beginVisit(tx, index, e.LocalNow(), false)
		}
		return nil
	})
	e.Hurry()
	return err
}

func (e *Enrolment) localEpoch() *wire.Epoch { return e.View().Epochs.At(e.LocalNow()) }

// Admission is enrolment's part of the view.
func (e *Enrolment) Admission(tx table.Tx) crossing.Admission {
	member := enrolment.Get(tx)
	admission := crossing.Admission{
		Root: member.Root, InvitedHub: member.Hub, InvitedAt: member.InvitedAt,
		LetIn: member.Admitted, Keys: map[uint32]crossing.Access{},
	}
	for _, ledger := range wallet.Ledgers(tx) {
		if ledger.Arriving {
			ledger.UsableAt = wallet.Never
		}
		if ledger.Access != nil {
			admission.Keys[ledger.Epoch] = crossing.Access{Key: *ledger.Access, UsableAt: ledger.UsableAt}
		}
	}
	return admission
}

// NewWindow erases the tokens that no party accepts any longer.
func (e *Enrolment) NewWindow(tx table.Tx, now wire.Time, params wire.Params) {
	if epoch := e.View().Epochs.At(now.Add(-params.Window)); epoch != nil {
		wallet.ForgetBefore(tx, epoch.Epoch)
	}
}

// Tokens accounts for the current epoch's tokens.
func (e *Enrolment) Tokens() (ledger wallet.Ledger, err error) {
	if epoch := e.Epoch(); epoch != nil {
		err = table.View(e.Store, func(tx table.Tx) { ledger = wallet.LedgerOf(tx, epoch.Epoch) })
	}
	return ledger, err
}

func (e *Enrolment) noteOutage(index uint8, down bool) {
	e.outages.Lock()
	defer e.outages.Unlock()
	e.issuersDown &^= 1 << index
	if down {
		e.issuersDown |= 1 << index
	}
	e.Notices.Set(notice.IssuerUnreachable, e.issuersDown != 0)
}
