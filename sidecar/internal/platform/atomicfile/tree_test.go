//go:build unix

package atomicfile

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestRemoveTreeEntersReadOnlyFoldersAndFollowsNoLink(t *testing.T) {
	tree, outside := t.TempDir(), t.TempDir()
	locked, kept := filepath.Join(tree, "locked"), filepath.Join(outside, "kept")
	require.NoError(t, os.WriteFile(kept, nil, 0o600))
	require.NoError(t, os.Mkdir(locked, 0o700))
	require.NoError(t, os.Symlink(outside, filepath.Join(locked, "link")))
	require.NoError(t, os.Chmod(locked, 0o500))
	for range 2 {
		require.NoError(t, RemoveTree(tree))
	}
	require.NoDirExists(t, tree)
	require.FileExists(t, kept)
}
