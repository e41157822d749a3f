//go:build faults

package faults

import (
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// rogue is a hub that checks nothing. It serves a well-formed chain of its own, which is the real
// one with whatever a test adds.
type rogue struct {
	*rig
	blocks []wire.Block
	copied wire.Header
	// next edits the next block, and filters are served besides the real hub's.
	next    []func(*wire.Block)
	filters map[wire.Hash][]byte
	frozen  bool
	// shift moves the times of blocks to come, and late hides that many of the newest, but none of the first.
	shift wire.Span
	late  int
	first int
}

func (r *rig) newRogue() *rogue {
	g := &rogue{rig: r, filters: map[wire.Hash][]byte{}}
	g.follow()
	g.first = len(g.blocks)
	return g
}

// turnRogue puts a rogue in the hub's place for everyone.
func (r *rig) turnRogue() *rogue {
	g := r.newRogue()
	r.Intercept = g.serve
	return g
}

func (g *rogue) follow() {
	if g.frozen || g.copied.Time == g.now().Floor(g.epoch().Params.Period) {
		return
	}
	response := g.call(wire.RouteBlocks, wire.BlocksRequest{After: g.copied.Number, Hash: g.copied.Hash()})
	for _, block := range Must(wire.Decode[wire.Page](response.Body)).Blocks {
		g.copied = block.Header
		for _, edit := range g.next {
			edit(&block)
		}
		if g.next = nil; g.shift != 0 {
			block.Header.Time = block.Header.Time.Add(g.shift)
			block.Header.Manifest = g.Epochs.At(block.Header.Time).Hash
		}
		g.blocks = appendBlock(g.blocks, block)
	}
}

// appendBlock makes a block's header agree with its sections and with the chain.
func appendBlock(blocks []wire.Block, block wire.Block) []wire.Block {
	header := &block.Header
	if len(blocks) > 0 {
		last := blocks[len(blocks)-1].Header
		header.Number, header.Previous = last.Number+1, last.Hash()
	}
	header.Checkpoint, header.Board = wire.SectionHash(block.Checkpoint), wire.SectionHash(block.Board)
	header.Notices, header.Pool = wire.SectionHash(block.Notices), wire.SectionHash(block.Pool)
	return append(blocks, block)
}

func (g *rogue) edit(change func(*wire.Block)) {
	g.follow()
	g.next = append(g.next, change)
}

func withEntries(section []byte, entries ...wire.Entry) []byte {
	encoded := Must(wire.DecodeEntries(section, wire.MaxCheckpointEntries))
	for _, entry := range entries {
		encoded = append(encoded, wire.Encode(entry))
	}
	return wire.EncodeEntries(encoded)
}

func (g *rogue) pass(entries ...wire.Entry) {
	g.edit(func(block *wire.Block) { block.Board = withEntries(block.Board, entries...) })
}

func headOf(blocks []wire.Block) (head wire.Head) {
	for _, block := range slices.Backward(blocks[max(len(blocks)-wire.HeadHashes, 0):]) {
		head.Number, head.Hashes = max(head.Number, block.Header.Number), append(head.Hashes, block.Header.Hash())
	}
	return head
}

func pageOf(blocks []wire.Block, request virtualnet.Request) (page wire.Page) {
	asked := Must(wire.Decode[wire.BlocksRequest](request.Body))
	after := slices.IndexFunc(blocks, func(b wire.Block) bool { return b.Header.Number == asked.After && b.Header.Hash() == asked.Hash })
	for _, block := range blocks[after+1:] {
		if block.Header.Time <= asked.MailAfter {
			block.Notices, block.Pool = nil, nil
		}
		page.Blocks = append(page.Blocks, block)
	}
	return page
}

func (g *rogue) serve(request virtualnet.Request, forward forwarder) virtualnet.Response {
	g.follow()
	shown := g.blocks[:max(min(g.first, len(g.blocks)), len(g.blocks)-g.late)]
	switch request.Route {
	case wire.RouteHead:
		return answerWith(headOf(shown))
	case wire.RouteBlocks:
		return answerWith(pageOf(shown, request))
	case wire.RouteFilters:
		return editing(func(filters *[][]byte) {
			for i, name := range Must(wire.Decode[[]wire.Hash](request.Body)) {
				if own, held := g.filters[name]; held {
					(*filters)[i] = own
				}
			}
		})(request, forward)
	}
	return forward(request)
}
