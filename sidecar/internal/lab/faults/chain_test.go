//go:build faults

package faults

import (
	"encoding/binary"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func cursorOf(l *laptop) wire.Header {
	return peek[struct{ Cursor wire.Header }](l, "single", []byte("chain")).Cursor
}

func TestATamperedPageIsRefusedAndReported(t *testing.T) {
	r := pooledRig(t)
	bait := r.paidQuery()
	for _, tamper := range []struct {
		what string
		edit func(blocks []wire.Block) []wire.Block
	}{
		{"an added entry", func(b []wire.Block) []wire.Block { b[0].Board = withEntries(b[0].Board, bait); return b }},
		{"added slots", func(b []wire.Block) []wire.Block { b[0].Pool = mailbox.Noise(wire.PoolItemSize); return b }},
		{"added notices", func(b []wire.Block) []wire.Block { b[0].Notices = mailbox.Noise(wire.NoticeSize); return b }},
		{"a dropped block", func(b []wire.Block) []wire.Block { return slices.Delete(b, 1, 2) }},
		{"a repeated block", func(b []wire.Block) []wire.Block { return slices.Insert(b, 1, b[0]) }},
		{"blocks out of order", func(b []wire.Block) []wire.Block { b[0], b[1] = b[1], b[0]; return b }},
		{"a start without a checkpoint", func(b []wire.Block) []wire.Block {
			return b[1+slices.IndexFunc(b[1:], func(block wire.Block) bool { return len(block.Checkpoint) == 0 }):]
		}},
	} {
		r.owner.Asleep = true
		r.Pass(virtualnet.Day / 2)
		Check(t, r.owner.Restart())
		r.owner.Asleep, r.Intercept = false, only(r.owner, editing(func(page *wire.Page) { page.Blocks = tamper.edit(page.Blocks) }), wire.RouteBlocks)
		before := cursorOf(r.owner)
		r.Pass(virtualnet.Day / 4)
		require.True(t, Has(r.owner.Member, notice.HubInconsistent), tamper.what)
		require.Equal(t, before, cursorOf(r.owner), tamper.what)
		Check(t, r.owner.Dismiss(notice.HubInconsistent))
	}
	r.Intercept = nil
	r.requireSearchWorks()
	require.Empty(t, r.answered[bait.ID()])
}

func TestAForkShownToOneConnectionIsNotActedOn(t *testing.T) {
	t.Parallel()
	for what, fork := range map[string]func(*wire.Block, wire.Entry){
		"board":   func(block *wire.Block, bait wire.Entry) { block.Board = withEntries(block.Board, bait) },
		"notices": func(block *wire.Block, _ wire.Entry) { block.Notices = mailbox.Noise(wire.NoticeSize) },
	} {
		r := newRig(t, slowConfig(wire.Pairwise))
		g, bait := r.newRogue(), r.paidQuery()
		g.edit(func(block *wire.Block) { fork(block, bait) })
		r.Intercept = only(r.owner, g.serve, wire.RouteBlocks)
		forkedAt := r.now()
		r.awaitNotice(r.owner, notice.HubInconsistent)
		r.Pass(virtualnet.Day)
		require.LessOrEqual(t, cursorOf(r.owner).Time, forkedAt, what)

		r.Intercept = nil
		r.requireSearchWorks()
		require.Empty(t, r.answered[bait.ID()], what)
	}
}

// A hub that guesses which two connections are one member's must go on guessing right for ever.
func TestAForkShownToBothConnectionsIsReportedAtItsFirstSlip(t *testing.T) {
	r := pooledRig(t)
	g := r.newRogue()
	g.pass(r.paidQuery())
	r.Intercept = only(r.owner, g.serve, wire.RouteBlocks, wire.RouteHead)
	r.Pass(virtualnet.Day)
	r.Intercept = nil
	r.awaitNotice(r.owner, notice.HistoryChanged)
	r.requireSearchWorks()
}

// holdingBack serves each page that many blocks short of the head.
func (g *rogue) holdingBack(blocks int) intercept {
	start := len(g.blocks)
	return func(request virtualnet.Request, _ forwarder) virtualnet.Response {
		g.follow()
		return answerWith(pageOf(g.blocks[:max(start, len(g.blocks)-blocks)], request))
	}
}

func TestAFrozenOrDelayedReaderIsToldAndStopsSending(t *testing.T) {
	r := pooledRig(t)
	for what, misbehave := range map[string]func(*rogue) intercept{
		"frozen": func(g *rogue) intercept {
			g.frozen = true
			return only(r.owner, g.serve, wire.RouteBlocks, wire.RouteHead)
		},
		"delayed": func(g *rogue) intercept { return only(r.owner, g.holdingBack(5), wire.RouteBlocks) },
	} {
		r.Intercept = misbehave(r.newRogue())
		r.Pass(2 * virtualnet.Day)
		r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
			require.False(t, request.From == r.owner.Member && request.Route == wire.RouteEntries, "a %s reader went on posting", what)
		}
		for range 4 {
			r.Pass(virtualnet.Day / 4)
			require.True(t, Has(r.owner.Member, notice.HubStale), what)
			require.Less(t, r.owner.ClockOffset().Abs(), 3*time.Hour, "the hub moved a %s reader's clock", what)
		}
		r.Intercept, r.Observe = nil, nil
		r.Await("the notice to go", func() bool { return !Has(r.owner.Member, notice.HubStale) })
	}
}

