// Package enrolment is the member as her issuers know her: by name.
// It redeems invitations, signs in and fetches tokens. It never reaches the hub.
package enrolment

import (
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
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

// Admission is enrolment's part of the view.
func (e *Enrolment) Admission(tx table.Tx) crossing.Admission {
	member := enrolment.Get(tx)
	admission := crossing.Admission{Root: member.Root, InvitedHub: member.Hub, LetIn: member.Admitted, Keys: map[uint32]crossing.Access{}}
	for _, ledger := range wallet.Ledgers(tx) {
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
