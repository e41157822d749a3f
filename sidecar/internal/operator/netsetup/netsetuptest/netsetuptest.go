// Package netsetuptest makes a network for tests, and mints its tokens without an issuer.
package netsetuptest

import (
	"crypto/rand"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Start is when the first epoch begins, unless the test says otherwise.
var Start = time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC)

// Network is safe for concurrent use.
type Network struct {
	*netsetup.Network
	Epochs wire.Epochs

	t       testing.TB
	signers sync.Map // by private key
}

// New makes a pooled network of three default epochs and one issuer. modify may be nil.
// The scheme is Abe, whose keys cost nothing to make. RSA keys are shared by a test binary's networks.
func New(t testing.TB, modify func(*netsetup.Spec)) *Network {
	t.Helper()
	spec := netsetup.Spec{
		Name:      "Fictional Consortium",
		Start:     Start,
		Epochs:    3,
		Params:    netsetup.DefaultParams(wire.Pooled),
		Scheme:    token.Abe,
		Hub:       "http://127.0.0.1:7000",
		Issuers:   IssuerAddresses(1),
		KeySource: KeySource(),
	}
	if modify != nil {
		modify(&spec)
	}
	made, err := netsetup.Create(spec)
	return wrap(t, made, err)
}

// Load is New for a network that was saved in dir.
func Load(t testing.TB, dir string) *Network {
	t.Helper()
	made, err := netsetup.Load(dir)
	return wrap(t, made, err)
}

func wrap(t testing.TB, made *netsetup.Network, err error) *Network {
	t.Helper()
	n := &Network{Network: made, t: t}
	n.check(err)
	n.Epochs, err = made.Public.Epochs()
	n.check(err)
	return n
}

// IssuerAddresses returns distinct loopback addresses.
func IssuerAddresses(count int) []string {
	addresses := make([]string, count)
	for i := range addresses {
		addresses[i] = fmt.Sprintf("http://127.0.0.1:%d", 7001+i)
	}
	return addresses
}

// Access returns the access key of the epoch with that number.
func (n *Network) Access(epoch uint32) wire.AccessKey { return n.Issuers[0].Access[epoch] }

// Token mints a token of the epoch with that number, endorsed by as many issuers as it needs.
func (n *Network) Token(epoch uint32, purpose wire.Purpose) wire.Token {
	return n.TokenFrom(epoch, purpose, []int{0, 1, 2, 3, 4, 5, 6}[:n.Epochs.Number(epoch).Endorsers(purpose)]...)
}

// TokenFrom mints a token that exactly these issuers endorse, in this order.
func (n *Network) TokenFrom(number uint32, purpose wire.Purpose, issuers ...int) wire.Token {
	var minted wire.Token
	rand.Read(minted.Seed[:])
	epoch := n.Epochs.Number(number)
	message := epoch.TokenMessage(purpose, minted.Key())
	for _, issuer := range issuers {
		signer, verifier := n.signer(n.Issuers[issuer].Signing[number], purpose), epoch.Verifier(issuer, purpose)
		secret, commitment, err := signer.Commit()
		n.check(err)
		state, blinded, err := verifier.Blind(message, commitment)
		n.check(err)
		response, err := signer.Sign(secret, blinded)
		n.check(err)
		signature, err := verifier.Finalize(message, state, response)
		n.check(err)
		minted.Endorsements = append(minted.Endorsements, wire.Endorsement{Issuer: uint8(issuer), Signature: signature})
	}
	return minted
}

// Entry pays for a body with a fresh token, if its kind costs one.
func (n *Network) Entry(number uint32, kind wire.Kind, body []byte) wire.Entry {
	epoch := n.Epochs.Number(number)
	if purpose, costs := epoch.Params.Price(kind); costs {
		return epoch.Stamp(n.Token(number, purpose), kind, body)
	}
	return wire.Entry{Kind: kind, Body: body}
}

func (n *Network) signer(keys netsetup.SigningKeys, purpose wire.Purpose) token.Signer {
	if known, found := n.signers.Load(string(keys.Private[purpose])); found {
		return known.(token.Signer)
	}
	signer, err := token.ParseSigner(keys.Scheme, keys.Private[purpose])
	n.check(err)
	n.signers.Store(string(keys.Private[purpose]), signer)
	return signer
}

func (n *Network) check(err error) {
	if err != nil {
		n.t.Helper()
		n.t.Fatal(err)
	}
}

var rsaPool struct {
	sync.Mutex
	pairs [][2][]byte
}

// KeySource gives RSA keys from a pool that grows as needed. One source never gives a key twice.
func KeySource() netsetup.KeySource {
	next := 0
	return func(scheme token.Scheme) (private, public []byte, err error) {
		if scheme != token.RSA {
			return token.GenerateKey(scheme)
		}
		rsaPool.Lock()
		defer rsaPool.Unlock()
		if next == len(rsaPool.pairs) {
			if private, public, err = token.GenerateKey(scheme); err != nil {
				return nil, nil, err
			}
			rsaPool.pairs = append(rsaPool.pairs, [2][]byte{private, public})
		}
		pair := rsaPool.pairs[next]
		next++
		return pair[0], pair[1], nil
	}
}
