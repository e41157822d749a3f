package netsetup

import (
	"errors"
	"fmt"
	"io/fs"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Each epoch has files of its own, so renewing only adds files and forgetting only deletes some.
func signingPath(dir string, epoch uint32) string { return keyPath(dir, epoch, "signing") }
func accessPath(dir string, epoch uint32) string  { return keyPath(dir, epoch, "access") }

func keyPath(dir string, epoch uint32, extension string) string {
	return filepath.Join(dir, "keys", fmt.Sprintf("%04d.%s", epoch, extension))
}

func (k IssuerKeys) save(dir string) error {
	for epoch, keys := range k.Signing {
		if err := writeFile(signingPath(dir, epoch), kindSigning, keys); err != nil {
			return err
		}
	}
	for epoch, key := range k.Access {
		if err := writeFile(accessPath(dir, epoch), kindAccess, key); err != nil {
			return err
		}
	}
	return nil
}

func (k IssuerKeys) load(dir string, epochs wire.Epochs) error {
	for _, epoch := range epochs {
		err := errors.Join(
			readIfPresent(k.Signing, epoch.Epoch, signingPath(dir, epoch.Epoch), kindSigning),
			readIfPresent(k.Access, epoch.Epoch, accessPath(dir, epoch.Epoch), kindAccess),
		)
		if err != nil {
			return err
		}
	}
	return nil
}

func readIfPresent[T any](into map[uint32]T, epoch uint32, path string, kind fileKind) error {
	value, err := readFile[T](path, kind)
	if err == nil {
		into[epoch] = value
	} else if !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	return nil
}

// LoadIssuer reads one issuer's folder.
func LoadIssuer(dir string) (Public, IssuerKeys, error) {
	public, epochs, err := loadEpochs(dir)
	keys := newIssuerKeys(0)
	if err == nil {
		err = keys.load(dir, epochs)
	}
	if err == nil {
		err = keys.findIndex(epochs)
	}
	if err == nil {
		err = keys.Check(epochs)
	}
	return public, keys, err
}

// MakeOffer keeps private keys for count epochs from first in an issuer's folder, and returns their public halves.
// Keys that are already there are offered again, never replaced.
func MakeOffer(dir, address string, scheme token.Scheme, first uint32, count int) (Offer, error) {
	if first < 1 || count < 1 || int64(first)-1+int64(count) > MaxEpochs {
		return Offer{}, fmt.Errorf("offer 1 or more epochs, up to number %d", MaxEpochs)
	}
	if err := errors.Join(wire.ValidateAddress(address), scheme.Validate()); err != nil {
		return Offer{}, err
	}
	held, fresh := newIssuerKeys(0), newIssuerKeys(0)
	var missing []uint32
	for epoch := first; epoch < first+uint32(count); epoch++ {
		if err := readIfPresent(held.Signing, epoch, signingPath(dir, epoch), kindSigning); err != nil {
			return Offer{}, err
		}
		if keys, found := held.Signing[epoch]; !found {
			missing = append(missing, epoch)
		} else if keys.Scheme != scheme {
			return Offer{}, fmt.Errorf("%s holds keys of another scheme: use an empty folder", dir)
		}
	}
	sets, err := generateKeys(nil, scheme, len(missing))
	if err != nil {
		return Offer{}, err
	}
	for i, epoch := range missing {
		fresh.Signing[epoch], held.Signing[epoch] = sets[i], sets[i]
	}
	offer := Offer{Address: address, Scheme: scheme, Keys: map[uint32]KeySet{}}
	for epoch, keys := range held.Signing {
		offer.Keys[epoch] = keys.Public
	}
	return offer, fresh.save(dir)
}

// Save writes the offer, which holds no secret.
func (o Offer) Save(path string) error { return writeFile(path, kindOffer, o) }

// LoadOffer reverses Offer.Save.
func LoadOffer(path string) (Offer, error) { return readFile[Offer](path, kindOffer) }

// Fingerprint is for both ends to compare by another channel.
func (o Offer) Fingerprint() string {
	digest := wire.Digest("offer", wire.Encode(o))
	return fmt.Sprintf("%x", digest[:16])
}

// ForgetKeys deletes an issuer's keys for the epochs whose tokens are no longer accepted, and lists those epochs.
func ForgetKeys(dir string, now wire.Time) ([]uint32, error) {
	_, epochs, err := loadEpochs(dir)
	if err != nil {
		return nil, err
	}
	if epochs.At(now) == nil {
		return nil, errors.New("no epoch is current, so nothing was deleted: check the clock, or extend the network first")
	}
	keys := newIssuerKeys(0)
	if err := keys.load(dir, epochs); err != nil {
		return nil, err
	}
	var forgotten []uint32
	for _, epoch := range epochs {
		if now < epoch.End || epoch.Accepts(now) {
			break
		}
		if err := errors.Join(atomicfile.Remove(accessPath(dir, epoch.Epoch)), atomicfile.Remove(signingPath(dir, epoch.Epoch))); err != nil {
			return forgotten, err
		}
		if _, held := keys.Signing[epoch.Epoch]; held {
			forgotten = append(forgotten, epoch.Epoch)
		}
	}
	return forgotten, nil
}
