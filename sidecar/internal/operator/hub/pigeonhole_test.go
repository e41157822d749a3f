package hub

import (
	"bytes"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestMailboxesAreWriteOnceUntilTheyExpire(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		slot := newSlot()
		rival := wire.Slot{Address: slot.Address, Sealed: random(wire.SlotSize)}
		read := func() []byte { return ask[[]byte](r, wire.RouteMailbox, slot.Address) }
		require.Empty(t, read())
		r.post(accepted, r.entry(wire.KindMailbox, slot))
		require.Equal(t, slot.Address[:wire.NoticeSize], r.sealNext(period).Notices)
		for range 2 { // each window has a partition of its own
			r.post(accepted, r.entry(wire.KindMailbox, slot))
			r.post(wire.CodeTaken, r.entry(wire.KindMailbox, rival))
			require.Empty(t, r.sealNext(window).Notices)
			require.Equal(t, slot.Sealed, read())
		}
		r.post(wire.CodeTaken, r.entry(wire.KindMailbox, rival))

		r.elapsed.Add(int64(window))
		require.Empty(t, read(), "expiry does not wait for deletion")
		r.post(accepted, r.entry(wire.KindMailbox, rival))
		require.Equal(t, rival.Sealed, read())
		r.after(0)
		require.Equal(t, 1, r.count("mailboxes"))
		r.expect(wire.CodeNotFound, wire.RoutePIR, wire.PIRRequest{})
	})
}

// postSlots returns what it posted, by address.
func (r *rig) postSlots(count int) (slots []wire.Slot) {
	for range count {
		slots = append(slots, newSlot())
		r.post(accepted, r.entry(wire.KindSlot, last(slots)))
	}
	slices.SortFunc(slots, func(a, b wire.Slot) int { return bytes.Compare(a.Address[:], b.Address[:]) })
	return slots
}

func TestPooledSlotsAreOnlyInBlocks(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		r.limits.slots = 3
		slots := r.postSlots(4)
		token := r.net.Token(1, wire.ForTraffic)
		r.post(wire.CodeTaken, r.net.Epochs[0].Stamp(token, wire.KindSlot, wire.Encode(wire.Slot{Address: slots[0].Address, Sealed: slots[1].Sealed})))
		r.post(accepted, r.net.Epochs[0].Stamp(token, wire.KindSlot, wire.Encode(slots[0])))
		for part := range slices.Chunk(slots, 3) {
			var pool []byte
			for _, slot := range part {
				pool = slices.Concat(pool, slot.Address[:], slot.Sealed)
			}
			block := r.sealNext(period)
			require.Equal(t, pool, block.Pool)
			require.Empty(t, block.Notices)
			require.Zero(t, block.Header.EndSlot)
		}
		r.expect(wire.CodeNotFound, wire.RouteMailbox, slots[0].Address)
	}, paidTraffic)
}

func (r *rig) fetch(first, end, position uint64) []byte {
	r.t.Helper()
	request, secret, err := pir.NewRequest(first, int(end-first), position)
	require.NoError(r.t, err)
	return must(secret.Open(ask[[]byte](r, wire.RoutePIR, wire.PIRRequest{First: first, Count: uint32(end - first), Request: request})))
}

func TestSlotsAreFetchedByPosition(t *testing.T) {
	onEachStore(t, wire.PIR, func(t *testing.T, r *rig) {
		reader, napper := r.another(), r.another()
		positions := func(b wire.Block) []uint64 {
			return []uint64{b.Header.OldestSlot, b.Header.FirstSlot, b.Header.EndSlot}
		}
		slots := r.postSlots(3)
		block := r.sealNext(0)
		require.Equal(t, []uint64{0, 0, 3}, positions(block))
		require.Empty(t, block.Pool)
		require.Equal(t, slots[1].Address[:wire.NoticeSize], block.Notices[wire.NoticeSize:2*wire.NoticeSize])
		require.Equal(t, slots[1].Sealed, reader.fetch(0, 3, 1))
		require.Equal(t, slots[2].Sealed, napper.fetch(0, 3, 2))

		slots = append(slots, r.postSlots(2)...)
		unsealed, _, _ := pir.NewRequest(0, 5, 4)
		reader.expect(wire.CodeMalformed, wire.RoutePIR, wire.PIRRequest{Count: 5, Request: unsealed})
		require.Equal(t, []uint64{0, 3, 5}, positions(r.sealNext(window)))
		require.Equal(t, slots[4].Sealed, reader.fetch(0, 5, 4))

		require.Equal(t, []uint64{3, 5, 5}, positions(r.sealNext(retention)))
		for _, hub := range []*rig{reader, napper, r} {
			require.Equal(t, slots[3].Sealed, hub.fetch(3, 5, 3))
			require.Equal(t, make([]byte, wire.SlotSize), hub.fetch(0, 5, 2))
		}
		require.Equal(t, []uint64{5, 5, 5}, positions(r.sealNext(epochLength)))

		r.expect(wire.CodeTooLarge, wire.RoutePIR, wire.PIRRequest{Count: pir.MaxEntries + 1})
		require.True(t, r.fetches.free.TryAcquire(MaxPIRRequests))
		r.expect(wire.CodeBusy, wire.RoutePIR, wire.PIRRequest{Count: 1})
	})
}