func TestSaturatedNoticesCostFewFetchesAndHideNoMessage(t *testing.T) {
	t.Parallel()
	r := newRig(t, slowConfig(wire.Pairwise))
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	r.other.Asleep = true
	g, needless := r.turnRogue(), 0
	r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		if request.Route == wire.RouteMailbox && len(response.Body) < wire.SlotSize {
			needless++
		}
	}
	g.edit(func(block *wire.Block) {
		var notices []uint32
		for notice := range slices.Chunk(block.Notices, wire.NoticeSize) {
			notices = append(notices, binary.BigEndian.Uint32(notice))
		}
		for i := uint32(0); len(notices) < wire.MaxNotices; i++ {
			notices = append(notices, i<<12)
		}
		slices.Sort(notices)
		block.Notices = Must(binary.Append(nil, binary.BigEndian, notices))
	})
	Must(r.asker.Send(asking, "two", false))
	r.Pass(virtualnet.Day / 2)
	r.awaitHeard(r.owner, owning, "one", "two")
	require.Less(t, needless, 10)
	require.False(t, Has(r.owner.Member, notice.HubInconsistent))

	g.edit(func(block *wire.Block) { block.Notices = make([]byte, (wire.MaxNotices+1)*wire.NoticeSize) })
	r.awaitNotice(r.owner, notice.HubInconsistent)
}

func liveHeap() int {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return int(stats.HeapAlloc)
}

// An empty entry takes one byte to send, and twenty-four to hold.
func TestAPageOfTinyEntriesIsHeldInBoundedMemory(t *testing.T) {
	r := newRig(t, slowConfig(wire.Pooled))
	r.asker.Asleep, r.other.Asleep = true, true
	g := r.turnRogue()
	tiny := wire.EncodeEntries(make([][]byte, wire.MaxCheckpointEntries))
	for range 150 {
		last := g.blocks[len(g.blocks)-1].Header
		g.blocks = appendBlock(g.blocks, wire.Block{Header: wire.Header{Time: last.Time + 1, Manifest: last.Manifest}, Checkpoint: tiny})
	}
	g.frozen = true
	Check(t, r.owner.Restart())
	before, held := liveHeap(), 0
	r.Intercept = func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if request.Route == wire.RouteHead {
			held, r.owner.Asleep = liveHeap()-before, true
			return lost
		}
		return g.serve(request, forward)
	}
	r.Await("the page to be held", func() bool { return r.owner.Asleep })
	require.Less(t, held, 24<<20, "a page of 3 MB")
}

func TestAPageThatIsTakenInPartsLosesNothing(t *testing.T) {
	r := pooledRig(t)
	r.asker.Asleep, r.other.Asleep, r.owner.Asleep = true, true, true
	g, query := r.turnRogue(), r.paidQuery()
	for range 3 {
		g.edit(func(block *wire.Block) { block.Board = wire.EncodeEntries([][]byte{make([]byte, 2*wire.PageTarget+1)}) })
		r.Pass(r.epoch().Params.Period.Duration())
	}
	g.pass(query)
	r.Pass(virtualnet.Day / 2)
	r.owner.Asleep = false
	r.Await("her reply", func() bool { return len(r.answered[query.ID()]) == 1 })
}
