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
		err = unlock.Prompt.store(h, secret)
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
	h, err := readHeader(f.draftFile())
	if err == nil {
		// Once the draft is gone the entry opens nothing, so it is not worth a wait.
		_ = Prompt{Patience: keyringSilence}.forget(h)
	}
	return f.removeDraft()
}

func (f folder) removeDraft() error {
	leftovers, err := atomicfile.Leftovers(f.draftFile())
	for _, path := range append(leftovers, f.probeFile(), f.draftFile()+journalSuffix, f.draftFile()) {
		err = errors.Join(err, atomicfile.Remove(path))
	}
	return err
}
