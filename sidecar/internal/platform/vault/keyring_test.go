package vault

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zalando/go-keyring"
)

// lockKeyring makes every call wait for a prompt, until answer is called.
func lockKeyring(t *testing.T) (answer func()) {
	answered, release := context.WithCancel(t.Context())
	keyringGet = func(service, account string) (string, error) {
		secret, err := keyring.Get(service, account)
		<-answered.Done()
		return secret, err
	}
	keyringSet = func(_, _, _ string) error { <-answered.Done(); return nil }
	keyringDelete = func(_, _ string) error { <-answered.Done(); return nil }
	restore := func() {
		keyringGet, keyringSet, keyringDelete = keyring.Get, keyring.Set, keyring.Delete
		release()
	}
	t.Cleanup(restore)
	return restore
}

func TestAnUnansweredPromptIsAnnouncedAndGivenUp(t *testing.T) {
	for _, dir := range []string{sampleVault(t, Unlock{}), t.TempDir()} {
		synctest.Test(t, func(t *testing.T) {
			lockKeyring(t)
			began, existed := time.Now(), Exists(dir)
			var announced []time.Duration
			prompt := Prompt{Announce: func(string) { announced = append(announced, time.Since(began)) }}
			_, err := Open(dir, Unlock{Prompt: prompt})
			assert.ErrorIs(t, err, ErrNoKeyring)
			assert.ErrorContains(t, err, "no answer in 1m30s")
			assert.Equal(t, []time.Duration{keyringSilence}, announced)

			ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
			defer cancel()
			began = time.Now()
			_, err = Open(dir, Unlock{Prompt: Prompt{Cancel: ctx.Done()}})
			assert.ErrorIs(t, err, context.Canceled)
			assert.LessOrEqual(t, time.Since(began), 10*time.Second+keyringSilence)
			assert.Equal(t, existed, Exists(dir))
		})
	}
}

func TestAVaultThatWaitsForTheKeyringCanBeWiped(t *testing.T) {
	dir := sampleVault(t, Unlock{})
	synctest.Test(t, func(t *testing.T) {
		answer, opened := lockKeyring(t), make(chan error)
		go func() {
			_, err := Open(dir, Unlock{})
			opened <- err
		}()
		synctest.Wait()
		err := Wipe(dir, Prompt{Patience: time.Second}, func() error { return nil })
		assert.ErrorContains(t, err, "is destroyed")
		answer()
		assert.ErrorIs(t, <-opened, ErrNotFound)
		assert.False(t, Exists(dir), "the late answer made a new vault")
	})
}

func TestASecondWipeRemovesTheEntryThatALockedKeyringKept(t *testing.T) {
	dir := sampleVault(t, Unlock{})
	h, err := readHeader(folder(dir).vault())
	must(t, errors.Join(err, os.WriteFile(filepath.Join(dir, "other"), nil, 0o600)))
	names := func() []string {
		found, err := filepath.Glob(filepath.Join(dir, "*"))
		must(t, err)
		return found
	}
	synctest.Test(t, func(t *testing.T) {
		lockKeyring(t)
		var whileWaiting []string
		prompt := Prompt{Announce: func(string) { whileWaiting = names() }}
		err := Wipe(dir, prompt, func() error { return os.Remove(filepath.Join(dir, "other")) })
		assert.ErrorIs(t, err, ErrNoKeyring)
		assert.Equal(t, []string{folder(dir).unwiped()}, whileWaiting)
	})
	require.True(t, inKeyring(h))
	must(t, wipe(dir))
	assert.False(t, inKeyring(h))
	assert.Empty(t, names())
}

func TestAFailedStepStopsNoOtherAndIsTriedAgain(t *testing.T) {
	dir := sampleVault(t, Unlock{})
	h, err := readHeader(folder(dir).vault())
	must(t, err)
	stuck := errors.New("stuck")
	assert.ErrorIs(t, Wipe(dir, Prompt{}, func() error { return stuck }), stuck)
	assert.False(t, Exists(dir) || inKeyring(h))

	again := false
	must(t, Wipe(dir, Prompt{}, func() error { again = true; return nil }))
	assert.True(t, again)
	assert.ErrorIs(t, wipe(dir), ErrNotFound)
}
