package vault

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/gofrs/flock"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

const journalSuffix = "-journal"

// folder holds the vault's files, and may hold others. A new vault is built as a draft
// and then renamed, so that the vault's own name never refers to half a file.
type folder string

func (f folder) vault() string     { return filepath.Join(string(f), "vault.db") }
func (f folder) draftFile() string { return filepath.Join(string(f), "vault.new") }
func (f folder) lockFile() string  { return filepath.Join(string(f), "vault.lock") }

// hasVault errs towards yes, because no leads to making a new one.
func (f folder) hasVault() bool { return mayExist(f.vault()) }

func mayExist(path string) bool {
	_, err := os.Lstat(path)
	return !errors.Is(err, fs.ErrNotExist)
}

func (f folder) lock() (*flock.Flock, error) {
	if err := atomicfile.MkdirAll(string(f)); err != nil {
		return nil, err
	}
	// An empty folder was made for us. One that holds anything may be shared on purpose.
	if entries, err := os.ReadDir(string(f)); err == nil && len(entries) == 0 {
		_ = os.Chmod(string(f), 0o700) // a mounted volume may belong to someone else
	}
	lock := flock.New(f.lockFile(), flock.SetPermissions(0o600))
	if locked, err := lock.TryLock(); err != nil {
		return nil, err
	} else if !locked {
		return nil, fmt.Errorf("%w by another process: stop the sidecar that is already running, or choose another folder", ErrInUse)
	}
	return lock, nil
}

// makePrivate mends the permissions of files that were copied here.
func (f folder) makePrivate() error {
	for _, path := range []string{f.vault(), f.vault() + journalSuffix, f.lockFile()} {
		if info, err := os.Stat(path); err == nil && info.Mode().Perm()&0o077 != 0 {
			if err := os.Chmod(path, 0o600); err != nil {
				return err
			}
		}
	}
	return nil
}

// create makes the folder's first vault.
func (f folder) create(unlock Unlock, version int, fill func(table.Rows) error) (header, []byte, error) {
	h, dataKey, err := f.draft(unlock, version, fill)
	if err == nil {
		err = f.adoptDraft()
	}
	return h, dataKey, err
}

// draft writes a complete vault under a fresh data key, or leaves none behind.
func (f folder) draft(unlock Unlock, version int, fill func(table.Rows) error) (h header, dataKey []byte, err error) {
	method, err := unlock.method()
	if err != nil {
		return h, nil, err
	}
	if err := f.discardDraft(); err != nil {
		return h, nil, err
	}
	defer func() {
		if err != nil {
			_ = f.discardDraft() // the next Open tries again
		}
	}()
	secret, err := unlock.newSecret(method)
	if err != nil {
		return h, nil, err
	}
	h, dataKey = newHeader(method), randomKey()
	wrappingKey, err := h.wrappingKey(secret)
	if err == nil {
		err = h.wrap(wrappingKey, dataKey)
	}
	if err == nil {
		err = atomicfile.WriteFile(f.draftFile(), h.encode())
	}
	// After the header, which is how a crashed draft's entry is found again.
	if err == nil && method == Keyring {
		err = storeInKeyring(h, secret)
	}
	if err != nil {
		return h, nil, err
	}
	db, err := openDatabase(f.draftFile(), dataKey, version)
	if err != nil {
		return h, nil, err
	}
	return h, dataKey, errors.Join(db.transact(true, fill), db.close())
}

func (f folder) adoptDraft() error {
	// A journal under another key must not be replayed on the new file.
	if err := errors.Join(atomicfile.Remove(f.vault()+journalSuffix), atomicfile.Remove(f.draftFile()+journalSuffix)); err != nil {
		return err
	}
	return atomicfile.Rename(f.draftFile(), f.vault())
}

func (f folder) discardDraft() error {
	if h, err := readHeader(f.draftFile()); err == nil {
		_ = removeFromKeyring(h) // once the draft is gone, the entry opens nothing
	}
	leftovers, err := atomicfile.Leftovers(f.draftFile())
	for _, path := range append(leftovers, f.draftFile()+journalSuffix, f.draftFile()) {
		err = errors.Join(err, atomicfile.Remove(path))
	}
	return err
}

// Wipe destroys the vault in dir: first its wrapped key and its keyring entry, then its files.
// It needs no key, works on a damaged vault, and touches no key file, backup or other file.
func Wipe(dir string) error {
	f := folder(dir)
	if !f.hasVault() && !mayExist(f.draftFile()) && !mayExist(f.lockFile()) {
		return fmt.Errorf("%w in %s: check the folder's name", ErrNotFound, dir)
	}
	lock, err := f.lock()
	if err != nil {
		return fmt.Errorf("cannot wipe the vault in %s: %w", dir, err)
	}
	// One step's failure does not stop the others.
	var problems []error
	for _, path := range []string{f.vault(), f.draftFile()} {
		h, headerErr := readHeader(path)
		if err := eraseHeader(path); !errors.Is(err, fs.ErrNotExist) {
			problems = append(problems, err)
		}
		if headerErr == nil {
			problems = append(problems, removeFromKeyring(h))
		}
	}
	problems = append(problems, f.discardDraft(), atomicfile.Remove(f.vault()+journalSuffix), atomicfile.Remove(f.vault()),
		lock.Unlock(), atomicfile.Remove(f.lockFile()))
	if err := errors.Join(problems...); err != nil {
		return fmt.Errorf("part of wiping the vault in %s failed: %w", dir, err)
	}
	return nil
}
