package netsetup

import (
	"crypto/ed25519"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Names inside a network's folder.
const (
	RootFolder = "root"
	HubFolder  = "hub"

	ManifestsFile = "manifests.cbor"
	// OnionKeyFile is in the hub's folder and in each issuer's. Package tor gives it its format.
	OnionKeyFile = "onion.key"
	RevokerFile  = "revoker.key"
	rootFile     = "root.key"
)

// IssuerFolder names the folder of the issuer with that index, among count issuers.
func IssuerFolder(index, count int) string {
	if count == 1 {
		return "issuer"
	}
	return fmt.Sprintf("issuer-%d", index+1)
}

type seed = [ed25519.SeedSize]byte

type rootSecrets struct {
	_           struct{} `cbor:",toarray"`
	Seed        seed
	Independent bool
}

// Save writes the folders for the root, the hub and the issuers. It never replaces another network.
func (n *Network) Save(dir string) error {
	err := n.checkFolders(dir, func(old wire.Epochs) int { return len(old) })
	if err != nil {
		return err
	}
	// Only a new network's only issuer gets the revocation key. Later it is where the operator has put it,
	// and with several issuers the point is to trust none alone.
	_, err = os.Stat(filepath.Join(dir, RootFolder, ManifestsFile))
	if errors.Is(err, fs.ErrNotExist) && len(n.Issuers) == 1 && !n.Independent {
		err = writeFile(filepath.Join(dir, IssuerFolder(0, 1), RevokerFile), kindRevoker, seed(n.Revoker.Seed()))
		if err != nil {
			return err
		}
	}
	return n.write(dir)
}

// folders lists the root's, the hub's and then the issuers'.
func (n *Network) folders(dir string) []string {
	folders := []string{filepath.Join(dir, RootFolder), filepath.Join(dir, HubFolder)}
	for index := range n.Issuers {
		folders = append(folders, filepath.Join(dir, IssuerFolder(index, len(n.Issuers))))
	}
	return folders
}

// checkFolders refuses to overwrite manifests that must stay. staying says how many of a folder's those are.
func (n *Network) checkFolders(dir string, staying func(old wire.Epochs) int) error {
	for _, folder := range n.folders(dir) {
		old, epochs, err := loadEpochs(folder)
		if errors.Is(err, fs.ErrNotExist) {
			continue
		}
		old.Manifests = old.Manifests[:staying(epochs)]
		if err != nil || !n.Public.Extends(old) {
			return errors.Join(fmt.Errorf("%s holds other manifests than these: choose an empty folder, or use the latest copy of the root's", folder), err)
		}
	}
	return nil
}

func (n *Network) write(dir string) error {
	folders := n.folders(dir)
	root, issuers := folders[0], folders[2:]
	err := errors.Join(
		writeFile(filepath.Join(root, rootFile), kindRoot, rootSecrets{Seed: seed(n.Root.Seed()), Independent: n.Independent}),
		writeFile(filepath.Join(root, RevokerFile), kindRevoker, seed(n.Revoker.Seed())),
	)
	for index, keys := range n.Issuers {
		err = errors.Join(err, keys.save(issuers[index]))
	}
	for _, folder := range folders {
		err = errors.Join(err, n.Plan.save(folder))
	}
	// Manifests come last, the root's first, so that none is ever served whose keys were lost in a crash.
	for _, folder := range folders {
		if err != nil {
			return err
		}
		err = writeFile(filepath.Join(folder, ManifestsFile), kindManifests, n.Public)
	}
	return err
}

// Load reads what Save wrote. Only the root's folder has to be there.
func Load(dir string) (*Network, error) {
	root := filepath.Join(dir, RootFolder)
	secrets, err := readFile[rootSecrets](filepath.Join(root, rootFile), kindRoot)
	if err != nil {
		return nil, err
	}
	n := &Network{Root: ed25519.NewKeyFromSeed(secrets.Seed[:]), Independent: secrets.Independent}
	var epochs wire.Epochs
	if n.Public, epochs, err = loadEpochs(root); err != nil {
		return nil, err
	}
	if publicKey(n.Root) != n.Public.Root {
		return nil, fmt.Errorf("the root key in %s did not sign the manifests beside it", root)
	}
	if n.Revoker, err = LoadRevoker(root); err != nil {
		return nil, err
	}
	if n.Plan, err = LoadPlan(root); err != nil {
		return nil, err
	}
	count := len(epochs[0].Issuers)
	for index := range count {
		keys := newIssuerKeys(index)
		if err := keys.load(filepath.Join(dir, IssuerFolder(index, count)), epochs); err != nil {
			return nil, err
		}
		n.Issuers = append(n.Issuers, keys)
	}
	return n, nil
}

// LoadPublic reads and verifies the manifests in the root's, the hub's or an issuer's folder.
func LoadPublic(dir string) (Public, error) {
	public, _, err := loadEpochs(dir)
	return public, err
}

func loadEpochs(dir string) (Public, wire.Epochs, error) {
	path := filepath.Join(dir, ManifestsFile)
	public, err := readFile[Public](path, kindManifests)
	if err != nil {
		return Public{}, nil, err
	}
	epochs, err := public.Epochs()
	if err != nil {
		return Public{}, nil, fmt.Errorf("reading %s: %w", path, err)
	}
	return public, epochs, nil
}

// Extends reports whether p is old, with or without further epochs.
func (p Public) Extends(old Public) bool {
	if p.Root != old.Root || len(p.Manifests) < len(old.Manifests) {
		return false
	}
	for i, manifest := range old.Manifests {
		if string(manifest.Body) != string(p.Manifests[i].Body) {
			return false
		}
	}
	return true
}

// LoadRevoker reads the key that signs the organisation's revocations.
func LoadRevoker(dir string) (ed25519.PrivateKey, error) {
	secret, err := readFile[seed](filepath.Join(dir, RevokerFile), kindRevoker)
	if err != nil {
		return nil, err
	}
	return ed25519.NewKeyFromSeed(secret[:]), nil
}
