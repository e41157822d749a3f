// Package harness drives the built binary from outside, as its users do.
package harness

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/test/slow"
)

// Patience is how long the harness waits for anything. It is generous, for slow machines.
const Patience = 2 * time.Minute

// Build returns the path of the binary, which it builds once per test process. It skips the test under -short.
func Build(t testing.TB) string {
	t.Helper()
	slow.Test(t)
	path, err := buildOnce()
	if err != nil {
		t.Fatal(err)
	}
	return path
}

// buildOnce keeps one binary per checkout in the user's cache, so that runs leave nothing to pile up.
var buildOnce = sync.OnceValues(func() (string, error) {
	module, err := exec.Command("go", "env", "GOMOD").Output()
	if err != nil {
		return "", fmt.Errorf("finding the module: %w", err)
	}
	root := filepath.Dir(strings.TrimSpace(string(module)))
	cache, err := os.UserCacheDir()
	if err != nil {
		return "", err
	}
	checkout := sha256.Sum256([]byte(root))
	folder := filepath.Join(cache, "datashare-network", fmt.Sprintf("test-binary-%x", checkout[:6]))
	// Built under another name and renamed, since another test process may be running the last one.
	fresh, final := filepath.Join(folder, fmt.Sprint("build-", os.Getpid())), filepath.Join(folder, "datashare-network")
	build := exec.Command("go", "build", "-trimpath", "-o", fresh, "./sidecar/cmd/datashare-network")
	build.Dir, build.Env = root, append(os.Environ(), "CGO_ENABLED=0")
	if output, err := build.CombinedOutput(); err != nil {
		return "", fmt.Errorf("building the binary: %w\n%s", err, output)
	}
	return final, os.Rename(fresh, final)
})

// Eventually polls until done reports true, and fails the test after Patience.
func Eventually(t testing.TB, what string, done func() bool) {
	t.Helper()
	for deadline := time.Now().Add(Patience); !done(); time.Sleep(100 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("still waiting for %s after %v", what, Patience)
		}
	}
}
