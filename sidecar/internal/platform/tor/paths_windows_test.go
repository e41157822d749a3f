package tor

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/windows"
)

func TestWindowsPathsWithoutShortNames(t *testing.T) {
	const western = 1252
	if windows.GetACP() != western {
		t.Skip("the names below are chosen for code page 1252")
	}
	// A folder that does not exist has no short name.
	missing := filepath.Join(os.Getenv("SystemRoot"), "missing")
	path, err := readablePath(missing + `\José`)
	require.NoError(t, err)
	assert.Equal(t, missing+"\\Jos\xe9", inTorsEncoding(path))

	// Windows would spell Łukasz as Lukasz, who is another user.
	for _, name := range []string{`\Алексей`, `\Łukasz`} {
		_, err = readablePath(missing + name)
		assert.ErrorContains(t, err, "networkDataDir")
	}
}
