package vault

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

var keyringAccounts = regexp.MustCompile(`vault-[0-9a-f]{32}`)

// unwiped names the keyring entries that a wipe has yet to remove. They would still open a copy of the vault.
func (f folder) unwiped() string { return filepath.Join(string(f), "vault.unwiped") }

// Wipe destroys the vault in dir: its wrapped key, its files, whatever others removes, and its keyring entry.
// It needs no key, works on a damaged vault, and touches no key file or backup. No step's failure stops another,
// and a second wipe finishes what the first could not. Only a vault that is in use is left alone.
func Wipe(dir string, prompt Prompt, others func() error) error {
	f := folder(dir)
	if !slices.ContainsFunc([]string{f.vault(), f.draftFile(), f.lockFile(), f.unwiped()}, mayExist) {
		return fmt.Errorf("%w in %s: check the folder's name", ErrNotFound, dir)
	}
	lock, err := f.lock()
	if errors.Is(err, ErrInUse) {
		return fmt.Errorf("cannot wipe the vault in %s: %w", dir, err)
	}
	accounts, erasing := f.eraseKeys()
	removing := errors.Join(erasing, f.removeFiles(), others())
	if len(accounts) > 0 {
		// If this fails, the error below still names the entries.
		_ = atomicfile.WriteFile(f.unwiped(), []byte(strings.Join(accounts, "\n")))
	}
	if lock != nil {
		removing = errors.Join(removing, lock.Unlock())
	}
	if removing == nil { // otherwise the lock's file leads the next wipe here
		removing = atomicfile.Remove(f.lockFile())
	}
	// Last, because the keyring may wait for its user.
	forgetting := f.forgetAll(prompt, accounts)
	switch {
	case removing != nil:
		return fmt.Errorf("part of wiping %s failed; mend this and wipe again: %w", dir, errors.Join(removing, forgetting))
	case forgetting != nil:
		return fmt.Errorf("the vault in %s is destroyed, but %w; unlock the keyring and wipe again", dir, forgetting)
	}
	return nil
}

// eraseKeys overwrites the wrapped keys, and returns the keyring accounts that are now to be removed.
func (f folder) eraseKeys() (accounts []string, err error) {
	earlier, _ := os.ReadFile(f.unwiped())
	accounts = keyringAccounts.FindAllString(string(earlier), -1)
	for _, path := range []string{f.vault(), f.draftFile()} {
		h, unreadable := readHeader(path)
		if unreadable == nil && h.Method == Keyring {
			accounts = append(accounts, h.keyringAccount())
		}
		erasing := eraseHeader(path)
		if !errors.Is(erasing, fs.ErrNotExist) {
			err = errors.Join(err, erasing)
		}
	}
	return accounts, err
}

func (f folder) removeFiles() error {
	return errors.Join(f.removeDraft(), atomicfile.Remove(f.vault()+journalSuffix), atomicfile.Remove(f.vault()))
}

func (f folder) forgetAll(prompt Prompt, accounts []string) (err error) {
	for _, account := range accounts {
		err = errors.Join(err, prompt.remove(account))
	}
	if err != nil {
		return err
	}
	return atomicfile.Remove(f.unwiped())
}
