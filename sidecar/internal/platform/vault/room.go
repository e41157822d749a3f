package vault

import (
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

const (
	// probeSize is more than an ordinary commit and its journal take.
	probeSize = 256 << 10
	// leastRoom lets a large publication be stored, with its journal.
	leastRoom = 64 << 20
)

// Room is the space on the vault's disk, in bytes.
type Room struct {
	Free int64
	// Low means that a large write, or changing the key, may fail.
	Low bool
}

// CheckRoom writes beside the vault, since reading shows no full disk, quota or read-only folder.
func (v *Vault) CheckRoom() (room Room, err error) {
	err = v.use(func(db *database) error {
		size, err := db.pages.file.Size()
		if err != nil {
			return err
		}
		room.Free, err = atomicfile.FreeSpace(string(v.folder))
		room.Low = err == nil && room.Free < max(leastRoom, size) // some file systems cannot say
		return v.folder.probe()
	})
	return room, explain(err)
}

func (f folder) probeFile() string { return filepath.Join(string(f), "vault.probe") }

func (f folder) probe() error {
	file, err := os.OpenFile(f.probeFile(), os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o600)
	if err != nil {
		return err
	}
	noise := make([]byte, probeSize) // zeros could be compressed away
	rand.Read(noise)
	_, err = file.Write(noise)
	return errors.Join(err, file.Sync(), file.Close(), os.Remove(f.probeFile()))
}
