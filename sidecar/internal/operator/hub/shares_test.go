package hub

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func largeFilter() []byte { return must(filter.Build([]filter.Tag{filter.Tag(random(16))}, 200_000)) }

func (r *rig) used() (used usage) {
	require.NoError(r.t, r.view(r.t.Context(), func(s *session) { used = s.usage() }))
	return used
}

// flood charges a share with all that it may take.
func (r *rig) flood(flooded share) {
	require.NoError(r.t, r.change(r.t.Context(), func(s *session) {
		s.charge(flooded, never, int(r.storage.room(s.usage(), s.usageBefore(), flooded)))
	}))
}

func TestAFullShareRefusesItsOwnKindAlone(t *testing.T) {
	for flooded := range shares {
		t.Run(flooded.String(), func(t *testing.T) {
			onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
				r.storage = newStorage(32 << 20)
				owner, query := r.listed(), r.search()
				r.flood(flooded)
				outcome := map[share]wire.Code{flooded: wire.CodeFull}
				r.post(outcome[boardShare], r.entry(wire.KindQuery, newQuery()))
				r.publish(outcome[boardShare], owner, 2, newFilter())
				r.answer(outcome[signedShare], owner, query)
				r.post(outcome[unsignedShare], r.batch(query))
				r.publish(outcome[filterShare], owner, 3, largeFilter())
				r.post(outcome[mailShare], r.entry(wire.KindMailbox, newSlot()))
				r.post(outcome[mailShare], r.entry(wire.KindCoverKey, wire.PublicKey(random(32))))
			})
		})
	}
}

func TestFloodsLeaveEachReserveAndRoomToGrow(t *testing.T) {
	const storageCap = 20 << 30
	limit, none := newStorage(storageCap), usage{}
	require.InDelta(t, 0.78, float64(limit.room(none, none, mailShare))/storageCap, 0.005)

	// The honest replies of 1,000 members, and then a flood of every other kind.
	used := usage{signedShare: 13_700_000_000}
	for _, flooded := range []share{mailShare, unsignedShare, filterShare} {
		require.Greater(t, limit.room(used, none, flooded), limit.reserve)
		used[flooded] += limit.room(used, none, flooded)
		require.Less(t, limit.room(used, none, flooded), int64(rowOverhead))
	}
	require.Greater(t, limit.room(used, none, boardShare), limit.reserve)
}

func TestAFloodDoesNotTakeThePlaceOfWhatExpires(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		r.storage = newStorage(32 << 20)
		const daily = 6 << 20
		for day := range 12 {
			r.after(window)
			if day >= 3 {
				r.flood(mailShare)
			}
			require.NoError(t, r.change(t.Context(), func(s *session) {
				require.GreaterOrEqual(t, r.storage.room(s.usage(), s.usageBefore(), unsignedShare), int64(daily), day)
				s.charge(unsignedShare, lifetimes{r.net.Epochs[0].Params, r.now()}.mail(), daily)
			}))
		}
	})
}

func TestTheOperatorHearsWhichShareIsFilling(t *testing.T) {
	r := newRig(t, ":memory:", testNetwork(t, wire.Pairwise))
	var log bytes.Buffer
	r.storage = newStorage(1 << 20)
	r.monitor = newMonitor(server.NewLog(&log), nil, r.storage)
	r.after(0)
	require.Empty(t, log.String())
	r.flood(mailShare)
	r.after(window)
	require.Contains(t, log.String(), `"shares":["mail"]`)
}

func TestCoverKeysHoldUpNoOtherEntry(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		r.limits.board = 2
		for range 5 {
			r.post(accepted, r.entry(wire.KindCoverKey, wire.PublicKey(random(32))))
		}
		r.after(0)
		query := r.entry(wire.KindQuery, newQuery())
		r.elapsed.Add(int64(period))
		r.post(accepted, query)
		board := entriesIn(r.sealNext(0).Board)
		require.Len(t, board, 2)
		require.Contains(t, board, query)
		require.Len(t, entriesIn(r.sealNext(period).Board), 2)
	})
}

// unmigrate gives the store the tables of its first version.
const unmigrate = `
	ALTER TABLE pseudonyms DROP COLUMN seat;
	ALTER TABLE queries DROP COLUMN unsigned;
	ALTER TABLE queries DROP COLUMN signers;
	CREATE TABLE summed AS SELECT expires, CAST(sum(bytes) AS BIGINT) AS bytes FROM usage GROUP BY expires;
	DROP TABLE usage;
	DROP TABLE last_window;
	ALTER TABLE summed RENAME TO usage;
	DELETE FROM hub_version WHERE version_id = 2`

func TestMigrationSharesOutWhatIsHeldAndSeatsEachPseudonym(t *testing.T) {
	for delivery, kind := range map[wire.Delivery]wire.Kind{
		wire.Pooled: wire.KindSlot, wire.Pairwise: wire.KindMailbox, wire.PIR: wire.KindSlot,
	} {
		t.Run(string(delivery), func(t *testing.T) {
			onEachStore(t, delivery, func(t *testing.T, r *rig) {
				owners, query := []member{r.listed(), r.listed()}, r.search()
				r.publish(accepted, owners[0], 2, largeFilter())
				r.post(accepted, r.batch(query))
				r.post(accepted, r.entry(kind, newSlot()))
				r.after(window)
				r.post(accepted, r.entry(kind, newSlot()))
				want := r.used()
				// The first version did not note what kind of entry it had seen.
				want[unsignedShare] -= rowOverhead
				want[boardShare] += rowOverhead
				require.NoError(t, r.change(t.Context(), func(s *session) { s.exec(unmigrate) }))

				r = r.another()
				require.Equal(t, want, r.used())
				r.limits.spareReplies = 0
				for range 3 {
					r.post(accepted, r.batch(query))
				}
				require.Equal(t, 2, r.repliesHeld(query))
				for _, owner := range append(owners, r.listed()) {
					r.answer(accepted, owner, query)
				}
				require.Equal(t, 5, r.repliesHeld(query))

				r.after(period)
				r.after(4 * epochLength)
				left := r.used()
				require.Equal(t, usage{boardShare: left[boardShare]}, left)
				require.Less(t, left[boardShare], int64(400), "more than the last block")
			})
		})
	}
}
