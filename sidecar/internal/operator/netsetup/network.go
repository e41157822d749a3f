// Package netsetup creates a network's keys and manifests, and keeps them in folders:
// one that goes offline, one for the hub and one for each issuer.
package netsetup

import (
	"cmp"
	"crypto/ed25519"
	"crypto/rand"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Spec describes a new network. EpochLength, Epochs, Scheme and Threshold have defaults.
type Spec struct {
	Name string
	// Start is rounded down to a window.
	Start       time.Time
	EpochLength time.Duration
	Epochs      int
	Params      wire.Params
	Scheme      token.Scheme
	// Threshold defaults to a majority of the issuers.
	Threshold int
	Hub       string
	// Issuers are the addresses of issuers whose keys are made here.
	Issuers []string
	// Offers take the place of Issuers when each issuer makes its own keys.
	Offers []Offer
	// KeySource defaults to token.GenerateKey.
	KeySource KeySource
}

// Public is what anyone may know of a network.
type Public struct {
	_         struct{} `cbor:",toarray"`
	Root      wire.PublicKey
	Manifests []wire.SignedManifest
}

// Epochs verifies the manifests.
func (p Public) Epochs() (wire.Epochs, error) {
	if len(p.Manifests) == 0 || len(p.Manifests) > MaxEpochs {
		return nil, fmt.Errorf("%w: a network has 1 to %d manifests", wire.ErrMalformed, MaxEpochs)
	}
	return wire.OpenManifests(p.Root, p.Manifests)
}

// Network is all that set-up makes.
type Network struct {
	Public        Public
	Root, Revoker ed25519.PrivateKey
	Issuers       []IssuerKeys
	// Independent issuers make their own keys, so extending needs their offers.
	Independent bool
	Plan        Plan
}

// Create makes a network whose first epoch is number 1.
func Create(spec Spec) (*Network, error) {
	if err := spec.Params.Validate(); err != nil {
		return nil, err
	}
	addresses := slices.Clone(spec.Issuers)
	for _, offer := range spec.Offers {
		addresses = append(addresses, offer.Address)
	}
	if len(addresses) > wire.MaxIssuers || spec.Threshold < 0 || spec.Threshold > len(addresses) {
		return nil, fmt.Errorf("there must be 1 to %d issuers, and a threshold between 1 and their number", wire.MaxIssuers)
	}
	n := &Network{Root: newKey(), Revoker: newKey()}
	n.Public.Root = publicKey(n.Root)
	first := wire.Manifest{
		Version:   wire.Version,
		Name:      spec.Name,
		Epoch:     1,
		Start:     wire.TimeOf(spec.Start).Floor(spec.Params.Window),
		Hub:       spec.Hub,
		Params:    spec.Params,
		Revoker:   publicKey(n.Revoker),
		Scheme:    cmp.Or(spec.Scheme, token.RSA),
		Threshold: uint8(cmp.Or(spec.Threshold, len(addresses)/2+1)),
	}
	length := cmp.Or(spec.EpochLength, DefaultEpochLength)
	first.End = first.Start.Add(wire.SpanOf(length))
	for index, address := range addresses {
		if address == spec.Hub || slices.Index(addresses, address) != index {
			return nil, errors.New("the hub and each issuer need an address of their own")
		}
		first.Issuers = append(first.Issuers, wire.Issuer{Address: address})
		n.Issuers = append(n.Issuers, newIssuerKeys(index))
	}
	if err := n.add(first, cmp.Or(spec.Epochs, DefaultEpochs(length)), spec.Offers, spec.KeySource); err != nil {
		return nil, err
	}
	return n, nil
}

// Extension describes epochs that follow a network's last.
type Extension struct {
	Epochs int
	// Params may differ from the last epoch's in rates and quotas. Zero keeps them all.
	Params wire.Params
	// Offers are needed from every issuer, or from none.
	Offers    []Offer
	KeySource KeySource
}

// Extend signs more epochs. If it fails, the network is unchanged.
func (n *Network) Extend(extension Extension) error {
	epochs, err := n.Public.Epochs()
	if err != nil {
		return err
	}
	last := epochs[len(epochs)-1].Manifest
	next := following(last)
	next.Params = cmp.Or(extension.Params, last.Params)
	if a, b := last.Params, next.Params; a.Delivery != b.Delivery || a.Period != b.Period || a.Window != b.Window || a.Retention != b.Retention {
		return errors.New("the delivery, period, window and retention are fixed for a network's life: create a new network to change them")
	}
	return n.add(next, extension.Epochs, extension.Offers, extension.KeySource)
}

func following(m wire.Manifest) wire.Manifest {
	m.Epoch, m.Start, m.End = m.Epoch+1, m.End, m.End+(m.End-m.Start)
	return m
}

// add signs count manifests, from next on.
func (n *Network) add(next wire.Manifest, count int, offers []Offer, source KeySource) error {
	if count < 1 || count > MaxEpochs-len(n.Public.Manifests) {
		return fmt.Errorf("add 1 or more epochs, up to %d in a network's life", MaxEpochs)
	}
	if err := errors.Join(next.Validate(), next.Scheme.Validate()); err != nil {
		return err
	}
	if err := checkShares(next); err != nil {
		return err
	}
	independent := n.Independent || len(offers) > 0
	var sets []SigningKeys // by epoch, then by issuer
	var err error
	if independent {
		sets, err = offeredKeys(next, count, offers)
	} else {
		sets, err = generateKeys(source, next.Scheme, count*len(n.Issuers))
	}
	if err != nil {
		return err
	}

	first, extended := next.Epoch, Public{Root: n.Public.Root, Manifests: slices.Clone(n.Public.Manifests)}
	access := make([]wire.AccessKey, count)
	next.Issuers = slices.Clone(next.Issuers)
	for e := range count {
		rand.Read(access[e][:])
		next.Access = access[e].Commitment()
		for i := range next.Issuers {
			next.Issuers[i].Keys = sets[e*len(n.Issuers)+i].Public
		}
		extended.Manifests = append(extended.Manifests, wire.SignManifest(n.Root, next))
		next = following(next)
	}
	if err := checkKeysUsedOnce(extended); err != nil {
		return err
	}

	n.Public, n.Independent = extended, independent
	for e := range count {
		for i, keys := range n.Issuers {
			keys.Access[first+uint32(e)] = access[e]
			if !independent {
				keys.Signing[first+uint32(e)] = sets[e*len(n.Issuers)+i]
			}
		}
	}
	return nil
}

func offeredKeys(first wire.Manifest, count int, offers []Offer) ([]SigningKeys, error) {
	if len(offers) != len(first.Issuers) {
		return nil, fmt.Errorf("issuers that make their own keys must all send an offer: %d needed, %d given", len(first.Issuers), len(offers))
	}
	var sets []SigningKeys
	for epoch := first.Epoch; epoch < first.Epoch+uint32(count); epoch++ {
		for index, issuer := range first.Issuers {
			at := slices.IndexFunc(offers, func(o Offer) bool { return o.Address == issuer.Address })
			if at < 0 {
				return nil, fmt.Errorf("no offer is from issuer %d, at %s", index+1, issuer.Address)
			}
			keys, offered := offers[at].Keys[epoch]
			if !offered || offers[at].Scheme != first.Scheme {
				return nil, fmt.Errorf("the offer of issuer %d has no %s keys for epoch %d: ask for a new one, or sign fewer epochs", index+1, first.Scheme, epoch)
			}
			sets = append(sets, SigningKeys{Public: keys})
		}
	}
	return sets, nil
}

// checkShares refuses a quota so small that rounding leaves each issuer nothing to give.
func checkShares(manifest wire.Manifest) error {
	epoch := wire.Epoch{Manifest: manifest}
	for purpose := range wire.Purpose(wire.Purposes) {
		if quota := manifest.Params.Quotas[purpose]; quota > 0 && epoch.IssuerShare(purpose, quota) == 0 {
			return fmt.Errorf("a %s quota of %d cannot be shared among %d issuers: raise it", purpose, quota, len(manifest.Issuers))
		}
	}
	return nil
}

// checkKeysUsedOnce matters because a key that served twice would sign for either use.
func checkKeysUsedOnce(public Public) error {
	epochs, err := public.Epochs()
	if err != nil {
		return err
	}
	seen := map[string]bool{}
	for _, epoch := range epochs {
		for index, issuer := range epoch.Issuers {
			for _, key := range issuer.Keys {
				if seen[string(key)] {
					return fmt.Errorf("a key of issuer %d for epoch %d is already in use: ask for a new offer", index+1, epoch.Epoch)
				}
				seen[string(key)] = true
			}
		}
	}
	return nil
}

func newIssuerKeys(index int) IssuerKeys {
	return IssuerKeys{Index: uint8(index), Signing: map[uint32]SigningKeys{}, Access: map[uint32]wire.AccessKey{}}
}

func newKey() ed25519.PrivateKey {
	seed := make([]byte, ed25519.SeedSize)
	rand.Read(seed)
	return ed25519.NewKeyFromSeed(seed)
}

func publicKey(private ed25519.PrivateKey) wire.PublicKey {
	return wire.PublicKey(private[ed25519.SeedSize:])
}
