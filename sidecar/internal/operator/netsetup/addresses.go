package netsetup

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Address is where a service is during a run of epochs. It changes only in a recovery.
type Address struct {
	URL string
	// Dir holds its onion key, and the state of the tor that publishes it.
	Dir string
	// Until is when the last of those epochs stops being accepted. It is zero for the newest address.
	Until wire.Time
}

// Retired reports whether no epoch that is still accepted has this address.
func (a Address) Retired(now wire.Time) bool { return a.Until != 0 && a.Until <= now }

// HubAddresses lists those of the hub whose folder is dir, oldest first.
func HubAddresses(dir string, epochs wire.Epochs) []Address {
	return addresses(dir, epochs, func(epoch *wire.Epoch) string { return epoch.Hub })
}

// IssuerAddresses is HubAddresses for the issuer with that index.
func IssuerAddresses(dir string, epochs wire.Epochs, index uint8) []Address {
	return addresses(dir, epochs, func(epoch *wire.Epoch) string { return epoch.Issuers[index].Address })
}

func addresses(dir string, epochs wire.Epochs, in func(*wire.Epoch) string) (list []Address) {
	for _, epoch := range epochs {
		if len(list) > 0 {
			previous := &list[len(list)-1]
			if previous.URL == in(epoch) {
				continue
			}
			previous.Until = epoch.Start.Add(epoch.Params.Window)
		}
		list = append(list, Address{URL: in(epoch), Dir: AddressFolder(dir, epoch.Epoch)})
	}
	return list
}

// AddressFolder is the place, in a service's folder, of the address that begins with that epoch.
func AddressFolder(dir string, first uint32) string {
	if first == 1 {
		return dir
	}
	return filepath.Join(dir, fmt.Sprintf("address-%04d", first))
}

// SaveOnionKey writes the key into an address's folder.
func SaveOnionKey(dir string, key []byte) error {
	err := atomicfile.MkdirAll(dir)
	if err != nil {
		return err
	}
	return atomicfile.WriteFile(filepath.Join(dir, OnionKeyFile), key)
}

// LoadOnionKeys reads those in a service's folder, oldest first.
func LoadOnionKeys(dir string) (keys [][]byte, err error) {
	for first := uint32(1); first <= MaxEpochs; first++ {
		key, err := os.ReadFile(filepath.Join(AddressFolder(dir, first), OnionKeyFile))
		if err == nil {
			keys = append(keys, key)
		} else if !errors.Is(err, fs.ErrNotExist) {
			return nil, err
		}
	}
	return keys, nil
}
