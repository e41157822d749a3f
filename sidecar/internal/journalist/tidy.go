package journalist

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// How long things last, from a network's retention.
func searchLife(p wire.Params) wire.Span  { return 2*p.Retention + p.Window }
func openingLife(p wire.Params) wire.Span { return 4 * p.Retention }
func prekeyLife(p wire.Params) wire.Span  { return openingLife(p) + p.Retention }
func silenceLife(p wire.Params) wire.Span { return 9 * p.Retention }

// tidy erases what has expired, once a window. It goes by the chain's time, after the chain's mail
// has been read, so neither a wrong clock nor a long sleep costs a message.
func (j *Journalist) tidy(tx table.Tx, state *chainState, params wire.Params) {
	now := state.Cursor.Time
	if now.Floor(params.Window) <= state.TidiedAt {
		return
	}
	state.TidiedAt = now.Floor(params.Window)
	dropLapsedPeers(tx, state, params)
	collections.DeleteWhere(tx, func(c collection) bool { return c.Until != 0 && c.Until <= now })
	seenQueries.DeleteWhere(tx, func(until wire.Time) bool { return until <= now })
	drains.DeleteWhere(tx, func(d drain) bool { return d.Until <= now })
	dropOldQueries(tx, now, params)
	tidySearches(tx, now, params)

	inUse := map[wire.Hash]bool{}
	prekeys.Each(tx, nil, func(key []byte, row prekey) {
		if row.Until <= now {
			prekeys.Delete(tx, key)
		} else {
			inUse[row.Filter] = true
		}
	})
	tidyConversations(tx, now, params, inUse)
	dropUnusedDocuments(tx, inUse)

	manifests.Each(tx, nil, func(key []byte, pinned pinnedManifest) {
		if pinned.Lapse <= now {
			spentTokens.Clear(tx, key)
			manifests.Delete(tx, key)
		}
	})
	if epoch := j.view().epochs.At(now.Add(-params.Window)); epoch != nil {
		wallet.ForgetBefore(tx, epoch.Epoch)
	}
}
