package wallet

import (
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// limit is how many signatures to take from an issuer: its share, and as much more as every issuer grants.
// What one alone granted would, once the rest was spent, name it on all her stamps.
func (l Ledger) limit(epoch *wire.Epoch, issuer int, purpose wire.Purpose) uint32 {
	common := uint32(wire.MaxQuota)
	for other := range epoch.Issuers {
		common = min(common, l.Issuers[other].Granted[purpose])
	}
	share := epoch.IssuerShare(purpose, epoch.Params.Quotas[purpose])
	return min(l.Issuers[issuer].Granted[purpose], max(share, common))
}

func (l Ledger) due(epoch *wire.Epoch, issuer int) (due wire.Counts) {
	for purpose := range wire.Purpose(wire.Purposes) {
		limit := l.limit(epoch, issuer, purpose)
		due[purpose] = limit - min(limit, l.Issuers[issuer].Accounted[purpose])
	}
	return due
}

// Uneven reports whether some grant waits for the other issuers to match it.
func (l Ledger) Uneven(epoch *wire.Epoch) bool {
	for issuer := range epoch.Issuers {
		for purpose := range wire.Purpose(wire.Purposes) {
			if l.Issuers[issuer].Granted[purpose] > l.limit(epoch, issuer, purpose) {
				return true
			}
		}
	}
	return false
}

// reconcile takes in what an issuer offers. It writes off what was issued but never came, as after
// restoring an older vault.
func (l *Ledger) reconcile(epoch *wire.Epoch, issuer int, allowance wire.Allowance) {
	own := &l.Issuers[issuer]
	for purpose := range wire.Purposes {
		own.Granted[purpose] = min(allowance.Granted[purpose], wire.MaxQuota)
		issued := min(allowance.Issued[purpose], wire.MaxQuota)
		if issued > own.Accounted[purpose] {
			l.Lost[purpose] += issued - own.Accounted[purpose]
			l.Denied += issued - own.Accounted[purpose]
			own.Accounted[purpose] = issued
		}
	}
	// This may be the grant that the others' were waiting for.
	for other := range epoch.Issuers {
		if l.due(epoch, other) != (wire.Counts{}) {
			l.Issuers[other].Complete = false
		}
	}
}

// checkShare matters because a stamp names its issuers: one that served only some members would know their posts.
func checkShare(epoch *wire.Epoch, allowance wire.Allowance) error {
	for purpose, quota := range epoch.Params.Quotas {
		if allowance.Granted[purpose] < epoch.IssuerShare(wire.Purpose(purpose), quota) {
			return fmt.Errorf("%w: it grants less than its share", ErrMisbehaving)
		}
	}
	return nil
}
