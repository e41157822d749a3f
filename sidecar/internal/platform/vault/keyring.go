package vault

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"time"

	"github.com/zalando/go-keyring"
)

const (
	keyringService = "datashare-network"

	// KeyringPatience ends before Datashare's extension gives up on a sidecar, so that she reads the real cause.
	KeyringPatience = 90 * time.Second
	// A keyring that takes longer than this is taken to be asking its user.
	keyringSilence = 2 * time.Second
)

// Prompt says how to wait for the system keyring, which may ask its user and never be answered.
type Prompt struct {
	// Cancel ends the wait with context.Canceled.
	Cancel <-chan struct{}
	// Announce, if set, is told in a sentence that the wait has begun.
	Announce func(sentence string)
	// Patience defaults to KeyringPatience.
	Patience time.Duration
}

// Tests replace these.
var (
	keyringGet    = keyring.Get
	keyringSet    = keyring.Set
	keyringDelete = keyring.Delete
)

// await abandons a call that it gives up on, since the keyring's library cannot be interrupted.
func (p Prompt) await(call func() error) error {
	patience := cmp.Or(p.Patience, KeyringPatience)
	done := make(chan error, 1)
	go func() { done <- call() }()
	silence, end := time.After(keyringSilence), time.After(patience)
	for {
		select {
		case err := <-done:
			return err
		case <-p.Cancel:
			return context.Canceled
		case <-end:
			return fmt.Errorf("it gave no answer in %v", patience)
		case <-silence:
			if p.Announce != nil {
				p.Announce("Waiting for the system keyring. Look for a window that asks for its password.")
			}
		}
	}
}

func (h header) keyringAccount() string {
	return "vault-" + hex.EncodeToString(h.Salt[:])
}

func (p Prompt) read(h header) ([]byte, error) {
	get, found := keyringGet, make(chan string, 1)
	err := p.await(func() error {
		secret, err := get(keyringService, h.keyringAccount())
		found <- secret
		return err
	})
	switch {
	case errors.Is(err, keyring.ErrNotFound):
		return nil, fmt.Errorf("%w: this user's keyring has no key for the vault; "+
			"open it as the user who made it, or restore a backup", ErrWrongKey)
	case err != nil:
		return nil, fmt.Errorf("%w (%w): unlock it, or sign in to the desktop session in which the vault was made",
			ErrNoKeyring, err)
	}
	return []byte(<-found), nil
}

func (p Prompt) store(h header, secret []byte) error {
	set := keyringSet
	err := p.await(func() error { return set(keyringService, h.keyringAccount(), string(secret)) })
	if err != nil {
		return fmt.Errorf("%w (%w): lock the vault with a passphrase or a key file instead", ErrNoKeyring, err)
	}
	return nil
}

// forget removes the entry of a header that has one.
func (p Prompt) forget(h header) error {
	if h.Method != Keyring {
		return nil
	}
	return p.remove(h.keyringAccount())
}

func (p Prompt) remove(account string) error {
	remove := keyringDelete
	err := p.await(func() error { return remove(keyringService, account) })
	if err != nil && !errors.Is(err, keyring.ErrNotFound) {
		// Not wrapped, so that she is told even if she interrupted the wait.
		cause := err.Error()
		return fmt.Errorf("%w (%s): its entry %q of service %q is left", ErrNoKeyring, cause, account, keyringService)
	}
	return nil
}
