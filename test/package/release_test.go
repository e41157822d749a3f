//go:build extension

// Package packaged tests what scripts/package wrote to $DIST. Run it with `scripts/test extension`.
package packaged

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"crypto/sha256"
	"debug/buildinfo"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
)

const root = "../.."

var platform = strings.NewReplacer("darwin", "macos", "amd64", "x86_64", "arm64", "aarch64").Replace(runtime.GOOS + "-" + runtime.GOARCH)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// released returns the one file of the release that matches a pattern.
func released(t *testing.T, pattern string) string {
	t.Helper()
	found := must(filepath.Glob(filepath.Join(os.Getenv("DIST"), pattern)))
	if len(found) != 1 {
		t.Fatalf("$DIST holds %v for %s: run scripts/test extension", found, pattern)
	}
	return found[0]
}

func jar(t *testing.T) string { return released(t, "datashare-extension-network-*.jar") }

func bareBinary(t *testing.T) string {
	return released(t, "registry/datashare-network-sidecar-"+platform+"-*")
}

func version(t *testing.T) string {
	return strings.TrimSuffix(strings.TrimPrefix(filepath.Base(jar(t)), "datashare-extension-network-"), ".jar")
}

func run(t *testing.T, command *exec.Cmd) string {
	t.Helper()
	var complaints bytes.Buffer
	command.Stderr = &complaints
	output, err := command.Output()
	if err != nil {
		t.Fatalf("%v: %v\n%s%s", command.Args, err, output, &complaints)
	}
	return strings.TrimSpace(string(output))
}

// unpack is as strict as Datashare's plugin installer, which makes no folder that the archive does not list.
func unpack(t *testing.T, archive string) (top string) {
	t.Helper()
	into := t.TempDir()
	entries := tar.NewReader(must(gzip.NewReader(bytes.NewReader(must(os.ReadFile(archive))))))
	for {
		entry, err := entries.Next()
		if errors.Is(err, io.EOF) {
			break
		}
		check(t, err)
		if !filepath.IsLocal(entry.Name) {
			t.Fatalf("%s leaves the folder", entry.Name)
		}
		if target := filepath.Join(into, entry.Name); entry.Typeflag == tar.TypeDir {
			check(t, os.Mkdir(target, 0o700))
		} else {
			check(t, os.WriteFile(target, must(io.ReadAll(entries)), entry.FileInfo().Mode()))
		}
	}
	tops := must(os.ReadDir(into))
	if len(tops) != 1 {
		t.Fatalf("%s has %d top entries", archive, len(tops))
	}
	return filepath.Join(into, tops[0].Name())
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%q is missing from: %.600s", part, text)
		}
	}
}

func wantNone(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			t.Errorf("%q is in: %.600s", part, text)
		}
	}
}

func TestChecksumsCoverTheRelease(t *testing.T) {
	dist := os.Getenv("DIST")
	var want []string
	for _, file := range append(must(filepath.Glob(dist+"/datashare-*")), must(filepath.Glob(dist+"/registry/*"))...) {
		want = append(want, fmt.Sprintf("%x  %s\n", sha256.Sum256(must(os.ReadFile(file))), must(filepath.Rel(dist, file))))
	}
	if got := string(must(os.ReadFile(released(t, "SHA256SUMS")))); got != strings.Join(want, "") {
		t.Errorf("SHA256SUMS is\n%swant\n%s", got, want)
	}
}

func TestPackagingAgainGivesTheSameBytes(t *testing.T) {
	again := t.TempDir()
	command := exec.Command("bash", "-c", `umask 077 && exec "$0" --platforms host --out "$1"`, root+"/scripts/package", again)
	command.Env = append(os.Environ(), "TZ=Asia/Tokyo")
	run(t, command)
	if first, second := must(os.ReadFile(released(t, "SHA256SUMS"))), must(os.ReadFile(again+"/SHA256SUMS")); !bytes.Equal(first, second) {
		t.Errorf("first:\n%s\nsecond:\n%s", first, second)
	}
}

func TestPackagingRefusesWrongOptions(t *testing.T) {
	for complaint, options := range map[string][]string{
		"Choose from": {"--platforms", "plan9"}, "without a port": {"--base-url", "https://example.org:8443"}, "usage": {"--out"},
	} {
		output, err := exec.Command(root+"/scripts/package", options...).CombinedOutput()
		if err == nil || !strings.Contains(string(output), complaint) {
			t.Errorf("%v: %v, %s", options, err, output)
		}
	}
}

