//go:build extension

package packaged

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// fictionalBundle packs empty files under an Expert Bundle's name, and returns the line that pins it.
func fictionalBundle(t *testing.T, folder, name string, files ...string) string {
	t.Helper()
	content, bundle := t.TempDir(), filepath.Join(folder, "tor-expert-bundle-"+name+".tar.gz")
	for _, file := range files {
		check(t, os.MkdirAll(filepath.Dir(filepath.Join(content, file)), 0o700))
		check(t, os.WriteFile(filepath.Join(content, file), nil, 0o600))
	}
	run(t, exec.Command("tar", "-C", content, "-czf", bundle, "."))
	return fmt.Sprintf("%x  %s\n", sha256.Sum256(must(os.ReadFile(bundle))), filepath.Base(bundle))
}

func TestOnlyAPinnedTorBundleIsPackaged(t *testing.T) {
	folder := t.TempDir()
	whole := []string{"tor/tor.exe", "tor/tor-gencert.exe", "tor/pluggable_transports/lyrebird.exe", "docs/tor.txt", "debug/tor"}
	pin := fictionalBundle(t, folder, "windows-x86_64-1.0", whole...)
	sums := filepath.Join(folder, "sums")
	for complaint, pinned := range map[string]string{
		"pins no Expert Bundle":        "# " + pin,
		"does not have its pinned sum": strings.Repeat("0", 64) + pin[64:],
		"download it":                  strings.Replace(pin, "1.0", "9.0", 1),
		"keep one":                     pin + fictionalBundle(t, folder, "windows-x86_64-2.0", whole...),
		"holds no tor/pluggable":       fictionalBundle(t, folder, "windows-x86_64-3.0", "tor/tor.exe"),
	} {
		check(t, os.WriteFile(sums, []byte(pinned), 0o600))
		output, err := exec.Command(root+"/scripts/package", "--platforms", "windows-x86_64",
			"--tor-bundles", folder, "--tor-sums", sums, "--out", folder+"/dist").CombinedOutput()
		if _, absent := os.Stat(folder + "/dist"); err == nil || absent == nil || !strings.Contains(string(output), complaint) {
			t.Errorf("want %q: %v, %s", complaint, err, output)
		}
	}

	check(t, os.WriteFile(sums, []byte(pin), 0o600))
	run(t, exec.Command(root+"/scripts/tor-bundle", "windows-aarch64", sums, folder, folder+"/tor"))
	laidOut := run(t, exec.Command("find", folder+"/tor", "-type", "f"))
	wantAll(t, laidOut, "/tor/tor.exe", "/tor/pluggable_transports/lyrebird.exe", "/tor/licences/tor.txt")
	wantNone(t, laidOut, "gencert", "debug")
}
