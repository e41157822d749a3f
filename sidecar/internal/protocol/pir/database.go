package pir

import (
	"context"
	"fmt"
	"math"
	"sync"
)

// Database is an append-only sequence of entries whose front expires. It is safe for concurrent
// use, and keeps four bytes of memory for each byte of an entry.
type Database struct {
	mu         sync.Mutex
	first, end uint64
	// blocks[0] holds position first. A plaintext is replaced, never changed, so an answer can
	// go on reading it without the lock.
	blocks []plaintext
}

// NewDatabase returns an empty database whose first entry will have position first.
func NewDatabase(first uint64) *Database {
	return &Database{first: first, end: first}
}

// Bounds returns the position of the oldest entry kept and the position that the next will take.
func (d *Database) Bounds() (first, end uint64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.first, d.end
}

// Append adds whole entries at the end. After an error nothing has been added.
func (d *Database) Append(entries []byte) error {
	if len(entries)%EntrySize != 0 {
		return fmt.Errorf("%w: %d bytes are not whole entries of %d bytes", ErrMalformed, len(entries), EntrySize)
	}
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.end > math.MaxUint64-uint64(len(entries)/EntrySize) {
		return fmt.Errorf("%w: it runs past the last possible position", ErrRange)
	}
	for len(entries) > 0 {
		index := int(d.end/entriesPerBlock - d.first/entriesPerBlock)
		if index == len(d.blocks) {
			d.blocks = append(d.blocks, nil)
		}
		block := decodeBlock(d.blocks[index])
		copied := copy(block[d.end%entriesPerBlock*EntrySize:], entries)
		d.blocks[index] = encodeBlock(block)
		d.end += uint64(copied / EntrySize)
		entries = entries[copied:]
	}
	return nil
}

// DropBefore forgets the entries before position, or all of them if it lies past the end.
// The end stays where it is.
func (d *Database) DropBefore(position uint64) {
	d.mu.Lock()
	defer d.mu.Unlock()
	position = min(position, d.end)
	if position <= d.first {
		return
	}
	expired := position/entriesPerBlock - d.first/entriesPerBlock
	clear(d.blocks[:expired])
	d.blocks, d.first = d.blocks[expired:], position
	if partial := position % entriesPerBlock; partial > 0 {
		block := decodeBlock(d.blocks[0])
		clear(block[:partial*EntrySize])
		d.blocks[0] = encodeBlock(block)
	}
}

// Answer responds to a request made for the count entries that start at first. Dropped entries
// read as zeros; a range that runs past the end is refused. It works on the calling goroutine, and
// the caller limits how many run at once.
func (d *Database) Answer(ctx context.Context, first uint64, count int, request []byte) ([]byte, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	l, err := newLayout(first, count)
	if err != nil {
		return nil, err
	}
	if err := l.checkRequest(request); err != nil {
		return nil, err
	}
	blocks, err := d.snapshot(l)
	if err != nil {
		return nil, err
	}
	if l.isDownload() {
		return answerWhole(l, blocks), nil
	}
	return answerEncrypted(ctx, l, blocks, request)
}

func (d *Database) snapshot(l layout) ([]plaintext, error) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if l.first+uint64(l.count) > d.end {
		return nil, fmt.Errorf("%w: it runs past the store's end at %d; read the bounds again", ErrRange, d.end)
	}
	blocks := make([]plaintext, l.blocks)
	wanted, kept := l.first/entriesPerBlock, d.first/entriesPerBlock
	if wanted >= kept {
		copy(blocks, d.blocks[wanted-kept:])
	} else if dropped := kept - wanted; dropped < uint64(len(blocks)) {
		copy(blocks[dropped:], d.blocks)
	}
	return blocks, nil
}
