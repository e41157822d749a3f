package enrolment

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Joining reports whether some issuer has been asked, and has not refused.
func (e *Enrolment) Joining(tx table.Tx) bool {
	for _, own := range enrolment.Get(tx).Issuers {
		if own.Refused == "" {
			return true
		}
	}
	return false
}

// SignInPage is the provider's page that the journalist has yet to visit, if any.
func (e *Enrolment) SignInPage() string { return e.signIns.page() }

// lossSeen is the count of lost tokens that the journalist has been told of.
type lossSeen struct {
	Epoch  uint32
	Lost   wire.Counts
	Denied uint32
}

const dismissedLoss table.One[lossSeen] = "dismissed-loss"

// DismissLoss says nothing more of the tokens lost so far.
func (e *Enrolment) DismissLoss(tx table.Tx) {
	if epoch := e.Epoch(); epoch != nil {
		ledger := wallet.LedgerOf(tx, epoch.Epoch)
		dismissedLoss.Set(tx, lossSeen{epoch.Epoch, ledger.Lost, ledger.Denied})
	}
}

// Conditions are the notices that follow from the stored state.
func (e *Enrolment) Conditions(tx table.Tx) (codes []notice.Code) {
	admitted := e.View().Admitted()
	for index := range enrolment.Get(tx).Issuers {
		own := e.standingWith(tx, index)
		switch {
		case own.Refused != "":
			codes = append(codes, own.Refused)
		case admitted && own.SignsIn && !own.Joined:
			codes = append(codes, notice.SignInNeeded)
		case admitted && own.leftShort():
			codes = append(codes, notice.TokensIncomplete)
		}
	}
	if !admitted {
		return codes
	}
	epoch := e.Epoch()
	ledger := wallet.LedgerOf(tx, epoch.Epoch)
	if ledger.Exhausted(epoch, wire.ForTraffic) {
		codes = append(codes, notice.NoTrafficTokens)
	}
	if ledger.Uneven(epoch) {
		codes = append(codes, notice.GrantUneven)
	}
	// Traffic tokens come with a wide margin, and a slot that outwaits a sleep takes one with it.
	manyLost := ledger.Lost[wire.ForTraffic] > epoch.Params.Quotas[wire.ForTraffic]/10
	worthTelling := manyLost || ledger.Lost[wire.ForSearch]+ledger.Lost[wire.ForRecord] > 0
	seen := dismissedLoss.Get(tx)
	if seen.Epoch != epoch.Epoch {
		seen = lossSeen{}
	}
	if (worthTelling && seen.Lost != ledger.Lost) || seen.Denied != ledger.Denied {
		codes = append(codes, notice.TokensLost)
	}
	return codes
}
