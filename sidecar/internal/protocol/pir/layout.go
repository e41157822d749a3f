package pir

import (
	"fmt"
	"math"
	"math/bits"
)

// layout arranges the blocks that a request covers in a grid, column by column.
// It follows from first and count alone.
type layout struct {
	first         uint64
	count         int
	blocks        int
	rows, columns int
}

func newLayout(first uint64, count int) (layout, error) {
	if count < 1 || count > MaxEntries {
		return layout{}, fmt.Errorf("%w: a request covers 1 to %d entries, not %d", ErrRange, MaxEntries, count)
	}
	if first > math.MaxUint64-uint64(count) {
		return layout{}, fmt.Errorf("%w: it runs past the last possible position", ErrRange)
	}
	blocks := divideUp(int(first%entriesPerBlock)+count, entriesPerBlock)
	rows := int(math.Ceil(math.Sqrt(float64(blocks))))
	return layout{first: first, count: count, blocks: blocks, rows: rows, columns: divideUp(blocks, rows)}, nil
}

// Sizes returns the exact lengths of a request for the given entries and of its response.
func Sizes(first uint64, count int) (request, response int, err error) {
	l, err := newLayout(first, count)
	if err != nil {
		return 0, 0, err
	}
	return l.requestSize(), l.responseSize(), nil
}

func (l layout) isDownload() bool { return l.count <= MaxDownloadEntries }

// selectors counts the encrypted bits of a request: one for each row, then one for each column.
func (l layout) selectors() int { return l.rows + l.columns }

// depth is the number of levels in each query's expansion tree.
func (l layout) depth() int { return min(maxDepth, bits.Len(uint(l.selectors()-1))) }

func (l layout) queries() int { return divideUp(l.selectors(), 1<<l.depth()) }

// galoisElement names the automorphism of the deepest level. Each level above uses the square of
// the one below, so a single key serves them all.
func (l layout) galoisElement() uint64 { return degree>>(l.depth()-1) + 1 }

func (l layout) cell(position uint64) (row, column int) {
	block := int(position/entriesPerBlock - l.first/entriesPerBlock)
	return block % l.rows, block / l.rows
}

func (l layout) requestSize() int {
	if l.isDownload() {
		return headerSize
	}
	return headerSize + keySize + seedSize + l.queries()*querySize
}

func (l layout) responseSize() int {
	if l.isDownload() {
		return 1 + l.count*EntrySize
	}
	return 1 + answerSize
}

func divideUp(a, b int) int { return (a + b - 1) / b }
