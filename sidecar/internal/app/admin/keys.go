package admin

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type issuerOffer struct {
	Dir       string `required:"" help:"This issuer's own folder, which is made if need be." placeholder:"DIR"`
	File      string `arg:"" help:"The file to write, for 'network create' or 'network extend'. It holds no secret."`
	Epochs    int    `default:"6" help:"How many epochs to make keys for (${default})."`
	Scheme    string `enum:"rsa,abe" default:"rsa" help:"The blind signature scheme of a new network: ${enum}."`
	Address   string `help:"This issuer's address in a new or recovered network. The default is a new onion address." placeholder:"URL"`
	Replacing string `env:"-" type:"existingdir" help:"For 'network recover': a copy of this issuer's old folder. --dir is then a new one." placeholder:"DIR"`
}

func (c *issuerOffer) Run() error {
	offer, err := c.makeOffer()
	if err != nil {
		return err
	}
	if err := offer.Save(c.File); err != nil {
		return err
	}
	last := int(slices.Max(slices.Collect(maps.Keys(offer.Keys))))
	fmt.Printf("Wrote the public keys of %s for epochs %d to %d to %s.\n", offer.Address, last-c.Epochs+1, last, c.File)
	fmt.Printf("Send it to the holder of the root key, and confirm its fingerprint by another channel: %s\n", offer.Fingerprint())
	return nil
}

func (c *issuerOffer) makeOffer() (offer netsetup.Offer, err error) {
	if c.Replacing == "" {
		next, err := c.nextEpoch()
		if err != nil {
			return offer, err
		}
		return netsetup.MakeOffer(c.Dir, c.Address, token.Scheme(c.Scheme), next, c.Epochs)
	}
	var onionKey []byte
	if c.Address == "" {
		onionKey, c.Address, err = newOnionAddress()
	} else {
		_, err = checkServiceAddress(c.Address)
	}
	if err != nil {
		return offer, err
	}
	return netsetup.MakeRecoveryOffer(c.Replacing, c.Dir, c.Address, onionKey, wire.TimeOf(time.Now()), c.Epochs)
}

// nextEpoch also settles the address and the scheme: an existing network's, or the flags' for a new one.
func (c *issuerOffer) nextEpoch() (uint32, error) {
	public, keys, err := netsetup.LoadIssuer(c.Dir)
	if errors.Is(err, fs.ErrNotExist) {
		if c.Address == "" {
			c.Address, err = ownOnionAddress(c.Dir)
		} else {
			_, err = checkServiceAddress(c.Address)
		}
		return 1, err
	} else if err != nil {
		return 0, err
	}
	epochs, err := public.Epochs()
	if err != nil {
		return 0, err
	}
	last := epochs[len(epochs)-1]
	c.Address, c.Scheme = last.Issuers[keys.Index].Address, string(last.Scheme)
	return last.Epoch + 1, nil
}

func ownOnionAddress(dir string) (string, error) {
	key, err := os.ReadFile(filepath.Join(dir, netsetup.OnionKeyFile))
	if errors.Is(err, fs.ErrNotExist) {
		if key, _, err = tor.NewOnionKey(); err == nil {
			err = netsetup.SaveOnionKey(dir, key)
		}
	}
	if err != nil {
		return "", err
	}
	hostname, err := tor.OnionHostname(key)
	return "http://" + hostname, err
}

type issuerForgetKeys struct {
	Folder issuerFolder `embed:""`
}

func (c *issuerForgetKeys) Run() error {
	forgotten, err := netsetup.ForgetKeys(c.Folder.Dir, wire.TimeOf(time.Now()))
	if err == nil {
		fmt.Printf("Deleted the keys of %d past epochs.\n", len(forgotten))
	}
	return err
}
