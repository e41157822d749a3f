package journalist

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// peer is what the chain says of one pseudonym, this member's own included.
type peer struct {
	Sequence    uint64
	Contact     wire.PublicKey
	Publication wire.Publication
	Lapse       wire.Time
	Revoked     bool
	Reason      wire.Reason
	// Entry is the ID of the current record, or of the revocation.
	Entry wire.Hash
	// SeenAt is the time of a block that held it. It is zero if that block left the chain.
	SeenAt wire.Time
}

const peers table.Of[peer] = "peer"

func readRoster(tx table.Tx, own wire.Nym) (map[wire.Nym]peer, []delivery.Recipient) {
	all, others := map[wire.Nym]peer{}, []delivery.Recipient(nil)
	peers.Each(tx, nil, func(key []byte, row peer) {
		nym := wire.Nym(key)
		if all[nym] = row; nym != own && !row.Revoked {
			others = append(others, delivery.Recipient{Nym: nym, Contact: row.Contact})
		}
	})
	return all, others
}

// rosterEntries are the entries that need no second verification.
func (s *snapshot) rosterEntries() map[wire.Hash]bool {
	known := make(map[wire.Hash]bool, len(s.peers))
	for _, row := range s.peers {
		known[row.Entry] = true
	}
	return known
}

func putPeer(tx table.Tx, state *chainState, nym wire.Nym, row peer) {
	peers.Put(tx, nym[:], row)
	state.RosterChanges++
}

func applyRecord(tx table.Tx, state *chainState, entry *wire.Checked, at wire.Time) {
	record, nym := entry.Record, entry.Record.Owner.Nym()
	held, known := peers.Get(tx, nym[:])
	keepUntil := at.Add(searchLife(entry.Epoch.Params))
	switch {
	case held.Revoked:
	case known && record.Sequence <= held.Sequence:
		// A block is not in order of arrival, and replies may name this record's filter.
		if at == held.SeenAt && at > state.JoinedAt && record.Publication != held.Publication {
			wantFilter(tx, nym, record.Publication, keepUntil)
		}
	default:
		if known && record.Publication != held.Publication {
			if at <= state.JoinedAt {
				keepUntil = at
			}
			retireFilter(tx, nym, held.Publication, keepUntil)
		}
		wantFilter(tx, nym, record.Publication, 0)
		putPeer(tx, state, nym, peer{
			Sequence: record.Sequence, Contact: record.Contact, Publication: record.Publication,
			Lapse: entry.Epoch.Lapse(), Entry: entry.ID(), SeenAt: at,
		})
	}
}

func (j *Journalist) applyRevocation(tx table.Tx, state *chainState, entry *wire.Checked, at wire.Time) {
	nym := entry.Revocation.Owner.Nym()
	held, known := peers.Get(tx, nym[:])
	// Revocations cost no token, and an honest hub lists no more than this.
	if (held.Revoked && held.SeenAt != 0) || (!known && state.StrangersRevoked >= wire.MaxCheckpointEntries) {
		return
	}
	if !known {
		state.StrangersRevoked++
	}
	putPeer(tx, state, nym, peer{Revoked: true, Reason: entry.Revocation.Reason, Entry: entry.ID(), SeenAt: at})
	collections.Clear(tx, nym[:])
	if nym == j.view().nym {
		stopOwning(tx, nym, entry.Epoch.Params, at)
	} else {
		endConversations(tx, entry.Epoch.Params, at, func(c conversation) bool { return c.Querier && c.Owner == nym })
	}
}

// checkpointIsWhole catches a hub that hides a record or a revocation from newcomers.
// Each omission is reported once.
func checkpointIsWhole(tx table.Tx, state *chainState, listed map[wire.Hash]bool, at wire.Time) bool {
	whole := true
	peers.Each(tx, nil, func(key []byte, row peer) {
		switch {
		case listed[row.Entry] && row.SeenAt == 0:
			row.SeenAt = at
		case !listed[row.Entry] && row.SeenAt != 0 && row.SeenAt <= at && (row.Revoked || at < row.Lapse):
			whole, row.SeenAt = false, 0
		default:
			return
		}
		putPeer(tx, state, wire.Nym(key), row)
	})
	return whole
}

// doubtRoster stops expecting the hub to list what it may have lost.
func doubtRoster(tx table.Tx, state *chainState) {
	peers.Each(tx, nil, func(key []byte, row peer) {
		row.SeenAt = 0
		putPeer(tx, state, wire.Nym(key), row)
	})
}

func dropLapsedPeers(tx table.Tx, state *chainState, params wire.Params) {
	peers.Each(tx, nil, func(key []byte, row peer) {
		if !row.Revoked && row.Lapse <= state.Cursor.Time {
			retireFilter(tx, wire.Nym(key), row.Publication, state.Cursor.Time.Add(searchLife(params)))
			peers.Delete(tx, key)
			state.RosterChanges++
		}
	})
}
