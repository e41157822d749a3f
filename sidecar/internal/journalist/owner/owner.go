// Package owner is the member's pseudonym: it publishes, posts her record, answers searches and revokes.
// It cannot tell her own searches from any other.
package owner

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Owner is safe for concurrent use.
type Owner struct {
	crossing.Host
	listener crossing.Listener
}

func New(host crossing.Host, listener crossing.Listener) *Owner {
	return &Owner{Host: host, listener: listener}
}

// Jobs are those of an admitted member.
func (o *Owner) Jobs(tx table.Tx) []schedule.Job { return append(o.recordJobs(tx), o.replyJob()) }

// NewWindow drops old searches, and the documents of publications that are not in use.
func (o *Owner) NewWindow(tx table.Tx, now wire.Time, params wire.Params, inUse map[wire.Hash]bool) {
	seenQueries.DeleteWhere(tx, func(until wire.Time) bool { return until <= now })
	dropOldQueries(tx, now, params)
	dropUnusedDocuments(tx, inUse)
}

// Answering is how the owner's guards stand.
type Answering struct {
	Paused        bool `json:"paused"`
	DailyCap      int  `json:"dailyCap"`
	AnsweredToday int  `json:"answeredToday"`
	Waiting       int  `json:"waiting"`
}

func (o *Owner) Answering(tx table.Tx) Answering {
	chosen, counts := settings.Row.Get(tx), tally.Get(tx)
	return Answering{chosen.Paused, chosen.DailyCap, counts.answeredOn(o.Now()), counts.Waiting}
}

// Announced reports whether the hub has ever taken a record of this pseudonym.
func (o *Owner) Announced(tx table.Tx) bool { return ownRecord.Get(tx).Announced != wire.Hash{} }

// RevocationTaken reports whether the hub has taken her revocation.
func (o *Owner) RevocationTaken(tx table.Tx) bool { return self.Get(tx).Revoked }

// Conditions are the notices that follow from the stored state.
func (o *Owner) Conditions(tx table.Tx) (codes []notice.Code) {
	view, epoch := o.View(), o.Epoch()
	if !view.Admitted() {
		return nil
	}
	if wallet.LedgerOf(tx, epoch.Epoch).Exhausted(epoch, wire.ForRecord) && ownRecord.Get(tx).Due && !view.Revoked() {
		codes = append(codes, notice.NoRecordTokens)
	}
	if answering := o.Answering(tx); answering.Waiting > 0 && answering.AnsweredToday >= answering.DailyCap {
		codes = append(codes, notice.CapReached)
	}
	return codes
}
