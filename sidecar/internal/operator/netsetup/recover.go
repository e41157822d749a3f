package netsetup

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Recovery describes the epochs that take the place of those whose keys were stolen.
type Recovery struct {
	Now    wire.Time
	Epochs int
	Hub    string
	// Issuers are the new addresses of issuers whose keys are made here.
	Issuers []string
	// Offers, from MakeRecoveryOffer and in any order, take their place when each issuer makes its own.
	Offers []Offer
	// OnionKeys are those of the new addresses, by the name of the service's folder.
	OnionKeys map[string][]byte
	// KeepRevoker is for a revocation key that the thief did not get.
	KeepRevoker bool
	KeySource   KeySource
}

// ShownFrom is when a hub starts to show the epoch's manifest, and so when a sidecar may pin it for good.
func ShownFrom(m wire.Manifest) wire.Time { return m.Start - (m.End - m.Start) }

// pinnable counts the epochs that a sidecar may have pinned a window from now, which leaves time to install others.
func pinnable(epochs wire.Epochs, now wire.Time) (count int) {
	for _, epoch := range epochs {
		if ShownFrom(epoch.Manifest) <= now.Add(epoch.Params.Window) {
			count++
		}
	}
	return count
}

// FirstReplaceable is the number of the first epoch that no sidecar can have pinned.
func FirstReplaceable(epochs wire.Epochs, now wire.Time) (uint32, error) {
	if epochs.At(now) == nil {
		return 0, errors.New("no epoch is current: check the clock, use the latest copy of the folder, or extend the network first")
	}
	return uint32(pinnable(epochs, now)) + 1, nil
}

// Recover signs the unpinned epochs of the network in dir again, with new keys and addresses, and saves it.
// It returns the network and the first new epoch. If it fails midway, running it again is safe.
func Recover(dir string, r Recovery) (*Network, *wire.Epoch, error) {
	n, err := Load(dir)
	if err != nil {
		return nil, nil, err
	}
	first, err := n.replace(r)
	if err != nil {
		return nil, nil, err
	}
	err = n.checkFolders(dir, func(old wire.Epochs) int { return pinnable(old, r.Now) })
	if err != nil {
		return nil, nil, err
	}
	err = n.dropReplacedSecrets(dir, first.Epoch, r.KeepRevoker)
	for folder, key := range r.OnionKeys {
		err = errors.Join(err, SaveOnionKey(AddressFolder(filepath.Join(dir, folder), first.Epoch), key))
	}
	if err != nil {
		return nil, nil, err
	}
	return n, first, n.write(dir)
}

func (n *Network) replace(r Recovery) (*wire.Epoch, error) {
	old, err := n.Public.Epochs()
	if err != nil {
		return nil, err
	}
	first, err := FirstReplaceable(old, r.Now)
	if err != nil {
		return nil, err
	}
	kept, last := old.Number(first-1), old[len(old)-1]
	next := following(kept.Manifest)
	next.Params, next.Hub = last.Params, r.Hub
	next.Issuers, err = n.newIssuers(kept, r)
	if err != nil {
		return nil, err
	}
	err = checkNothingReturns(old, next, r.Offers)
	if err != nil {
		return nil, err
	}
	if !r.KeepRevoker {
		n.Revoker = newKey()
	}
	next.Revoker = publicKey(n.Revoker)
	n.Public.Manifests = n.Public.Manifests[:first-1]
	for _, keys := range n.Issuers {
		keys.dropFrom(first)
	}
	err = n.add(next, r.Epochs, r.Offers, r.KeySource)
	if err != nil {
		return nil, err
	}
	return n.Public.Manifests[first-1].Open(n.Public.Root)
}

func (k IssuerKeys) dropFrom(first uint32) {
	maps.DeleteFunc(k.Signing, func(epoch uint32, _ SigningKeys) bool { return epoch >= first })
	maps.DeleteFunc(k.Access, func(epoch uint32, _ wire.AccessKey) bool { return epoch >= first })
}

