// Package install puts an unpacked release into Datashare's folder, in place of any other version.
package install

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

// The parts' names begin so, and end with their version.
const (
	jarName     = "datashare-extension-network-"
	sidecarName = "datashare-network-sidecar-"
	pluginName  = "datashare-plugin-network-"
)

// Result says what was installed.
type Result struct {
	Version string `json:"version"`
	Folder  string `json:"folder"`
	Tor     bool   `json:"tor"`
}

// Run installs the release that lies around program. If it fails, Datashare keeps what it had.
func Run(ctx context.Context, program, datashare string) (Result, error) {
	release := filepath.Dir(program)
	version, err := versionIn(release)
	if err != nil {
		return Result{}, err
	}
	info, err := os.Stat(datashare)
	if err != nil || !info.IsDir() {
		return Result{}, fmt.Errorf("%s is not a folder: give the one with Datashare's extensions and plugins", datashare)
	}
	extensions, plugins := filepath.Join(datashare, "extensions"), filepath.Join(datashare, "plugins")
	jar, plugin := jarName+version+".jar", pluginName+version
	parts := []part{
		{filepath.Join(release, "datashare", jar), extensions, jar, jarName, copyProgram},
		{program, extensions, sidecarName + version, sidecarName, copyProgram},
		{filepath.Join(release, "datashare", plugin), plugins, plugin, pluginName, copyFolder},
	}
	bundle := filepath.Join(release, "tor")
	result := Result{Version: version, Folder: datashare, Tor: !isMissing(bundle)}
	if result.Tor {
		copyTor := func(from, to string) error { return prepareTor(ctx, from, to) }
		parts = append(parts, part{bundle, extensions, tor.InstalledFolder, tor.InstalledFolder, copyTor})
	}
	err = replace(parts)
	if err != nil {
		return Result{}, fmt.Errorf("nothing was installed: %w", err)
	}
	return result, nil
}

func versionIn(release string) (string, error) {
	jars := withPrefix(filepath.Join(release, "datashare"), jarName)
	if len(jars) != 1 {
		return "", errors.New("the release is not beside this program: unpack the whole archive, and install from there")
	}
	return strings.TrimSuffix(strings.TrimPrefix(jars[0], jarName), ".jar"), nil
}

func withPrefix(dir, prefix string) (names []string) {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), prefix) {
			names = append(names, entry.Name())
		}
	}
	return names
}

func copyFolder(from, to string) error { return os.CopyFS(to, os.DirFS(from)) }

// copyProgram serves the jar too, which Datashare silently skips unless it is executable.
func copyProgram(from, to string) error {
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer source.Close()
	target, err := os.OpenFile(to, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o755)
	if err != nil {
		return err
	}
	_, err = io.Copy(target, source)
	return errors.Join(err, target.Close())
}
