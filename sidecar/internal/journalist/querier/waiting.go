package querier

import (
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Why a search has not left.
const (
	WaitQuota    = "quota"
	WaitTokens   = "tokens"
	WaitBoundary = "boundary"
	WaitEpoch    = "epoch"
	WaitConflict = "manifest_conflict"
	WaitHub      = "hub"
	WaitSpread   = "spread"
	WaitTurn     = "turn"
)

var waitDetails = map[string]string{
	WaitQuota:  "Your searches for this period are used up. It leaves when more come.",
	WaitTokens: "Your allowance of searches has not been fetched yet. The status says if something is wrong.",
	WaitBoundary: "You have just joined or been given searches. " +
		"It waits for a moment common to all members, which makes it harder to tell that it is yours.",
	WaitEpoch:    "The network is changing its keys, and every member pauses.",
	WaitConflict: "The hub showed settings that differ from yours. It waits until you dismiss that warning.",
	WaitHub:      "The hub has not taken it yet. It is tried again by itself. Check your connection and Tor.",
	WaitSpread: "It leaves at a random time while this computer is on, " +
		"which makes it harder to tie to you and to your other searches.",
	WaitTurn: "It leaves shortly, at a random time.",
}

// Waiting says why a search has not left and, if that is known, until when.
// For a random wait, Until is when nineteen searches in twenty will have left.
type Waiting struct {
	Reason string    `json:"reason"`
	Until  time.Time `json:"until,omitzero"`
	Detail string    `json:"detail"`
}

func (q *Querier) waiting(tx table.Tx, round []byte) *Waiting {
	if !isWaiting(tx, round) {
		return nil
	}
	reason, until := q.whyWaiting(tx, round)
	described := &Waiting{Reason: reason, Detail: waitDetails[reason]}
	if until != 0 {
		described.Until = until.Time()
	}
	return described
}

func (q *Querier) whyWaiting(tx table.Tx, round []byte) (reason string, until wire.Time) {
	const meansForMost = 3
	held, heldUntil := q.Held()
	line, _ := q.SettledLine()
	item, _ := queryBox(round).Get(tx)
	spread, _ := spreads.Get(tx, round)
	switch {
	case held == crossing.NoAccess:
		return WaitTokens, 0
	case deferred.Has(tx, round):
		return WaitQuota, q.Epoch().End
	case held == crossing.EpochTurning:
		return WaitEpoch, heldUntil
	case held == crossing.AwaitingBoundary:
		return WaitBoundary, heldUntil
	case q.Notices.Warned(tx, notice.ManifestConflict):
		return WaitConflict, 0
	case item.Post.Entry.Stamp != nil:
		return WaitHub, 0
	case line.Epoch == nil:
		return WaitTokens, 0
	case wallet.LedgerOf(tx, line.Epoch.Epoch).Held[wire.ForSearch] == 0:
		return WaitQuota, line.Epoch.End
	}
	usable := wallet.UsableFrom(tx, line.Epoch.Epoch, wire.ForSearch)
	switch {
	case usable == wallet.Never:
		return WaitTokens, 0
	case usable > line.Reached:
		return WaitBoundary, usable + line.Now - line.Reached
	case spread != 0:
		return WaitSpread, line.Now.Add(meansForMost * spread)
	}
	return WaitTurn, line.Now.Add(meansForMost * line.Epoch.Params.Period / 2)
}
