// Package vault keeps a journalist's state in one encrypted file. docs/reviewers/vault.md gives the format.
package vault

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"
	"sync"

	"github.com/gofrs/flock"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// Vault is an open vault, which no other process can open meanwhile. It is safe for concurrent use.
type Vault struct {
	mu     sync.Mutex
	folder folder
	lock   *flock.Flock
	header header
	db     *database // nil once closed
}

var _ table.Store = (*Vault)(nil)

// Exists reports whether dir holds a vault, be it a damaged one.
func Exists(dir string) bool { return folder(dir).hasVault() }

// LockedWith tells what Open will need, so that a caller knows whether to ask for a passphrase.
func LockedWith(dir string) (Method, error) {
	h, err := readHeader(folder(dir).vault())
	if errors.Is(err, fs.ErrNotExist) {
		return 0, fmt.Errorf("%w in %s", ErrNotFound, dir)
	}
	return h.Method, err
}

// Open checks every page of the vault in dir and brings its data up to this version.
// If there is no vault it creates one, and the key file too if that is named and missing.
func Open(dir string, unlock Unlock) (*Vault, error) {
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	v := &Vault{folder: folder(dir)}
	unlock.fromKeyring, err = v.folder.askKeyring(unlock)
	if err == nil {
		v.lock, err = v.folder.lock()
	}
	if err == nil {
		if err = v.open(unlock); err != nil {
			_ = v.Close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("cannot open the vault in %s: %w", dir, explain(err))
	}
	return v, nil
}

// askKeyring waits for an existing vault's secret without holding the folder, which can be wiped meanwhile.
func (f folder) askKeyring(unlock Unlock) ([]byte, error) {
	method, _ := unlock.method()
	h, _ := readHeader(f.vault()) // opening says what is wrong with either
	if method != Keyring || h.Method != Keyring {
		return nil, nil
	}
	lock, err := f.lock() // so that nobody is asked in vain
	if err != nil {
		return nil, err
	}
	_ = lock.Unlock()
	secret, err := unlock.Prompt.read(h)
	if err == nil && !f.hasVault() {
		return nil, fmt.Errorf("%w: it was wiped while the keyring waited", ErrNotFound)
	}
	return secret, err
}

func (v *Vault) open(unlock Unlock) (err error) {
	var dataKey []byte
	if v.folder.hasVault() {
		if v.header, err = readHeader(v.folder.vault()); err == nil {
			dataKey, err = unlock.open(v.header)
		}
	} else {
		v.header, dataKey, err = v.folder.create(unlock, dataVersion(), func(table.Rows) error { return nil })
	}
	if err != nil {
		return err
	}
	defer clear(dataKey)
	if v.db, err = openDatabase(v.folder.vault(), dataKey, 0); err != nil {
		return err
	}
	size, err := v.db.checkPages()
	if err != nil {
		return err
	}
	if err := errors.Join(v.db.trim(size), v.folder.discardDraft(), v.folder.makePrivate()); err != nil {
		return err
	}
	return v.db.migrate()
}

// Close releases the vault. Every Update that returned nil is already on disk.
func (v *Vault) Close() (err error) {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.db != nil {
		err = v.db.close()
		v.db = nil
	}
	return errors.Join(err, v.lock.Unlock())
}

func (v *Vault) use(work func(*database) error) error {
	v.mu.Lock()
	defer v.mu.Unlock()
	if v.db == nil {
		return ErrClosed
	}
	return work(v.db)
}

// View implements table.Store.
func (v *Vault) View(read func(table.Rows) error) error {
	return v.use(func(db *database) error { return db.transact(false, read) })
}

// Update implements table.Store. One that changes nothing does not touch the disk.
func (v *Vault) Update(write func(table.Rows) error) error {
	return v.use(func(db *database) error { return db.transact(true, write) })
}

// Check reads the whole file again, and returns ErrDamaged if any of it is wrong.
func (v *Vault) Check() error {
	return v.use(func(db *database) error {
		if h, err := readHeader(v.folder.vault()); err != nil {
			return err
		} else if h != v.header {
			return damaged("the vault's header was replaced")
		}
		if _, err := db.checkPages(); err != nil {
			return err
		}
		return db.checkStructure()
	})
}

// ChangeKey rewrites the vault under a new data key, locked with unlock. The old secret and
// old copies of the file tell nothing about what is stored from now on.
// After a crash, either the old secret or the new one opens all of the data.
func (v *Vault) ChangeKey(unlock Unlock) error {
	return v.use(func(old *database) error {
		h, dataKey, err := v.folder.draft(unlock, dataVersion(), func(tx table.Rows) error { return old.each(tx.Put) })
		if err != nil {
			return fmt.Errorf("cannot change the vault's key: %w", explain(err))
		}
		defer clear(dataKey)
		// Windows cannot replace an open file.
		v.db = nil
		if err = old.close(); err == nil {
			err = v.folder.adoptDraft()
		}
		if err != nil {
			return fmt.Errorf("changing the vault's key was interrupted (%w): start again with the old key or, if that is refused, the new one", err)
		}
		oldHeader := v.header
		v.header = h
		v.db, err = openDatabase(v.folder.vault(), dataKey, 0)
		if err = errors.Join(err, unlock.Prompt.forget(oldHeader)); err != nil {
			return fmt.Errorf("the vault now has its new key, but: %w", err)
		}
		return nil
	})
}
