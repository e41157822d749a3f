package atomicfile

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestWriteReplacesWholeOrNotAtAll(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "a", "b")
	path := filepath.Join(dir, "file")
	if err := errors.Join(MkdirAll(dir), MkdirAll(dir), WriteFile(path, []byte("older")), WriteFile(path, []byte("old"))); err != nil {
		t.Fatal(err)
	}
	broken := errors.New("broken")
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write([]byte("half"))
		if during, _ := Leftovers(path); len(during) != 1 {
			t.Errorf("temporary files during a write: %v", during)
		}
		return broken
	})
	if !errors.Is(err, broken) {
		t.Fatalf("got %v", err)
	}
	if got, _ := os.ReadFile(path); string(got) != "old" {
		t.Errorf("the file holds %q", got)
	}
	if entries, _ := os.ReadDir(dir); len(entries) != 1 {
		t.Errorf("left behind: %v", entries)
	}
	for _, created := range []string{path, dir, filepath.Dir(dir)} {
		if info, _ := os.Stat(created); runtime.GOOS != "windows" && info.Mode().Perm()&0o077 != 0 {
			t.Errorf("%s has mode %v", created, info.Mode())
		}
	}
	if err := MkdirAll(filepath.Join(path, "below")); err == nil || !strings.Contains(err.Error(), "is a file") {
		t.Errorf("a folder below a file: %v", err)
	}
	if err := errors.Join(Remove(path), Remove(path)); err != nil {
		t.Error(err)
	}
	if _, err := os.Stat(path); err == nil {
		t.Error("the file is still there")
	}
}
