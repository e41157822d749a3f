package delivery

import (
	"bytes"
	"slices"
	"sort"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// notices is the paper's PH.Monitor: which addresses a run of blocks says were written to.
// A hub that does not sort them only hides mail, which it could do anyway.
type notices []wire.Block

func noticesOf(arrivals Arrivals) notices {
	return slices.DeleteFunc(slices.Clone(arrivals.Blocks), func(b wire.Block) bool { return len(b.Notices) == 0 })
}

// matching returns where an address's notices start in a section, and how many there are.
func matching(section []byte, address wire.Address) (first, count int) {
	notice, total := address.Notice(), len(section)/wire.NoticeSize
	at := func(i int) []byte { return section[i*wire.NoticeSize:][:wire.NoticeSize] }
	first = sort.Search(total, func(i int) bool { return bytes.Compare(at(i), notice[:]) >= 0 })
	for count < maxCollisions && first+count < total && bytes.Equal(at(first+count), notice[:]) {
		count++
	}
	return first, count
}

// maxCollisions bounds the positions tried for one address.
const maxCollisions = 4

// written is a test for many addresses. A bitmap turns most away before any search.
func (n notices) written() func(wire.Address) bool {
	size := 64
	for _, block := range n {
		size += 2 * len(block.Notices)
	}
	size = min(size, 1<<22)
	bitmap := make([]byte, size)
	bit := func(notice []byte) (*byte, byte) {
		return &bitmap[(int(notice[0])<<16|int(notice[1])<<8|int(notice[2]))%size], 1 << (notice[3] % 8)
	}
	for _, block := range n {
		for notice := range slices.Chunk(block.Notices, wire.NoticeSize) {
			cell, mask := bit(notice)
			*cell |= mask
		}
	}
	return func(address wire.Address) bool {
		cell, mask := bit(address[:])
		return *cell&mask != 0 && len(n.positions(address)) > 0
	}
}

// positions lists where in a PIR store the address may be.
func (n notices) positions(address wire.Address) (positions []uint64) {
	for _, block := range n {
		first, count := matching(block.Notices, address)
		for i := 0; i < count && len(positions) < maxCollisions; i++ {
			positions = append(positions, block.Header.FirstSlot+uint64(first+i))
		}
	}
	return positions
}
