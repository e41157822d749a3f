package table

import (
	"bytes"
	"errors"
	"maps"
	"slices"
	"sync"
)

// Memory is a Store that lives as long as its process.
type Memory struct {
	mu     sync.Mutex
	tables map[string]*sortedRows
	size   int
	undo   []change
}

// change remembers what a row held before a write; nil means that it did not exist.
type change struct {
	table      *sortedRows
	key, value []byte
}

// NewMemory returns an empty store.
func NewMemory() *Memory {
	return &Memory{tables: map[string]*sortedRows{}}
}

// View implements Store.
func (m *Memory) View(read func(Rows) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	return read(memoryReader{m})
}

// Update implements Store.
func (m *Memory) Update(write func(Rows) error) error {
	m.mu.Lock()
	defer m.mu.Unlock()
	committed := false
	defer func() {
		if !committed {
			for _, c := range slices.Backward(m.undo) {
				m.set(c.table, c.key, c.value)
			}
		}
		clear(m.undo)
		m.undo = m.undo[:0]
	}()
	err := write(memoryWriter{memoryReader{m}})
	committed = err == nil
	return err
}

// Clone returns an independent copy, as a backup would be. Do not call it inside a transaction.
func (m *Memory) Clone() *Memory {
	m.mu.Lock()
	defer m.mu.Unlock()
	clone := NewMemory()
	clone.size = m.size
	for name, t := range m.tables {
		clone.tables[name] = t.clone()
	}
	return clone
}

// Size is the total length of all keys and values, in bytes. Do not call it inside a transaction.
func (m *Memory) Size() int {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.size
}

// Each visits every row, ordered by table and key. visit must not use the store.
func (m *Memory) Each(visit func(table string, key, value []byte)) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for _, name := range slices.Sorted(maps.Keys(m.tables)) {
		for _, chunk := range m.tables[name].chunks {
			for _, r := range chunk {
				visit(name, r.key, r.value)
			}
		}
	}
}

// set stores a row, or removes it if value is nil, and returns what it held.
func (m *Memory) set(t *sortedRows, key, value []byte) []byte {
	old := t.set(key, value)
	if old != nil {
		m.size -= len(key) + len(old)
	}
	if value != nil {
		m.size += len(key) + len(value)
	}
	return old
}

type memoryReader struct{ *Memory }

func (memoryReader) Put(string, []byte, []byte) error { return ErrReadOnly }
func (memoryReader) Delete(string, []byte) error      { return ErrReadOnly }

func (tx memoryReader) Get(table string, key []byte) ([]byte, error) {
	if t := tx.tables[table]; t != nil {
		if chunk, i, found := t.find(key); found {
			return t.chunks[chunk][i].value, nil
		}
	}
	return nil, nil
}

func (tx memoryReader) Scan(table string, prefix []byte, visit func(key, value []byte) error) error {
	t := tx.tables[table]
	if t == nil {
		return nil
	}
	chunk, i, _ := t.find(prefix)
	for chunk < len(t.chunks) {
		if i == len(t.chunks[chunk]) {
			chunk, i = chunk+1, 0
			continue
		}
		r, layout := t.chunks[chunk][i], t.layout
		if !bytes.HasPrefix(r.key, prefix) {
			break
		}
		if err := visit(r.key, r.value); errors.Is(err, ErrStop) {
			break
		} else if err != nil {
			return err
		}
		stillThere := true
		if t.layout != layout {
			chunk, i, stillThere = t.find(r.key)
		}
		if stillThere {
			i++
		}
	}
	return nil
}

type memoryWriter struct{ memoryReader }

func (tx memoryWriter) Put(name string, key, value []byte) error {
	t := tx.tables[name]
	if t == nil {
		t = new(sortedRows)
		tx.tables[name] = t
	}
	key = private(key)
	tx.undo = append(tx.undo, change{t, key, tx.set(t, key, private(value))})
	return nil
}

func (tx memoryWriter) Delete(name string, key []byte) error {
	if t := tx.tables[name]; t != nil {
		if old := tx.set(t, key, nil); old != nil {
			tx.undo = append(tx.undo, change{t, private(key), old})
		}
	}
	return nil
}

// private returns a copy that is never nil and has no spare capacity for an append to share.
func private(b []byte) []byte {
	c := make([]byte, len(b))
	copy(c, b)
	return c
}
