package daemon

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zalando/go-keyring"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

var traces = []string{"filters/" + strings.Repeat("ab", 32), "tor/owner.lock", "tor/torrc", "tor/pt_state/bridge", "sidecar.lock"}

func leave(t *testing.T, dir string, files ...string) {
	for _, file := range files {
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, file)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, file), nil, 0o600))
	}
}

func namesIn(t *testing.T, dir string) (names []string) {
	entries, err := os.ReadDir(dir)
	require.NoError(t, err)
	for _, entry := range entries {
		names = append(names, entry.Name())
	}
	return names
}

func TestALockedKeyringSavesNoFileFromAWipe(t *testing.T) {
	keyring.MockInit()
	dir := t.TempDir()
	store, err := vault.Open(dir, vault.Unlock{})
	require.NoError(t, err)
	require.NoError(t, store.Close())
	leave(t, dir, traces...)

	keyring.MockInitWithError(errors.New("locked"))
	assert.ErrorContains(t, Wipe(dir, vault.Prompt{}), "unlock the keyring and wipe again")
	assert.Equal(t, []string{"vault.unwiped"}, namesIn(t, dir))
	keyring.MockInit()
	require.NoError(t, Wipe(dir, vault.Prompt{}))
	assert.Empty(t, namesIn(t, dir))
}

func TestWithoutAVaultAWipeRemovesOnlyWhatIsOurs(t *testing.T) {
	ours, theirs := t.TempDir(), t.TempDir()
	leave(t, ours, traces...)
	require.NoError(t, Wipe(ours, vault.Prompt{}))
	assert.Empty(t, namesIn(t, ours))

	leave(t, theirs, "filters/photo.png", "tor/torrc")
	assert.ErrorIs(t, Wipe(theirs, vault.Prompt{}), vault.ErrNotFound)
	assert.Equal(t, []string{"filters", "tor"}, namesIn(t, theirs))
}

func TestAnEarlierFolderIsKeptOnlyWhileItHasTheVault(t *testing.T) {
	local, roaming := t.TempDir(), t.TempDir()
	leave(t, roaming, traces...)
	assert.Equal(t, local, chooseDir(local, roaming))
	leave(t, roaming, "vault.db")
	assert.Equal(t, roaming, chooseDir(local, roaming))
	leave(t, local, "vault.db")
	assert.Equal(t, local, chooseDir(local, roaming))
}
