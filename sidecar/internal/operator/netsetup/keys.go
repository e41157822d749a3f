package netsetup

import (
	"bytes"
	"errors"
	"fmt"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// KeySet holds one key for each purpose.
type KeySet = [wire.Purposes][]byte

// SigningKeys are one issuer's token keys for one epoch.
type SigningKeys struct {
	_               struct{} `cbor:",toarray"`
	Scheme          token.Scheme
	Private, Public KeySet
}

// IssuerKeys are one issuer's secrets, by epoch number.
type IssuerKeys struct {
	// Index is the issuer's place in the manifests, from 0.
	Index uint8
	// Signing is empty at the root if the issuer makes its own keys.
	Signing map[uint32]SigningKeys
	Access  map[uint32]wire.AccessKey
}

// Offer is all that an independent issuer hands to the holder of the root key.
type Offer struct {
	_       struct{} `cbor:",toarray"`
	Address string
	Scheme  token.Scheme
	Keys    map[uint32]KeySet
}

// KeySource makes a token key pair. It is called concurrently.
type KeySource func(token.Scheme) (private, public []byte, err error)

// generateKeys makes count sets of keys on all cores.
func generateKeys(source KeySource, scheme token.Scheme, count int) ([]SigningKeys, error) {
	if source == nil {
		source = token.GenerateKey
	}
	sets := make([]SigningKeys, count)
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for i := range sets {
		set := &sets[i]
		set.Scheme = scheme
		for purpose := range wire.Purposes {
			group.Go(func() (err error) {
				set.Private[purpose], set.Public[purpose], err = source(scheme)
				return err
			})
		}
	}
	return sets, group.Wait()
}

func sameKeys(a, b KeySet) bool { return slices.EqualFunc(a[:], b[:], bytes.Equal) }

// Check confirms that the keys are the ones that the manifests list for this issuer.
// An epoch may lack keys: old ones are deleted, and new ones may not have been copied yet.
func (k IssuerKeys) Check(epochs wire.Epochs) error {
	for _, epoch := range epochs {
		if int(k.Index) >= len(epoch.Issuers) {
			return fmt.Errorf("the network has no issuer %d", k.Index+1)
		}
		if signing, held := k.Signing[epoch.Epoch]; held && !sameKeys(signing.Public, epoch.Issuers[k.Index].Keys) {
			return fmt.Errorf("the signing keys of epoch %d are not those in its manifest: use this issuer's own folder", epoch.Epoch)
		}
		if access, held := k.Access[epoch.Epoch]; held && access.Commitment() != epoch.Access {
			return fmt.Errorf("the access key of epoch %d is not the one in its manifest: copy it again from the root's machine", epoch.Epoch)
		}
	}
	return nil
}

// findIndex recognises the issuer by its public keys.
func (k *IssuerKeys) findIndex(epochs wire.Epochs) error {
	for _, epoch := range epochs {
		for index, issuer := range epoch.Issuers {
			if sameKeys(k.Signing[epoch.Epoch].Public, issuer.Keys) {
				k.Index = uint8(index)
				return nil
			}
		}
	}
	return errors.New("the folder holds no signing key that the manifests list: copy the issuer's keys into it")
}
