package table_test

import (
	"encoding/binary"
	"errors"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table/storetest"
)

func TestMemoryConforms(t *testing.T) {
	storetest.Run(t, func(*testing.T) table.Store { return table.NewMemory() })
}

func TestCloneSizeAndEach(t *testing.T) {
	original := table.NewMemory()
	_ = original.Update(func(tx table.Rows) error {
		return errors.Join(tx.Put("b", []byte("k"), []byte("one")), tx.Put("a", []byte("k"), []byte("two")))
	})
	clone := original.Clone()
	_ = original.Update(func(tx table.Rows) error {
		return errors.Join(tx.Delete("a", []byte("k")), tx.Put("b", []byte("k"), []byte("longer")))
	})
	_ = original.Update(func(tx table.Rows) error {
		return errors.Join(tx.Put("c", []byte("k"), []byte("undone")), errors.New("abort"))
	})
	var rows string
	clone.Each(func(table string, key, value []byte) { rows += table + string(key) + string(value) + " " })
	if rows != "aktwo bkone " || clone.Size() != 8 || original.Size() != 7 {
		t.Errorf("the clone holds %q in %d bytes, the original %d bytes", rows, clone.Size(), original.Size())
	}
}

func BenchmarkMemoryUpdate(b *testing.B) {
	store, value := table.NewMemory(), make([]byte, 100)
	var n uint64
	for b.Loop() {
		n++
		key := binary.BigEndian.AppendUint64(nil, n%100_000*0x9e3779b97f4a7c15)
		_ = store.Update(func(tx table.Rows) error { return tx.Put("t", key, value) })
	}
}
