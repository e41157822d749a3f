package hub

import (
	"bytes"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestOneBlockAPeriodAndWholeWindowsPruned(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		require.Equal(t, wire.Head{Hashes: []wire.Hash{}}, ask[wire.Head](r, wire.RouteHead, nil))
		require.Empty(t, ask[wire.Page](r, wire.RouteBlocks, wire.BlocksRequest{}).Blocks)
		r.elapsed.Add(int64(time.Second))
		second := r.another()
		for i := range 22 {
			r.after(0)
			second.after(time.Second)
			chain := r.chain()
			newest, age := last(chain), r.time().Sub(chain[0].Header.Time.Time())
			require.EqualValues(t, i+1, newest.Header.Number)
			require.Equal(t, r.time().Truncate(period), newest.Header.Time.Time())
			require.Equal(t, r.net.Epochs[0].Hash, newest.Header.Manifest)
			require.Equal(t, i%4 == 0, len(newest.Checkpoint) > 0)
			require.Empty(t, newest.Board)
			require.True(t, age < retention+window && (age >= retention || chain[0].Header.Number == 1), age)
			r.elapsed.Add(int64(period - time.Second))
		}

		before := last(r.chain()).Header
		r.after(-2 * window)
		require.Equal(t, before, last(r.chain()).Header, "a clock set back seals nothing")
		r.after(epochLength)
		chain := r.chain()
		require.Len(t, chain, 1)
		require.True(t, chain[0].Header.Follows(before))
		require.Equal(t, chain, ask[wire.Page](r, wire.RouteBlocks, wire.BlocksRequest{After: before.Number, Hash: before.Hash()}).Blocks)
	})
}

func TestHeadHasSixteenHashes(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		r.net.Epochs[0].Params.Retention *= 3
		for range wire.HeadHashes + 1 {
			r.after(period)
		}
		head := ask[wire.Head](r, wire.RouteHead, nil)
		require.Len(t, head.Hashes, wire.HeadHashes)
		require.True(t, head.Confirms(2, r.chain()[1].Header.Hash()))
	})
}

func TestBlocksComeInPages(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		for range 5 {
			r.post(accepted, r.entry(wire.KindSlot, newSlot()))
			r.after(period)
		}
		chain := r.chain()
		page := func(after uint64, hash wire.Hash, mailAfter wire.Time) wire.Page {
			return ask[wire.Page](r, wire.RouteBlocks, wire.BlocksRequest{After: after, Hash: hash, MailAfter: mailAfter})
		}
		require.Equal(t, chain[2:], page(2, chain[1].Header.Hash(), 0).Blocks)
		require.Equal(t, wire.Encode(wire.Page{}), wire.Encode(page(5, chain[4].Header.Hash(), 0)))
		for _, after := range []uint64{2, 6, math.MaxUint64} {
			require.Equal(t, chain, page(after, wire.Hash{1}, 0).Blocks)
		}
		for i, block := range page(0, wire.Hash{}, chain[2].Header.Time).Blocks {
			require.NoError(t, block.Verify(i > 2))
		}

		r.limits.page = 3 * wire.PoolItemSize
		first := page(0, wire.Hash{}, 0)
		require.Equal(t, chain[:2], first.Blocks)
		require.Equal(t, []wire.Header{chain[2].Header, chain[3].Header, chain[4].Header}, first.Later)
		require.Len(t, page(0, wire.Hash{}, math.MaxInt64).Blocks, 5, "mail left out takes no room")
		r.limits.page = 1
		require.Equal(t, chain[:1], page(0, wire.Hash{}, 0).Blocks)
	})
}

func TestSectionsAreSortedAndTheExcessWaits(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		r.limits.board, r.limits.notices = 7, 7
		var ids, notices [][]byte
		for i := range 10 {
			key, slot := r.entry(wire.KindCoverKey, wire.PublicKey(random(32))), newSlot()
			r.post(accepted, key)
			r.post(accepted, key)
			r.post(accepted, r.entry(wire.KindMailbox, slot))
			id := key.ID()
			ids, notices = append(ids, id[:]), append(notices, slot.Address[:wire.NoticeSize])
			if i == 4 {
				r.elapsed.Add(int64(period))
			}
		}
		var gotIDs, gotNotices [][]byte
		for _, size := range []int{7, 3, 0} {
			block := r.sealNext(period)
			gotIDs, gotNotices = append(gotIDs, idsOn(block)...), slices.AppendSeq(gotNotices, slices.Chunk(block.Notices, wire.NoticeSize))
			require.Len(t, idsOn(block), size)
			require.True(t, slices.IsSortedFunc(idsOn(block), bytes.Compare))
			require.True(t, slices.IsSortedFunc(gotNotices[len(gotNotices)-size:], bytes.Compare))
			require.Subset(t, gotIDs, ids[:5], "the earlier period goes first")
		}
		require.ElementsMatch(t, ids, gotIDs)
		require.ElementsMatch(t, notices, gotNotices)
	})
}

func idsOn(blocks ...wire.Block) (ids [][]byte) {
	for _, block := range blocks {
		for _, entry := range entriesIn(block.Board) {
			id := entry.ID()
			ids = append(ids, id[:])
		}
	}
	return ids
}

func TestConcurrentSealingMissesNoWrite(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		const writers, each = 8, 16
		ids := make([][]byte, writers*each)
		together(r, writers, func(r *rig, writer int) {
			for i := range each {
				entry := r.entry(wire.KindCoverKey, wire.PublicKey(random(32)))
				r.post(accepted, entry)
				id := entry.ID()
				ids[writer*each+i] = id[:]
				r.after(retention / (writers * each))
			}
		})
		r.after(period)
		require.ElementsMatch(t, ids, idsOn(r.chain()...))
	})
}