func TestPluginArchiveSuitsDatashare(t *testing.T) {
	folder := unpack(t, released(t, "datashare-plugin-network-*.tgz"))
	var manifest struct {
		Main, Style, Version string
		Private              bool
	}
	check(t, json.Unmarshal(must(os.ReadFile(folder+"/package.json")), &manifest))
	if filepath.Base(folder) != "datashare-plugin-network-"+version(t) || manifest.Version != version(t) || manifest.Private {
		t.Errorf("%s: %+v", folder, manifest)
	}
	wantAll(t, string(must(os.ReadFile(filepath.Join(folder, manifest.Main)))), "__VUE_SHARED__")
	wantAll(t, string(must(os.ReadFile(filepath.Join(folder, manifest.Style)))), "{")
	wantAll(t, string(must(os.ReadFile(folder+"/THIRD-PARTY-NOTICES.txt"))), "Phosphor")
}

func TestArchiveCreditsEveryLinkedModule(t *testing.T) {
	folder := unpack(t, released(t, "*"+platform+".tar.gz"))
	notices := string(must(os.ReadFile(folder + "/THIRD-PARTY-NOTICES.txt")))
	built := must(buildinfo.ReadFile(folder + "/datashare-network"))
	for _, module := range built.Deps {
		wantAll(t, notices, "\n"+module.Path+" "+module.Version+"\n")
	}
	wantAll(t, notices, "cloudflare/circl", "\n@vue/runtime-core ", "\nbootstrap ", "Phosphor", "The Go Authors")
	wantAll(t, built.String(), "CGO_ENABLED=0", "-trimpath=true")
	if len(must(filepath.Glob(folder+"/units/*sidecar*"))) != 1 {
		t.Error("the archive has no unit for the sidecar")
	}
}

func TestRegistryEntriesLeadToReleasedFiles(t *testing.T) {
	type entry struct {
		ID, URL, Version string
		Extensions       []string
	}
	var ids, required []string
	for _, registry := range []string{"extensions", "plugins"} {
		var list struct{ DeliverableList []entry }
		check(t, json.Unmarshal(must(os.ReadFile(released(t, "registry/"+registry+".json"))), &list))
		for _, e := range list.DeliverableList {
			file := path.Base(e.URL)
			if registry == "extensions" && !strings.HasSuffix(file, ".jar") {
				file = "registry/" + path.Base(strings.ReplaceAll(e.URL, "-"+e.Version, "-"+platform+"-"+e.Version))
			}
			released(t, file)
			for _, other := range ids {
				if strings.HasPrefix(other, e.ID) || strings.HasPrefix(e.ID, other) {
					t.Errorf("installing one of %s and %s would delete the other", e.ID, other)
				}
			}
			ids, required = append(ids, e.ID), append(required, e.Extensions...)
		}
	}
	if len(ids) != 3 || !slices.Equal(required, ids[:2]) {
		t.Errorf("entries %v; the plugin requires %v", ids, required)
	}
}

// Each class of the host's that the jar uses is one that an upgrade of Datashare can break.
func TestJarKeepsToTheLeastSurface(t *testing.T) {
	archive := must(zip.OpenReader(jar(t)))
	defer archive.Close()
	var used []string
	for _, file := range archive.File {
		if !strings.HasSuffix(file.Name, ".class") {
			continue
		}
		class := must(io.ReadAll(must(file.Open())))
		const java17 = 61
		if !strings.HasPrefix(file.Name, "io/github/datasharenetwork/extension/") || class[7] != java17 {
			t.Errorf("%s, of class version %d, is in the jar", file.Name, class[7])
		}
		used = append(used, regexp.MustCompile(`(org/icij|net/codestory|com/google)/[A-Za-z/]+`).FindAllString(string(class), -1)...)
	}
	used = slices.DeleteFunc(used, func(class string) bool { return strings.HasPrefix(class, "net/codestory/http/annotations/") })
	want := []string{
		"com/google/inject/Inject", "com/google/inject/Singleton",
		"net/codestory/http/Context", "net/codestory/http/Request", "net/codestory/http/payload/Payload", "net/codestory/http/security/User",
		"org/icij/datashare/PropertiesProvider", "org/icij/datashare/user/User",
	}
	if got := slices.Compact(slices.Sorted(slices.Values(used))); !slices.Equal(got, want) {
		t.Errorf("the jar uses %v", got)
	}
}
