// Package filtercache keeps members' tag filters, named by hash. They are public and large, so they
// stay outside the vault and are read one at a time.
package filtercache

import (
	"encoding/hex"
	"errors"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// ErrMissing marks a filter that is absent or damaged, and must be fetched again.
var ErrMissing = errors.New("the filter is missing or damaged")

// Cache is safe for concurrent use.
type Cache interface {
	Put(hash wire.Hash, filter []byte) error
	Get(hash wire.Hash) ([]byte, error)
	// Keep removes every filter but these.
	Keep(wanted map[wire.Hash]bool) error
}

// Folder is a cache on disk.
type Folder string

func (f Folder) path(hash wire.Hash) string {
	return filepath.Join(string(f), hex.EncodeToString(hash[:]))
}

func (f Folder) Put(hash wire.Hash, filter []byte) error {
	if err := atomicfile.MkdirAll(string(f)); err != nil {
		return err
	}
	return atomicfile.WriteFile(f.path(hash), filter)
}

func (f Folder) Get(hash wire.Hash) ([]byte, error) {
	filter, err := os.ReadFile(f.path(hash))
	if errors.Is(err, fs.ErrNotExist) || (err == nil && wire.Sum(filter) != hash) {
		return nil, ErrMissing
	}
	return filter, err
}

func (f Folder) Keep(wanted map[wire.Hash]bool) error {
	files, err := os.ReadDir(string(f))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, file := range files {
		raw, notHex := hex.DecodeString(file.Name())
		if notHex == nil && len(raw) == len(wire.Hash{}) && !wanted[wire.Hash(raw)] {
			err = errors.Join(err, os.Remove(f.path(wire.Hash(raw))))
		}
	}
	return err
}

// Memory is a cache for simulations.
type Memory struct {
	mutex   sync.Mutex
	filters map[wire.Hash][]byte
}

func (m *Memory) Put(hash wire.Hash, filter []byte) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if m.filters == nil {
		m.filters = map[wire.Hash][]byte{}
	}
	m.filters[hash] = filter
	return nil
}

func (m *Memory) Get(hash wire.Hash) ([]byte, error) {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	if filter, held := m.filters[hash]; held {
		return filter, nil
	}
	return nil, ErrMissing
}

func (m *Memory) Keep(wanted map[wire.Hash]bool) error {
	m.mutex.Lock()
	defer m.mutex.Unlock()
	maps.DeleteFunc(m.filters, func(hash wire.Hash, _ []byte) bool { return !wanted[hash] })
	return nil
}
