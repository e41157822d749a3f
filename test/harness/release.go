package harness

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"
)

// FirstRelease is the oldest commit whose programs and data must keep working.
const FirstRelease = "9b8d0772086aaaf05b9018425ac56fc6d603b034"

// Released returns the path of that commit's binary, which it builds from the history once and keeps in the
// user's cache. A copy of the project without the commit skips the test, or fails it in CI.
func Released(t testing.TB) string {
	t.Helper()
	cache, err := os.UserCacheDir()
	require.NoError(t, err)
	program := filepath.Join(cache, "datashare-network", "release-"+FirstRelease[:7], "datashare-network")
	if _, err := os.Stat(program); err == nil {
		return program
	}
	if exec.Command("git", "cat-file", "-e", FirstRelease).Run() != nil && os.Getenv("CI") != "true" {
		t.Skip("the first release is not in this copy's history: run 'git fetch --unshallow'")
	}
	require.NoError(t, os.MkdirAll(filepath.Dir(program), 0o700))
	source, err := os.MkdirTemp(filepath.Dir(program), "source-")
	require.NoError(t, err)
	defer os.RemoveAll(source)

	const script = `git -C "$(git rev-parse --show-toplevel)" archive "$1" | tar -x -C "$2" &&
		cd "$2" && CGO_ENABLED=0 go build -trimpath -buildvcs=false -o built ./sidecar/cmd/datashare-network`
	output, err := exec.Command("sh", "-c", script, "sh", FirstRelease, source).CombinedOutput()
	require.NoError(t, err, "building the first release: %s", output)
	require.NoError(t, os.Rename(filepath.Join(source, "built"), program))
	return program
}
