package board

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const peers table.Of[crossing.Peer] = "peer"

// RosterVersion changes whenever the roster does.
func RosterVersion(tx table.Tx) uint64 { return chain.Get(tx).RosterChanges }

// Roster reads it as one of its pseudonyms sees it.
func Roster(tx table.Tx, own wire.Nym) crossing.Roster {
	roster := crossing.Roster{Peers: map[wire.Nym]crossing.Peer{}}
	peers.Each(tx, nil, func(key []byte, row crossing.Peer) {
		nym := wire.Nym(key)
		roster.Peers[nym] = row
		if nym != own && !row.Revoked {
			roster.Others = append(roster.Others, delivery.Recipient{Nym: nym, Contact: row.Contact})
		}
	})
	return roster
}

// Peer reads one pseudonym's standing.
func Peer(tx table.Tx, nym wire.Nym) (crossing.Peer, bool) { return peers.Get(tx, nym[:]) }

// rosterEntries are the entries that need no second verification.
func rosterEntries(roster crossing.Roster) map[wire.Hash]bool {
	known := make(map[wire.Hash]bool, len(roster.Peers))
	for _, row := range roster.Peers {
		known[row.Entry] = true
	}
	return known
}

func putPeer(tx table.Tx, state *chainState, nym wire.Nym, row crossing.Peer) {
	peers.Put(tx, nym[:], row)
	state.RosterChanges++
}

func applyRecord(tx table.Tx, state *chainState, entry *wire.Checked, at wire.Time) {
	record, nym := entry.Record, entry.Record.Owner.Nym()
	held, known := peers.Get(tx, nym[:])
	keepUntil := at.Add(crossing.SearchLife(entry.Epoch.Params))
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
		putPeer(tx, state, nym, crossing.Peer{
			Sequence: record.Sequence, Contact: record.Contact, Publication: record.Publication,
			Lapse: entry.Epoch.Lapse(), Entry: entry.ID(), SeenAt: at,
		})
	}
}

func (b *Board) applyRevocation(tx table.Tx, state *chainState, entry *wire.Checked, at wire.Time) {
	nym := entry.Revocation.Owner.Nym()
	held, known := peers.Get(tx, nym[:])
	// Revocations cost no token, and an honest hub lists no more than this.
	if (held.Revoked && held.SeenAt != 0) || (!known && state.StrangersRevoked >= wire.MaxCheckpointEntries) {
		return
	}
	if !known {
		state.StrangersRevoked++
	}
	putPeer(tx, state, nym, crossing.Peer{Revoked: true, Reason: entry.Revocation.Reason, Entry: entry.ID(), SeenAt: at})
	collections.Clear(tx, nym[:])
	b.follower.Revoked(tx, nym, entry.Epoch.Params, at)
}

// checkpointIsWhole catches a hub that hides a record or a revocation from newcomers.
// Each omission is reported once.
func checkpointIsWhole(tx table.Tx, state *chainState, listed map[wire.Hash]bool, at wire.Time) bool {
	whole := true
	peers.Each(tx, nil, func(key []byte, row crossing.Peer) {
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
	peers.Each(tx, nil, func(key []byte, row crossing.Peer) {
		row.SeenAt = 0
		putPeer(tx, state, wire.Nym(key), row)
	})
}

func dropLapsedPeers(tx table.Tx, state *chainState, params wire.Params) {
	peers.Each(tx, nil, func(key []byte, row crossing.Peer) {
		if !row.Revoked && row.Lapse <= state.Cursor.Time {
			retireFilter(tx, wire.Nym(key), row.Publication, state.Cursor.Time.Add(crossing.SearchLife(params)))
			peers.Delete(tx, key)
			state.RosterChanges++
		}
	})
}
