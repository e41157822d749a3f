package atomicfile

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

// RemoveTree deletes all that it can of a folder, and follows no link. Unlike os.RemoveAll it gets into read-only
// folders, reports every file that stays, and on Windows uses only calls that every file system has.
func RemoveTree(path string) error {
	info, err := os.Lstat(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	if err != nil {
		return err
	}
	if info.IsDir() {
		_ = os.Chmod(path, 0o700) // if it mattered, what follows says so
		entries, err := os.ReadDir(path)
		for _, entry := range entries {
			err = errors.Join(err, RemoveTree(filepath.Join(path, entry.Name())))
		}
		if err != nil {
			return err
		}
	}
	return os.Remove(path)
}
