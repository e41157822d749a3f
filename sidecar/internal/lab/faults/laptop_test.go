//go:build faults

package faults

import (
	"errors"
	"maps"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/hub"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errDiskFull = errors.New("the disk is full")

// crash is the panic that ends a laptop's process.
type crash struct{ laptop *laptop }

// laptop is a member whose disk can fill, and whose process can end at any write.
type laptop struct {
	*virtualnet.Member
	rows    *table.Memory
	filters filtercache.Memory
	shelved map[wire.Hash]bool
	full    bool
	// fuse counts the writes up to the one at which the process ends, if it is not zero.
	fuse        int
	afterCommit bool
}

func addLaptop(net Net, name string) *laptop {
	l := &laptop{rows: table.NewMemory(), shelved: map[wire.Hash]bool{}}
	l.Member = Must(net.Add(name, func(m *virtualnet.Member) { m.Config.Store, m.Config.Filters = l, laptopShelf{l} }))
	return l
}

// fate decides one write: whether it is refused, and whether the process then ends.
func (l *laptop) fate() (refused error, dies bool) {
	if l.fuse > 0 {
		l.fuse--
		dies = l.fuse == 0
	}
	if l.full || (dies && !l.afterCommit) {
		refused = errDiskFull
	}
	return refused, dies
}

func (l *laptop) View(read func(table.Rows) error) error { return l.rows.View(read) }

// Update, like the vault's, does not touch the disk unless something changes.
func (l *laptop) Update(write func(table.Rows) error) error {
	dies := false
	err := l.rows.Update(func(tx table.Rows) (err error) {
		watched := &watchedTx{Rows: tx}
		if err = write(watched); err == nil && watched.wrote {
			err, dies = l.fate()
		}
		return err
	})
	if dies {
		panic(crash{l})
	}
	return err
}

type watchedTx struct {
	table.Rows
	wrote bool
}

func (w *watchedTx) Put(name string, key, value []byte) error {
	w.wrote = true
	return w.Rows.Put(name, key, value)
}

func (w *watchedTx) Delete(name string, key []byte) error {
	w.wrote = true
	return w.Rows.Delete(name, key)
}

type laptopShelf struct{ *laptop }

func (s laptopShelf) Get(name wire.Hash) ([]byte, error) { return s.filters.Get(name) }

func (s laptopShelf) Keep(wanted map[wire.Hash]bool) error {
	maps.DeleteFunc(s.shelved, func(name wire.Hash, _ bool) bool { return !wanted[name] })
	return s.filters.Keep(wanted)
}

func (s laptopShelf) Put(name wire.Hash, data []byte) error {
	err, dies := s.fate()
	if err == nil {
		s.shelved[name], err = true, s.filters.Put(name, data)
	}
	if dies {
		panic(crash{s.laptop})
	}
	return err
}

// restore puts a backup on a new machine, which has none of the filters.
func (l *laptop) restore(backup *table.Memory) error {
	l.rows = backup.Clone()
	return errors.Join(laptopShelf{l}.Keep(nil), l.Restart())
}

// survives runs work, and starts again the laptop that crashed during it, if one did.
func survives(t testing.TB, work func()) (whole bool) {
	defer func() {
		if cause := recover(); cause != nil {
			ended, isCrash := cause.(crash)
			if !isCrash {
				panic(cause)
			}
			Check(t, ended.laptop.Restart())
		}
	}()
	work()
	return true
}

func rowCounts(store *table.Memory) map[string]int {
	counts := map[string]int{}
	store.Each(func(name string, _, _ []byte) { counts[name]++ })
	return counts
}

// peek reads one of the sidecar's own rows, or as much of it as T names.
func peek[T any](store table.Store, name string, key []byte) (row T) {
	if err := table.View(store, func(tx table.Tx) { row, _ = table.Of[T](name).Get(tx, key) }); err != nil {
		panic(err)
	}
	return row
}

func searchKey(id string) []byte { return table.Key(Must(strconv.ParseUint(id, 10, 64))) }

// queryOf gives the name by which the hub knows an open search.
func queryOf(member *virtualnet.Member, id string) wire.Hash {
	return peek[struct{ Entry wire.Entry }](member.Config.Store, "open-query", searchKey(id)).Entry.ID()
}

// backUpHub returns a function that puts the hub back as it is now.
func backUpHub(net Net) (restore func()) {
	folder := net.T.TempDir()
	backup, live := filepath.Join(folder, "backup"), filepath.Join(folder, "live")
	Check(net.T, net.Hub.Backup(net.T.Context(), backup))
	return func() {
		Check(net.T, hub.Restore(net.T.Context(), backup, live))
		Check(net.T, net.OpenHub(live))
		Check(net.T, net.Hub.Tick(net.T.Context()))
	}
}
