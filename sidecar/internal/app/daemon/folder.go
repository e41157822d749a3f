package daemon

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

const (
	// AddressFile tells this user's other programs how to call the running sidecar.
	AddressFile = "sidecar.json"
	// LauncherFile leads a browser to the page, so that no ticket appears on a command line.
	LauncherFile = "open.html"
	// runningFile is locked for as long as AddressFile is true. After a crash
	// another program may hold the port, and must not be sent a name.
	runningFile = "sidecar.lock"

	addressVersion = 1
)

// Address is how to call a running sidecar.
type Address struct {
	URL   string `json:"url"`
	Token string `json:"token"`
}

type storedAddress struct {
	Version int `json:"version"`
	Address
}

// ErrNotRunning means that no sidecar has the folder open.
var ErrNotRunning = errors.New("no sidecar is running")

// announce is for the process that holds the vault.
func announce(ctx context.Context, dir string, address Address) (retract func() error, err error) {
	if err := forgetAddress(dir); err != nil {
		return nil, err
	}
	running := flock.New(filepath.Join(dir, runningFile), flock.SetPermissions(0o600))
	// Only Find competes for it, and for an instant.
	if _, err := running.TryLockContext(ctx, 10*time.Millisecond); err != nil {
		return nil, err
	}
	content, _ := json.Marshal(storedAddress{addressVersion, address})
	if err := atomicfile.WriteFile(filepath.Join(dir, AddressFile), append(content, '\n')); err != nil {
		return nil, errors.Join(err, running.Unlock())
	}
	return func() error { return errors.Join(forgetAddress(dir), running.Unlock()) }, nil
}

func forgetAddress(dir string) error {
	path := filepath.Join(dir, AddressFile)
	leftovers, err := atomicfile.Leftovers(path)
	for _, file := range append(leftovers, path, filepath.Join(dir, LauncherFile)) {
		err = errors.Join(err, atomicfile.Remove(file))
	}
	return err
}

// Find returns the address of the sidecar that is running in dir.
func Find(dir string) (Address, error) {
	notRunning := fmt.Errorf("%w in %s: start one with 'datashare-network sidecar', or give its --data-dir", ErrNotRunning, dir)
	running := flock.New(filepath.Join(dir, runningFile), flock.SetFlag(os.O_RDONLY))
	free, err := running.TryRLock()
	if free {
		return Address{}, errors.Join(notRunning, running.Unlock())
	}
	var content []byte
	if err == nil {
		content, err = os.ReadFile(filepath.Join(dir, AddressFile))
	}
	if errors.Is(err, fs.ErrNotExist) {
		return Address{}, notRunning
	} else if err != nil {
		return Address{}, err
	}
	var stored storedAddress
	if json.Unmarshal(content, &stored) != nil || stored.Version != addressVersion || !isLoopbackURL(stored.URL) {
		return Address{}, fmt.Errorf("%s in %s is damaged or from another version: restart the sidecar", AddressFile, dir)
	}
	return stored.Address, nil
}

func isLoopbackURL(address string) bool {
	parsed, err := url.Parse(address)
	return err == nil && api.IsLoopback(parsed.Hostname())
}
