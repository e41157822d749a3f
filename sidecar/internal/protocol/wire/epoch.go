package wire

import (
	"cmp"
	"crypto/subtle"
	"encoding/base64"
	"encoding/binary"
	"fmt"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
)

// Epoch is a verified manifest.
type Epoch struct {
	Manifest
	Signed    SignedManifest
	Hash      Hash
	verifiers [][Purposes]token.Verifier
}

func newEpoch(manifest Manifest, signed SignedManifest, hash Hash) (*Epoch, error) {
	epoch := &Epoch{Manifest: manifest, Signed: signed, Hash: hash}
	epoch.verifiers = make([][Purposes]token.Verifier, len(manifest.Issuers))
	seen := map[string]bool{}
	for i, issuer := range manifest.Issuers {
		for purpose, key := range issuer.Keys {
			// A blind signer cannot see what it signs: only its key separates purposes and issuers.
			if seen[string(key)] {
				return nil, fmt.Errorf("%w manifest: an issuer key appears twice", ErrMalformed)
			}
			seen[string(key)] = true
			verifier, err := token.ParseVerifier(manifest.Scheme, key)
			if err != nil {
				return nil, fmt.Errorf("%w manifest: %w", ErrMalformed, err)
			}
			epoch.verifiers[i][purpose] = verifier
		}
	}
	return epoch, nil
}

// Verifier returns one issuer's key for one purpose.
func (e *Epoch) Verifier(issuer int, purpose Purpose) token.Verifier {
	return e.verifiers[issuer][purpose]
}

// Bind returns what a signature covers: a domain, the epoch, its manifest and the content.
func (e *Epoch) Bind(domain string, parts ...[]byte) []byte {
	context := [][]byte{binary.BigEndian.AppendUint32(nil, e.Epoch), e.Hash[:]}
	digest := Digest(domain, append(context, parts...)...)
	return digest[:]
}

// Accepts reports whether the epoch's tokens and access key are good at t.
func (e *Epoch) Accepts(t Time) bool {
	return e.Start.Add(-e.Params.Window) <= t && t < e.End.Add(e.Params.Window)
}

// Lapse is when records posted in this epoch stop being current: two epochs after its end.
// Spent tokens and the manifest itself are kept until then.
func (e *Epoch) Lapse() Time { return e.End + 2*(e.End-e.Start) }

// Endorsers is how many issuers must sign a token. Only searches need more than one.
func (e *Epoch) Endorsers(purpose Purpose) int {
	if purpose == ForSearch {
		return int(e.Threshold)
	}
	return 1
}

// IssuerShare is how many signatures one issuer gives a member towards a quota.
// With t endorsers of n issuers, n shares of quota*t/n make at most quota tokens.
func (e *Epoch) IssuerShare(purpose Purpose, quota uint32) uint32 {
	return uint32(uint64(quota) * uint64(e.Endorsers(purpose)) / uint64(len(e.Issuers)))
}

// Epochs is a network's known manifests, in order.
type Epochs []*Epoch

// OpenManifests verifies a list of manifests.
func OpenManifests(root PublicKey, manifests []SignedManifest) (Epochs, error) {
	var epochs Epochs
	for _, signed := range manifests {
		epoch, err := signed.Open(root)
		if err != nil {
			return nil, err
		}
		if epochs.Number(epoch.Epoch) != nil {
			return nil, fmt.Errorf("%w: two manifests for epoch %d", ErrMalformed, epoch.Epoch)
		}
		epochs = append(epochs, epoch)
	}
	slices.SortFunc(epochs, func(a, b *Epoch) int { return cmp.Compare(a.Epoch, b.Epoch) })
	return epochs, nil
}

// Number returns the epoch with that number, or nil.
func (es Epochs) Number(number uint32) *Epoch {
	return es.find(func(e *Epoch) bool { return e.Epoch == number })
}

// At returns the epoch that t falls in, or nil.
func (es Epochs) At(t Time) *Epoch {
	return es.find(func(e *Epoch) bool { return e.Start <= t && t < e.End })
}

func (es Epochs) find(match func(*Epoch) bool) *Epoch {
	if i := slices.IndexFunc(es, match); i >= 0 {
		return es[i]
	}
	return nil
}

// Public returns what a hub shows at t: epochs that have not lapsed, up to the next one.
func (es Epochs) Public(t Time) []SignedManifest {
	var shown []SignedManifest
	for _, e := range es {
		if t < e.Lapse() && e.Start-(e.End-e.Start) <= t && len(shown) < MaxManifests {
			shown = append(shown, e.Signed)
		}
	}
	return shown
}

// AccessKey is the secret that all members show the hub during an epoch.
type AccessKey [32]byte

// Commitment is the key's hash, as the manifest lists it.
func (k AccessKey) Commitment() Hash { return Digest("access", k[:]) }

// Authorization is the value of the HTTP header of that name.
func (k AccessKey) Authorization() string {
	return "Bearer " + base64.RawURLEncoding.EncodeToString(k[:])
}

// Admits reports whether an Authorization header holds an access key that is good at t.
func (es Epochs) Admits(authorization string, t Time) bool {
	encoded, isBearer := strings.CutPrefix(authorization, "Bearer ")
	key, err := base64.RawURLEncoding.DecodeString(encoded)
	if !isBearer || err != nil || len(key) != len(AccessKey{}) {
		return false
	}
	shown := AccessKey(key).Commitment()
	return es.find(func(e *Epoch) bool {
		return e.Accepts(t) && subtle.ConstantTimeCompare(e.Access[:], shown[:]) == 1
	}) != nil
}