func TestEncryptedFetch(t *testing.T) {
	r := newRig(t, ":memory:", testNetwork(t, wire.PIR))
	slots := r.postSlots(pir.MaxDownloadEntries + 1)
	r.after(0)
	require.Equal(t, slots[77].Sealed, r.fetch(0, uint64(len(slots)), 77))
}

func TestRepliesAreNumberedAndExpire(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		query, other, unknown := r.search(), r.search(), wire.Hash{1}
		early, late := newReply(query), newReply(query)
		batch := []wire.Reply{newReply(unknown), early, newReply(other)}
		r.post(accepted, r.entry(wire.KindReplies, batch))
		r.post(accepted, r.entry(wire.KindReplies, batch))
		r.after(window)
		r.post(accepted, r.entry(wire.KindReplies, []wire.Reply{late}))
		require.Equal(t, 3, r.count("replies"))
		require.Equal(t, [][]byte{batch[2].Sealed}, r.repliesTo(other, 0).Sealed)
		r.expect(wire.CodeUnknownQuery, wire.RouteReplies, wire.RepliesRequest{Query: unknown})

		r.after(retention - period)
		none, onlyLate := wire.ReplyPage{First: 2, Total: 2, Sealed: [][]byte{}}, wire.ReplyPage{First: 1, Total: 2, Sealed: [][]byte{late.Sealed}}
		require.Equal(t, wire.ReplyPage{Total: 2, Sealed: [][]byte{early.Sealed, late.Sealed}}, r.repliesTo(query, 0))
		require.Equal(t, onlyLate, r.repliesTo(query, 1))
		require.Equal(t, none, r.repliesTo(query, 9))
		r.after(period)
		require.Equal(t, onlyLate, r.repliesTo(query, 0))
		r.after(queryLife - retention - window)
		require.Equal(t, none, r.repliesTo(query, 0))
		r.after(period)
		r.expect(wire.CodeUnknownQuery, wire.RouteReplies, wire.RepliesRequest{Query: query})
	}, paidTraffic)
}

func TestConcurrentRepliesLeaveNoGap(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		query := r.search()
		const owners, each = 20, 26
		sent := make([][]byte, owners*each)
		together(r, owners, func(r *rig, owner int) {
			for i := range each {
				reply := newReply(query)
				r.post(accepted, r.entry(wire.KindReplies, []wire.Reply{reply}))
				sent[owner*each+i] = reply.Sealed
			}
		})
		first := r.repliesTo(query, 0)
		require.Len(t, first.Sealed, wire.MaxRepliesPerBatch)
		got := append(first.Sealed, r.repliesTo(query, wire.MaxRepliesPerBatch).Sealed...)
		slices.SortFunc(got, bytes.Compare)
		slices.SortFunc(sent, bytes.Compare)
		require.True(t, slices.EqualFunc(sent, got, bytes.Equal))
	})
}

func TestEverythingExpires(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		r.limits.sweep = 2
		r.after(0)
		empty := r.stored()
		for range sweepFilters + 1 {
			r.publish(accepted, newMember(), 1, newFilter())
			r.post(accepted, r.entry(wire.KindReplies, []wire.Reply{newReply(r.search())}))
			r.post(accepted, r.entry(wire.KindMailbox, newSlot()))
			r.after(period)
		}
		r.after(3 * epochLength)
		for _, table := range []string{"pending", "roster", "filters", "spent", "seen", "queries", "replies", "mailboxes"} {
			require.Zero(t, r.count(table), table)
		}
		require.Equal(t, empty, r.stored())
		if r.db.Postgres {
			require.Zero(t, r.count("pg_inherits"))
		}
	})
}
