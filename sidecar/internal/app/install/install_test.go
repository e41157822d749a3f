//go:build unix

package install

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func folderOf(t *testing.T, files map[string]string) string {
	dir := filepath.Join(t.TempDir(), "José [a b]")
	for name, content := range files {
		mode := fs.FileMode(0o600)
		if strings.HasPrefix(content, "#!") {
			mode = 0o700
		}
		require.NoError(t, os.MkdirAll(filepath.Dir(filepath.Join(dir, name)), 0o700))
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte(content), mode))
	}
	return dir
}

func filesOf(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	require.NoError(t, fs.WalkDir(os.DirFS(dir), ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, name))
		files[name] = string(content)
		return err
	}))
	return files
}

func releaseWith(t *testing.T, tor string) (program string) {
	return folderOf(t, map[string]string{
		"datashare-network": "sidecar",
		"datashare/datashare-extension-network-2.0.0.jar":    "jar",
		"datashare/datashare-plugin-network-2.0.0/plugin.js": "plugin",
		"tor/tor":                           tor,
		"tor/libevent.dylib":                "library",
		"tor/licences/tor.txt":              "licence",
		"tor/pluggable_transports/lyrebird": "#!signed",
	}) + "/datashare-network"
}

var earlier = map[string]string{
	"extensions/datashare-extension-network-1.0.0.jar":        "old",
	"extensions/datashare-network-sidecar-linux-x86_64-1.0.0": "old",
	"extensions/datashare-network-tor/stale":                  "old",
	"plugins/datashare-plugin-network-1.0.0/plugin.js":        "old",
	"extensions/datashare-extension-neo4j-1.0.0.jar":          "another's",
}

func TestEveryPartIsReplacedAndNothingElse(t *testing.T) {
	datashare, program := folderOf(t, earlier), releaseWith(t, "#!/bin/sh")
	for range 2 {
		result, err := Run(t.Context(), program, datashare)
		require.NoError(t, err)
		assert.Equal(t, Result{Version: "2.0.0", Folder: datashare, Tor: true}, result)
		assert.Equal(t, map[string]string{
			"extensions/datashare-extension-network-2.0.0.jar":               "jar",
			"extensions/datashare-network-sidecar-2.0.0":                     "sidecar",
			"extensions/datashare-network-tor/tor":                           "#!/bin/sh",
			"extensions/datashare-network-tor/libevent.dylib":                "library",
			"extensions/datashare-network-tor/licences/tor.txt":              "licence",
			"extensions/datashare-network-tor/pluggable_transports/lyrebird": "#!signed",
			"plugins/datashare-plugin-network-2.0.0/plugin.js":               "plugin",
			"extensions/datashare-extension-neo4j-1.0.0.jar":                 "another's",
		}, filesOf(t, datashare))
	}
}

func TestAFailedInstallationChangesNothing(t *testing.T) {
	datashare := folderOf(t, earlier)
	_, err := Run(t.Context(), releaseWith(t, "#!/bin/sh\nexit 1"), datashare)
	assert.ErrorContains(t, err, "Tor does not run here")
	_, err = Run(t.Context(), filepath.Join(t.TempDir(), "datashare-network"), datashare)
	assert.ErrorContains(t, err, "unpack the whole archive")
	assert.Equal(t, earlier, filesOf(t, datashare))

	t.Cleanup(func() { rename = os.Rename })
	program := releaseWith(t, "#!/bin/sh")
	const moves = 8
	for failing := range moves {
		count := -1
		rename = func(from, to string) error {
			count++
			if count == failing {
				return errors.New("in use")
			}
			return os.Rename(from, to)
		}
		_, err = Run(t.Context(), program, datashare)
		assert.ErrorContains(t, err, "quit Datashare")
		assert.Equal(t, earlier, filesOf(t, datashare))
	}
}

func TestUnsignedCodeIsSignedOnMacOS(t *testing.T) {
	t.Cleanup(func(was string) func() { return func() { system, codesign = runtime.GOOS, was } }(codesign))
	system = "darwin"
	codesign = folderOf(t, map[string]string{"codesign": `#!/bin/sh
[ "$1" != --verify ] || exec grep -q signed "$2"
[ "$1 $2 $3" = "--force --sign -" ] && printf '\n#ad hoc' >>"$4"`}) + "/codesign"
	datashare := folderOf(t, earlier)
	_, err := Run(t.Context(), releaseWith(t, "#!/bin/sh"), datashare)
	require.NoError(t, err)
	assert.Equal(t, map[string]string{
		"tor": "#!/bin/sh\n#ad hoc", "libevent.dylib": "library\n#ad hoc", "licences/tor.txt": "licence", "pluggable_transports/lyrebird": "#!signed",
	}, filesOf(t, datashare+"/extensions/datashare-network-tor"))
}

func TestDatashareIsFoundWhereItsLaunchersPutIt(t *testing.T) {
	t.Cleanup(func() { system = runtime.GOOS })
	for _, c := range []struct {
		system string
		files  []string
		want   string
	}{
		{"linux", []string{".local/share/datashare/x"}, "/.local/share/datashare"},
		{"linux", []string{"snap/datashare/common/x"}, "/snap/datashare/common"},
		{"linux", []string{".local/share/datashare/x", "snap/datashare/common/x"}, "choose one with --into"},
		{"darwin", []string{"Library/Datashare/x"}, "/Library/Datashare"},
		{"darwin", []string{".local/share/datashare/x"}, "give its folder with --into"},
		{"windows", []string{"Roaming/Datashare/x"}, "/Roaming/Datashare"},
		{"windows", []string{"Roaming/Datashare/x", "Programs/Datashare/datashare.bat"}, "/Programs/Datashare"},
	} {
		files := map[string]string{}
		for _, name := range c.files {
			files[name] = ""
		}
		home := folderOf(t, files)
		for name, value := range map[string]string{
			"HOME": home, "APPDATA": home + "/Roaming", "ProgramFiles": home + "/Programs", "DATASHARE_HOME": "", "DATASHARE_HOME_PATH": "",
		} {
			t.Setenv(name, value)
		}
		system = c.system
		found, err := FindDatashare()
		if err != nil {
			found = err.Error()
		}
		assert.True(t, strings.HasSuffix(found, c.want), "%v: %s", c, found)
	}
}
