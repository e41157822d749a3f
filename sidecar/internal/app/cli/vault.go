package cli

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

// KeyringPrompt says when the keyring keeps her waiting, and lets Ctrl-C end the wait.
func (c *Console) KeyringPrompt() vault.Prompt {
	return vault.Prompt{Cancel: c.ctx.Done(), Announce: func(sentence string) { fmt.Fprintln(c.Err, sentence) }}
}

func (c *Client) withVault(unlock vault.Unlock, work func(*vault.Vault) error) error {
	store, err := daemon.OpenExistingVault(c.Dir, unlock)
	if err != nil {
		return err
	}
	return errors.Join(work(store), store.Close())
}

// Backup writes a new file, locked with a passphrase from passphraseFile or the terminal.
func (c *Client) Backup(unlock vault.Unlock, path, passphraseFile string) error {
	if _, err := os.Lstat(path); !errors.Is(err, fs.ErrNotExist) {
		return errors.Join(fmt.Errorf("%s is in the way: give the name of a new file", path), err)
	}
	err := c.withVault(unlock, func(store *vault.Vault) error {
		passphrase, err := c.Passphrase(passphraseFile, "A passphrase for the backup", true)
		if err != nil {
			return err
		}
		return atomicfile.Write(path, func(file io.Writer) error { return store.Backup(file, passphrase) })
	})
	if err != nil {
		return err
	}
	return c.Done("Backed up to " + path + ". It keeps whatever you delete later, so delete old backups too.")
}

// Restore makes the folder's vault from a backup, and locks it with unlock.
func (c *Client) Restore(unlock vault.Unlock, path, passphraseFile string) error {
	backup, err := os.Open(path)
	if err != nil {
		return err
	}
	defer backup.Close()
	passphrase, err := c.Passphrase(passphraseFile, "The backup's passphrase", false)
	if err == nil {
		err = vault.Restore(c.Dir, backup, passphrase, unlock)
	}
	if err != nil {
		return err
	}
	return c.Done("Restored. What you shared at the time of the backup is shared again once the sidecar starts. Never run two copies of one vault.")
}

// ChangeKey asks for the next key only once the present one has opened the vault.
func (c *Client) ChangeKey(unlock vault.Unlock, next func() (vault.Unlock, error)) error {
	err := c.withVault(unlock, func(store *vault.Vault) error {
		fresh, err := next()
		if err != nil {
			return err
		}
		return store.ChangeKey(fresh)
	})
	if err != nil {
		return err
	}
	return c.Done("The vault has a new key, and the old one no longer opens it. Backups keep their own passphrases.")
}

func (c *Client) Wipe(yes bool) error {
	err := c.Confirm(yes, "Your pseudonym's keys, searches and conversations in "+c.Dir+" will be destroyed for good. This does not revoke the pseudonym.")
	if err == nil {
		err = daemon.Wipe(c.Dir, c.KeyringPrompt())
	}
	if err != nil {
		return err
	}
	return c.Done("Wiped. Key files and backups are left as they were.")
}
