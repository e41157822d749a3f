package vault

import (
	"errors"
	"fmt"

	"github.com/ncruces/go-sqlite3"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

// Each of these leaves the vault as it was. Returned errors wrap them and add the next step.
var (
	ErrWrongKey     = errors.New("wrong passphrase or key")
	ErrDamaged      = errors.New("the file is damaged")
	ErrNewerVersion = errors.New("the file was written by a newer version of this program")
	ErrInUse        = errors.New("the vault is in use")
	ErrDiskFull     = errors.New("the disk is full")
	ErrNoKeyring    = errors.New("the system keyring cannot be used")
	ErrExists       = errors.New("there is already a vault")
	ErrNotFound     = errors.New("there is no vault")
	ErrTooLarge     = errors.New("too large for the vault")
	ErrClosed       = errors.New("the vault is closed")
)

func damaged(detail string) error {
	return fmt.Errorf("%w (%s): keep it as it is, and restore a backup into another folder", ErrDamaged, detail)
}

func newerVersion(found, known int) error {
	return fmt.Errorf("%w (format %d, where this one reads up to %d): upgrade to open it", ErrNewerVersion, found, known)
}

// explain turns an error from SQLite or the operating system into one of ours, where one fits.
func explain(err error) error {
	switch {
	case errors.Is(err, ErrDiskFull):
		return err
	case errors.Is(err, sqlite3.FULL), atomicfile.IsDiskFull(err):
		return fmt.Errorf("%w: nothing was changed; free some space and try again", ErrDiskFull)
	case errors.Is(err, sqlite3.IOERR_DATA):
		return damaged("a page of the vault fails its check")
	case errors.Is(err, sqlite3.CORRUPT), errors.Is(err, sqlite3.NOTADB):
		return damaged("the vault's pages do not fit together")
	}
	return err
}
