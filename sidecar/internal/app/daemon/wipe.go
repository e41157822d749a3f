package daemon

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
)

// Wipe destroys the vault, and the other files that would show membership. It leaves a key file alone.
func Wipe(dir string, prompt vault.Prompt) error {
	err := wipeFolder(dir, prompt)
	usual, _ := DefaultDir()
	earlier := roamingDir()
	if dir != usual || earlier == "" || earlier == dir || vault.Exists(earlier) {
		return err
	}
	// Once its vault has gone the earlier folder is no longer the default, but a wipe may be unfinished there.
	finishing := wipeFolder(earlier, prompt)
	switch {
	case errors.Is(finishing, vault.ErrNotFound):
		return err
	case errors.Is(err, vault.ErrNotFound):
		return finishing
	}
	return errors.Join(err, finishing)
}

func wipeFolder(dir string, prompt vault.Prompt) error {
	filters, torState := filepath.Join(dir, filtersFolder), filepath.Join(dir, torFolder)
	err := vault.Wipe(dir, prompt, func() error {
		return errors.Join(forgetRun(dir), atomicfile.RemoveTree(filters), atomicfile.RemoveTree(torState))
	})
	if !errors.Is(err, vault.ErrNotFound) {
		return err
	}
	// With no vault, this may be the wrong folder. Only what is plainly ours goes.
	var removals []error
	if holdsOnlyFilters(filters) {
		removals = append(removals, atomicfile.RemoveTree(filters))
	}
	if tor.IsDataDir(torState) {
		removals = append(removals, atomicfile.RemoveTree(torState))
	}
	if len(removals) == 0 {
		return err
	}
	return errors.Join(append(removals, forgetRun(dir))...)
}

func forgetRun(dir string) error {
	return errors.Join(forgetAddress(dir), atomicfile.Remove(filepath.Join(dir, runningFile)))
}

var filterName = regexp.MustCompile(`^\.?[0-9a-f]{64}(\.tmp-\d+)?$`)

func holdsOnlyFilters(dir string) bool {
	files, _ := os.ReadDir(dir)
	isOther := func(file os.DirEntry) bool { return !filterName.MatchString(file.Name()) }
	return len(files) > 0 && !slices.ContainsFunc(files, isOther)
}
