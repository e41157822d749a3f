//go:build platforms

package main

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFaultsOfOnePlatformAreFound(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, text := range map[string]string{
		"go.mod":      "module fictional\ngo 1.26",
		"a.go":        `package a; import "syscall"; func Stop() error { return syscall.Kill(1, 0) }`,
		"a_darwin.go": `package a; import "fmt"; func Say() { fmt.Printf("%d", "text") }`,
	} {
		require.NoError(t, os.WriteFile(name, []byte(text), 0o600))
	}
	assert.NoError(t, vetAll(".", []string{"linux/arm64"}))
	assert.ErrorContains(t, vetAll(".", []string{"windows/amd64"}), "undefined: syscall.Kill")
	assert.ErrorContains(t, vetAll(".", []string{"darwin/arm64"}), "wrong type")
}
