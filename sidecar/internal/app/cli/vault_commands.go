package cli

import (
	"context"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

type unlockFlags struct {
	KeyFile        string `help:"The vault's key is in this file, which is made if both are new. The default is the system keyring." placeholder:"FILE"`
	PassphraseFile string `help:"The vault's passphrase is in this file." placeholder:"FILE"`
	AskPassphrase  bool   `help:"Ask for the vault's passphrase."`
}

func (f unlockFlags) unlock(console *Console, what string, fresh bool) (unlock vault.Unlock, err error) {
	passphrase := f.PassphraseFile != "" || f.AskPassphrase
	if (passphrase && f.KeyFile != "") || (f.PassphraseFile != "" && f.AskPassphrase) {
		return unlock, errors.New("a key file, a passphrase file and a typed passphrase exclude each other: give one")
	}
	unlock = vault.Unlock{KeyFile: f.KeyFile, Prompt: console.KeyringPrompt()}
	if passphrase {
		unlock.Passphrase, err = console.Passphrase(f.PassphraseFile, what, fresh)
	}
	return unlock, err
}

// open asks for the passphrase of a vault that has one, unless it is given.
func (f unlockFlags) open(client *Client) (vault.Unlock, error) {
	if method, err := vault.LockedWith(client.Dir); err == nil && method == vault.Passphrase && f == (unlockFlags{}) {
		f.AskPassphrase = client.Interactive()
	}
	return f.unlock(client.Console, "The vault's passphrase", !vault.Exists(client.Dir))
}

type vaultCommands struct {
	Backup    vaultBackup    `cmd:"" help:"Copy the vault to a new file, locked with a passphrase of its own."`
	Restore   vaultRestore   `cmd:"" help:"Make a vault from a backup, in a folder that has none."`
	ChangeKey vaultChangeKey `cmd:"" help:"Lock the vault with another key file or passphrase, or with the keyring."`
	Wipe      vaultWipe      `cmd:"" help:"Destroy the vault. This needs no key."`
}

type lockedVault struct {
	folderFlags
	unlockFlags
}

func (v lockedVault) unlocked(ctx context.Context, command func(*Client, vault.Unlock) error) error {
	return v.with(ctx, func(client *Client) error {
		unlock, err := v.open(client)
		if err != nil {
			return err
		}
		return command(client, unlock)
	})
}

type backupFlags struct {
	lockedVault
	BackupPassphraseFile string `placeholder:"FILE" help:"The backup's passphrase is in this file. The default is to ask."`
	File                 string `arg:"" help:"The backup."`
}

type (
	vaultBackup  struct{ backupFlags }
	vaultRestore struct{ backupFlags }
)

func (c *vaultBackup) Run(ctx context.Context) error {
	return c.unlocked(ctx, func(client *Client, unlock vault.Unlock) error {
		return client.Backup(unlock, c.File, c.BackupPassphraseFile)
	})
}

func (c *vaultRestore) Run(ctx context.Context) error {
	return c.unlocked(ctx, func(client *Client, unlock vault.Unlock) error {
		return client.Restore(unlock, c.File, c.BackupPassphraseFile)
	})
}

type vaultChangeKey struct {
	lockedVault
	NewKeyFile        string `env:"-" xor:"new" required:"" placeholder:"FILE" help:"From now on, this key file, which is made if it is missing."`
	NewPassphraseFile string `env:"-" xor:"new" required:"" placeholder:"FILE" help:"From now on, the passphrase in this file."`
	NewPassphrase     bool   `env:"-" xor:"new" required:"" help:"From now on, a passphrase that you type."`
	NewKeyring        bool   `env:"-" xor:"new" required:"" help:"From now on, the system keyring."`
}

func (c *vaultChangeKey) Run(ctx context.Context) error {
	next := unlockFlags{KeyFile: c.NewKeyFile, PassphraseFile: c.NewPassphraseFile, AskPassphrase: c.NewPassphrase}
	return c.unlocked(ctx, func(client *Client, unlock vault.Unlock) error {
		return client.ChangeKey(unlock, func() (vault.Unlock, error) { return next.unlock(client.Console, "The new passphrase", true) })
	})
}

type vaultWipe struct {
	folderFlags
	yesFlag
}

func (c *vaultWipe) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Wipe(c.Yes) })
}
