package querier

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// spreads holds the mean wait of each search that could not leave when it was made.
const spreads table.Of[wire.Span] = "search-spread"

func (q *Querier) spreadOf(key []byte) (spread wire.Span) {
	// Without the store no search can leave, whatever its wait.
	_ = table.View(q.Store, func(tx table.Tx) { spread, _ = spreads.Get(tx, key) })
	return spread
}

// hold reports whether a search must wait. One that does leaves at a random time afterwards: searches
// that left as soon as their wait ended would be known as one member's, and as hers whom the issuer just saw.
func (q *Querier) hold(tx table.Tx, key []byte) bool {
	line, _ := q.SettledLine()
	why, _ := q.Held()
	item, _ := queryBox(key).Get(tx)
	boundary := q.Params().Boundary
	var spread wire.Span
	switch {
	case why == crossing.EpochTurning && q.View().Offset == 0:
		// Everybody waits for this alike.
		return true
	case why != crossing.NotHeld:
		spread = boundary / 2
	case q.Notices.Warned(tx, notice.ManifestConflict):
		// Only the journalist ends this wait, so the hub cannot choose the moment that a search appears.
		spread = boundary / 2
	case line.Epoch != nil && item.Post.Entry.Stamp == nil && wallet.UsableFrom(tx, line.Epoch.Epoch, wire.ForSearch) > line.Reached:
		// These tokens were granted to her alone.
		spread = 2 * boundary
	default:
		return false
	}
	if before, _ := spreads.Get(tx, key); spread > before {
		spreads.Put(tx, key, spread)
	}
	return true
}
