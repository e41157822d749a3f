package bench

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// crowd is the rest of a network: owners with real keys and publications, and no sidecar.
type crowd struct {
	network *netsetup.Network
	epochs  wire.Epochs
	signers [wire.Purposes]token.Signer
	filters filtercache.Cache
	owners  []owner
}

type owner struct {
	search.Owner
	shape wire.Publication
	// holding are the numbers of the documents with every wanted name, and perName the count for each name.
	holding []uint32
	perName []int
}

// wanted are the names of the scenario's search.
var wanted = distinctNames(1)[0][:mspsi.Slots]

// newCrowd makes a network of one issuer that starts now.
func newCrowd(spec netsetup.Spec, filters filtercache.Cache) (c *crowd, err error) {
	spec.Name, spec.Start, spec.Epochs = "Benchmark network (fictional)", time.Now(), 1
	c = &crowd{filters: filters}
	if c.network, err = netsetup.Create(spec); err != nil {
		return nil, err
	}
	keys := c.network.Issuers[0].Signing[1]
	for purpose := range c.signers {
		if c.signers[purpose], err = token.ParseSigner(keys.Scheme, keys.Private[purpose]); err != nil {
			return nil, err
		}
	}
	c.epochs, err = c.network.Public.Epochs()
	return c, err
}

// mint plays both the member and the issuer.
func (c *crowd) mint(purpose wire.Purpose) (minted wire.Token, err error) {
	rand.Read(minted.Seed[:])
	message, verifier := c.epochs[0].TokenMessage(purpose, minted.Key()), c.epochs[0].Verifier(0, purpose)
	secret, commitment, err := c.signers[purpose].Commit()
	if err != nil {
		return minted, err
	}
	state, blinded, err := verifier.Blind(message, commitment)
	if err != nil {
		return minted, err
	}
	response, err := c.signers[purpose].Sign(secret, blinded)
	if err != nil {
		return minted, err
	}
	signature, err := verifier.Finalize(message, state, response)
	minted.Endorsements = []wire.Endorsement{{Signature: signature}}
	return minted, err
}

// publish gives each owner an identity of her own, and a publication with that many names in each document.
func (c *crowd) publish(ctx context.Context, owners, namesPerDocument int) error {
	c.owners = make([]owner, owners)
	vocabulary := matchKeys(slices.Concat(distinctNames(2)...))
	sought, others := vocabulary[:len(wanted)], vocabulary[len(wanted):][:namesPerDocument]
	for i := range c.owners {
		public, signing, err := ed25519.GenerateKey(nil)
		if err != nil {
			return err
		}
		c.owners[i].Signing, c.owners[i].Identity.Key = signing, wire.PublicKey(public)
	}
	err := each(ctx, min(owners, distinctPublications), func(i int) error {
		// A few documents hold every wanted name, and the next holds only some.
		whole, some := i%4, i%len(sought)
		documents := slices.Repeat([][]string{others}, ownerDocuments)
		for document := range whole {
			documents[document] = slices.Concat(sought, others[len(sought):])
		}
		documents[whole] = slices.Concat(sought[:some], others[some:])
		publication, err := mspsi.Publish(ctx, mspsi.Owner(c.owners[i].Identity.Nym()), documents, nil)
		if err != nil {
			return err
		}
		o := &c.owners[i]
		o.Secret, o.Filter, o.Epoch = publication.Secret, wire.Sum(publication.Filter), c.epochs[0]
		o.shape = wire.Publication{Filter: o.Filter, FilterSize: uint32(len(publication.Filter)), Documents: uint32(publication.Documents)}
		o.holding = slices.Sorted(slices.Values(publication.Numbers[:whole]))
		o.perName = slices.Concat(slices.Repeat([]int{whole + 1}, some), slices.Repeat([]int{whole}, len(sought)-some))
		return c.filters.Put(o.Filter, publication.Filter)
	})
	// Tags are bound to their publisher's pseudonym, so the other owners cost the same work and match nothing.
	for i := distinctPublications; i < owners; i++ {
		o := c.owners[i%distinctPublications]
		o.Signing, o.Identity = c.owners[i].Signing, c.owners[i].Identity
		o.holding, o.perName = nil, make([]int, len(sought))
		c.owners[i] = o
	}
	return err
}

// agrees compares a match with what the owner published. Ten million probes often meet a false positive,
// so it says how many there were.
func (o owner) agrees(match search.Match) (falsePositives int, agrees bool) {
	if !slices.Equal(match.Documents, o.holding) || len(match.PerName) != len(o.perName) {
		return 0, false
	}
	for name, count := range match.PerName {
		if count < o.perName[name] {
			return 0, false
		}
		falsePositives += count - o.perName[name]
	}
	return falsePositives, true
}
