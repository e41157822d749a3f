package install

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

// part is a file or folder to install as name in folder, in place of all there whose names begin with prefix.
type part struct {
	source, folder, name, prefix string
	copy                         func(from, to string) error
}

// staging is inside the part's own folder, which can be a volume of its own.
func (p part) staging(names ...string) string {
	return filepath.Join(append([]string{p.folder, ".datashare-network-installing"}, names...)...)
}

type move struct{ from, to string }

// rename is replaced by tests.
var rename = os.Rename

// replace copies every part before it moves any into place.
func replace(parts []part) (err error) {
	tidy := func() (err error) {
		for _, p := range parts {
			err = errors.Join(err, atomicfile.RemoveTree(p.staging()))
		}
		return err
	}
	err = tidy()
	if err != nil {
		return err
	}
	defer func() { _ = tidy() }() // the next installation tries again
	var moves []move
	for _, p := range parts {
		err = errors.Join(os.MkdirAll(p.staging(), 0o755), p.copy(p.source, p.staging(p.name)))
		if err != nil {
			return err
		}
		for _, old := range withPrefix(p.folder, p.prefix) {
			moves = append(moves, move{filepath.Join(p.folder, old), p.staging("old-" + old)})
		}
		moves = append(moves, move{p.staging(p.name), filepath.Join(p.folder, p.name)})
	}
	return moveAllOrNone(moves)
}

func moveAllOrNone(moves []move) error {
	for done, m := range moves {
		err := rename(m.from, m.to)
		if err == nil {
			continue
		}
		for _, undone := range slices.Backward(moves[:done]) {
			err = errors.Join(err, rename(undone.to, undone.from))
		}
		return fmt.Errorf("quit Datashare and try again (%w)", err)
	}
	return nil
}