// newIssuers knows whose an offer is by the keys that it repeats from the last epoch kept.
func (n *Network) newIssuers(kept *wire.Epoch, r Recovery) ([]wire.Issuer, error) {
	issuers := make([]wire.Issuer, len(kept.Issuers))
	for index, old := range kept.Issuers {
		own := slices.IndexFunc(r.Offers, func(o Offer) bool { return sameKeys(o.Keys[kept.Epoch], old.Keys) })
		switch {
		case own >= 0:
			issuers[index].Address = r.Offers[own].Address
		case n.Independent || len(r.Offers) > 0:
			return nil, fmt.Errorf("issuer %d must send a new offer, made with 'issuer offer --replacing'", index+1)
		case len(r.Issuers) != len(issuers):
			return nil, fmt.Errorf("give a new address for each issuer: %d needed, %d given", len(issuers), len(r.Issuers))
		default:
			issuers[index].Address = r.Issuers[index]
		}
	}
	return issuers, nil
}

// checkNothingReturns refuses any address or key that the thief may hold.
func checkNothingReturns(old wire.Epochs, next wire.Manifest, offers []Offer) error {
	used := map[string]bool{}
	for _, epoch := range old {
		used[epoch.Hub] = true
		for _, issuer := range epoch.Issuers {
			used[issuer.Address] = true
			for _, key := range issuer.Keys {
				used[string(key)] = true
			}
		}
	}
	for _, service := range append([]wire.Issuer{{Address: next.Hub}}, next.Issuers...) {
		if used[service.Address] {
			return fmt.Errorf("%s has been used already: the hub and each issuer need a new address", service.Address)
		}
		used[service.Address] = true
	}
	for _, offer := range offers {
		for epoch, keys := range offer.Keys {
			if epoch >= next.Epoch && slices.ContainsFunc(keys[:], func(key []byte) bool { return used[string(key)] }) {
				return fmt.Errorf("the offer from %s repeats old keys: ask for a new one", offer.Address)
			}
		}
	}
	return nil
}

// dropReplacedSecrets keeps them from being copied to the new machines.
func (n *Network) dropReplacedSecrets(dir string, first uint32, keepRevoker bool) (err error) {
	for index := range n.Issuers {
		folder := filepath.Join(dir, IssuerFolder(index, len(n.Issuers)))
		for epoch := first; epoch <= MaxEpochs; epoch++ {
			err = errors.Join(err, atomicfile.Remove(signingPath(folder, epoch)), atomicfile.Remove(accessPath(folder, epoch)))
		}
		if !keepRevoker {
			err = errors.Join(err, atomicfile.Remove(filepath.Join(folder, RevokerFile)))
		}
	}
	return err
}

// MakeRecoveryOffer starts an independent issuer's new folder, dir, from a copy of its old one.
// The new folder gets what the pinned epochs need, and new keys for count more. onionKey may be nil.
func MakeRecoveryOffer(oldDir, dir, address string, onionKey []byte, now wire.Time, count int) (Offer, error) {
	public, keys, err := LoadIssuer(oldDir)
	if err != nil {
		return Offer{}, err
	}
	epochs, err := public.Epochs()
	if err != nil {
		return Offer{}, err
	}
	first, err := FirstReplaceable(epochs, now)
	if err != nil {
		return Offer{}, err
	}
	kept := epochs.Number(first - 1)
	if _, held := keys.Signing[kept.Epoch]; !held {
		return Offer{}, fmt.Errorf("%s lacks the keys of epoch %d: copy them into it", oldDir, kept.Epoch)
	}
	if entries, _ := os.ReadDir(dir); len(entries) > 0 {
		return Offer{}, fmt.Errorf("%s is not empty, and was left alone: new keys need a new folder", dir)
	}
	offer, err := MakeOffer(dir, address, kept.Scheme, first, count)
	if err != nil {
		return Offer{}, err
	}
	offer.Keys[kept.Epoch] = keys.Signing[kept.Epoch].Public
	keys.dropFrom(first)
	err = errors.Join(keys.save(dir), copyOnionKeys(oldDir, dir, epochs[:first-1], keys.Index))
	if err == nil && onionKey != nil {
		err = SaveOnionKey(AddressFolder(dir, first), onionKey)
	}
	return offer, err
}

func copyOnionKeys(from, to string, epochs wire.Epochs, index uint8) error {
	for _, address := range IssuerAddresses("", epochs, index) {
		key, err := os.ReadFile(filepath.Join(from, address.Dir, OnionKeyFile))
		if err == nil {
			err = SaveOnionKey(filepath.Join(to, address.Dir), key)
		}
		if err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	return nil
}
