package board

import (
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// spentTokens maps an epoch and a token's key to the entry that it paid for.
// Every owner keeps her own, since the hub is not trusted to.
const spentTokens table.Of[wire.Hash] = "spent"

// verifiedBlock holds a block's valid entries. One bad entry never stops the rest.
type verifiedBlock struct {
	checkedBlock
	entries []*wire.Checked
	// listed holds the IDs of everything in the checkpoint.
	listed map[wire.Hash]bool
}

// verifyEntries does the signature checks, outside any transaction. A checkpoint's entries are
// not checked again if known has them.
func verifyEntries(block checkedBlock, view *crossing.View, known map[wire.Hash]bool) verifiedBlock {
	verified := verifiedBlock{checkedBlock: block, listed: map[wire.Hash]bool{}}
	encoded := slices.Concat(block.board, block.carried)
	ids, checked := make([]wire.Hash, len(encoded)), make([]*wire.Checked, len(encoded))
	search.InParallel(len(encoded), func(i int) {
		if len(encoded[i]) > wire.MaxEntrySize {
			return
		}
		entry, err := wire.Decode[wire.Entry](encoded[i])
		if err != nil || !entry.Kind.OnBoard() {
			return
		}
		if ids[i] = entry.ID(); i < len(block.board) {
			checked[i], _ = view.Epochs.Check(entry, block.Header.Time)
		} else if !known[ids[i]] {
			checked[i], _ = view.Epochs.CheckCarried(entry, block.Header.Time)
		}
	})
	for i, entry := range checked {
		carried := i >= len(block.board)
		if carried && ids[i] != (wire.Hash{}) {
			verified.listed[ids[i]] = true
		}
		if entry == nil || (carried && known[ids[i]]) {
			continue
		}
		if verified.entries = append(verified.entries, entry); known != nil {
			known[ids[i]] = true
		}
	}
	return verified
}

// apply takes in a confirmed page, all of it or none.
func (b *Board) apply(page *checkedPage, offset wire.Span, params wire.Params) error {
	view := b.View()
	var known map[wire.Hash]bool
	if slices.ContainsFunc(page.blocks, func(block checkedBlock) bool { return len(block.carried) > 0 }) {
		known = rosterEntries(view.Roster)
	}
	blocks := make([]verifiedBlock, len(page.blocks))
	for i, block := range page.blocks {
		blocks[i] = verifyEntries(block, view, known)
	}
	return table.Update(b.Store, func(tx table.Tx) {
		state := chain.Get(tx)
		if page.restarts {
			b.restartChain(tx, &state, page, params)
		}
		arrivals := delivery.Arrivals{}
		// Anything older has expired on an honest hub. A chain that goes back does not revive it.
		oldest := max(page.tip.Time, state.HeadTime).Add(-params.Retention - 2*params.Window)
		for _, block := range blocks {
			b.applyBlock(tx, &state, block, &arrivals, oldest)
			if block.Header.Time > max(page.mailAfter, oldest) {
				arrivals.Blocks = append(arrivals.Blocks, block.Block)
			}
			state.Cursor, state.MailAfter = block.Header, max(state.MailAfter, block.Header.Time)
		}
		if arrivals.Last = state.Cursor; len(blocks) > 0 {
			b.follower.Mailed(tx, arrivals)
		}
		if offset != 0 && offset != state.Offset {
			b.Notices.Warn(tx, notice.ClockDisagrees)
		}
		state.HeadTime, state.Offset = max(state.HeadTime, page.tip.Time), offset
		state.ConfirmedEpoch = max(state.ConfirmedEpoch, view.Epochs.At(page.tip.Time).Epoch)
		if state.SyncedAt, state.CaughtUp = b.LocalNow(), page.reachesTip; state.CaughtUp {
			b.tidy(tx, &state, params)
			b.follower.CaughtUp(tx, state.Cursor.Time, params)
		}
		chain.Set(tx, state)
	})
}

// tidy erases what has expired, once a window.
func (b *Board) tidy(tx table.Tx, state *chainState, params wire.Params) {
	now := state.Cursor.Time
	if now.Floor(params.Window) <= state.TidiedAt {
		return
	}
	state.TidiedAt = now.Floor(params.Window)
	dropLapsedPeers(tx, state, params)
	collections.DeleteWhere(tx, func(c collection) bool { return c.Until != 0 && c.Until <= now })
	dropLapsedManifests(tx, now)
	b.follower.NewWindow(tx, now, params)
}

// restartChain begins at the hub's oldest checkpoint. What is known stays: sequence numbers
// never go back, and no query is answered twice.
func (b *Board) restartChain(tx table.Tx, state *chainState, page *checkedPage, params wire.Params) {
	first := page.blocks[0].Header
	switch {
	case state.Cursor.Number == 0:
		state.JoinedAt, state.MailAfter = page.tip.Time, page.tip.Time
		state.VisibleAt = wallet.NextBoundary(page.tip.Time, params)
	case first.Time > state.Cursor.Time && page.tip.Time >= state.Cursor.Time.Add(params.Retention):
		b.Notices.Warn(tx, notice.MissedHistory)
	default:
		b.Notices.Warn(tx, notice.HistoryChanged)
		doubtRoster(tx, state)
		b.follower.HistoryChanged(tx)
	}
}

func (b *Board) applyBlock(tx table.Tx, state *chainState, block verifiedBlock, arrivals *delivery.Arrivals, oldest wire.Time) {
	at := block.Header.Time
	for _, entry := range block.entries {
		if !spendOnce(tx, entry) {
			continue
		}
		switch {
		case entry.Kind == wire.KindRecord:
			applyRecord(tx, state, entry, at)
		case entry.Kind == wire.KindRevocation:
			b.applyRevocation(tx, state, entry, at)
		case entry.Kind == wire.KindQuery && at > oldest:
			b.follower.Queried(tx, entry, at)
		case entry.Kind == wire.KindCoverKey && at > oldest:
			arrivals.CoverKeys = append(arrivals.CoverKeys, delivery.CoverKey{Key: entry.CoverKey, At: at})
		}
	}
	if len(block.Checkpoint) > 0 && !checkpointIsWhole(tx, state, block.listed, at) {
		b.Notices.Warn(tx, notice.HubInconsistent)
	}
}

// spendOnce is false for a token that has paid for something else.
func spendOnce(tx table.Tx, entry *wire.Checked) bool {
	if entry.Stamp == nil {
		return true
	}
	key := slices.Concat(table.Key(entry.Stamp.Epoch), entry.Stamp.Key[:])
	if paidFor, spent := spentTokens.Get(tx, key); spent {
		return paidFor == entry.ID()
	}
	spentTokens.Put(tx, key, entry.ID())
	purpose, _ := entry.Epoch.Params.Price(entry.Kind)
	wallet.SeenSpent(tx, purpose, entry.Stamp)
	return true
}
