package table

import (
	"bytes"
	"slices"
)

// maxChunk bounds how many rows one insertion has to move.
const maxChunk = 128

type row struct{ key, value []byte }

// sortedRows keeps its rows in order, cut into chunks that are never empty.
type sortedRows struct {
	chunks [][]row
	layout uint64 // changes whenever rows move, so that a scan knows to find its place again
}

// find returns where key is, or where it would be inserted.
func (t *sortedRows) find(key []byte) (chunk, i int, found bool) {
	if len(t.chunks) == 0 {
		return 0, 0, false
	}
	chunk, _ = slices.BinarySearchFunc(t.chunks[:len(t.chunks)-1], key, func(rows []row, key []byte) int {
		return bytes.Compare(rows[len(rows)-1].key, key)
	})
	i, found = slices.BinarySearchFunc(t.chunks[chunk], key, func(r row, key []byte) int {
		return bytes.Compare(r.key, key)
	})
	return chunk, i, found
}

func (t *sortedRows) set(key, value []byte) (old []byte) {
	chunk, i, found := t.find(key)
	if found {
		old = t.chunks[chunk][i].value
	}
	switch {
	case found && value != nil:
		t.chunks[chunk][i].value = value
	case found:
		t.remove(chunk, i)
	case value != nil:
		t.insert(chunk, i, row{key, value})
	}
	return old
}

func (t *sortedRows) insert(chunk, i int, r row) {
	t.layout++
	if len(t.chunks) == 0 {
		t.chunks = append(t.chunks, nil)
	}
	rows := slices.Insert(t.chunks[chunk], i, r)
	if len(rows) > maxChunk {
		half := len(rows) / 2
		t.chunks = slices.Insert(t.chunks, chunk+1, slices.Clone(rows[half:]))
		rows = slices.Delete(rows, half, len(rows))
	}
	t.chunks[chunk] = rows
}

func (t *sortedRows) remove(chunk, i int) {
	t.layout++
	t.chunks[chunk] = slices.Delete(t.chunks[chunk], i, i+1)
	if len(t.chunks[chunk]) == 0 {
		t.chunks = slices.Delete(t.chunks, chunk, chunk+1)
	}
}

// clone shares the keys and values, which nobody modifies.
func (t *sortedRows) clone() *sortedRows {
	chunks := make([][]row, len(t.chunks))
	for i, rows := range t.chunks {
		chunks[i] = slices.Clone(rows)
	}
	return &sortedRows{chunks: chunks}
}
