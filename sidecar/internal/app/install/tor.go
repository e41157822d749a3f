package install

import (
	"context"
	"fmt"
	"io/fs"
	"os/exec"
	"path/filepath"
	"runtime"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

// Tests replace these.
var (
	system   = runtime.GOOS
	codesign = "/usr/bin/codesign"
)

// prepareTor copies the Expert Bundle's programs, and sees that tor runs here.
func prepareTor(ctx context.Context, from, to string) error {
	err := copyFolder(from, to)
	if err == nil && system == "darwin" {
		err = signAll(ctx, to)
	}
	if err != nil {
		return err
	}
	_, err = tor.HasPuzzles(ctx, filepath.Join(to, "tor"))
	if err != nil {
		return fmt.Errorf("the archive's Tor does not run here (%w): check that the archive is for this kind of "+
			"computer, and that no antivirus has removed a part of it", err)
	}
	return nil
}

// signAll gives an ad hoc signature to code that has none, which Apple Silicon would kill.
func signAll(ctx context.Context, dir string) error {
	return filepath.WalkDir(dir, func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		info, err := entry.Info()
		if err != nil {
			return err
		}
		isCode := info.Mode()&0o100 != 0 || filepath.Ext(path) == ".dylib"
		if !isCode || isSigned(ctx, path) {
			return nil
		}
		said, err := exec.CommandContext(ctx, codesign, "--force", "--sign", "-", path).CombinedOutput()
		if err != nil {
			return fmt.Errorf("macOS would not sign Tor's %s (%w): %s", entry.Name(), err, said)
		}
		return nil
	})
}

func isSigned(ctx context.Context, path string) bool {
	return exec.CommandContext(ctx, codesign, "--verify", path).Run() == nil
}
