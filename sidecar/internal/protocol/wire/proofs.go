package wire

import (
	"crypto/ed25519"
	"encoding/base64"
	"fmt"
)

// A request may prove that it draws on something scarce, and the hub then keeps room for it.
// Proofs travel in HTTP headers, which a hub that does not know them ignores.
const (
	HeaderSigner = "Datashare-Signer" // a Signer, with a batch of replies
	HeaderStamp  = "Datashare-Stamp"  // a Stamp, with a private fetch
)

// EncodeProof gives a header's value.
func EncodeProof[T Signer | Stamp](proof T) string {
	return base64.RawURLEncoding.EncodeToString(Encode(proof))
}

// DecodeProof reverses EncodeProof.
func DecodeProof[T Signer | Stamp](header string) (T, error) {
	encoded, err := base64.RawURLEncoding.Strict().DecodeString(header)
	if err != nil {
		var zero T
		return zero, fmt.Errorf("%w: a proof is in base64url without padding", ErrMalformed)
	}
	return Decode[T](encoded)
}

// Signer says which pseudonym sent a batch of replies.
type Signer struct {
	_         struct{} `cbor:",toarray"`
	Owner     Identity
	Signature Signature
}

// SignBatch gives the same bytes each time, whichever token pays for the batch.
func SignBatch(key ed25519.PrivateKey, owner Identity, batch Entry) Signer {
	return Signer{Owner: owner, Signature: Signature(ed25519.Sign(key, batchMessage(owner, batch)))}
}

// Verify checks the signature. The caller still owes that the pseudonym is listed.
func (s Signer) Verify(batch Entry) error {
	if !ed25519.Verify(s.Owner.Key[:], batchMessage(s.Owner, batch), s.Signature[:]) {
		return fmt.Errorf("%w: the pseudonym did not sign this batch", ErrForged)
	}
	return nil
}

func batchMessage(owner Identity, batch Entry) []byte {
	nym, id := owner.Nym(), batch.ID()
	digest := Digest("batch", nym[:], id[:])
	return digest[:]
}

// ID names a fetch as Entry.ID names an entry, so one token cannot pay for both.
func (r PIRRequest) ID() Hash { return Digest("fetch", Encode(r)) }

// StampFetch spends a traffic token on a private fetch.
func (e *Epoch) StampFetch(spent Token, fetch PIRRequest) Stamp { return e.stamp(spent, fetch.ID()) }

// CheckFetch verifies the stamp of a fetch made at t, and returns its epoch.
// The caller still owes that the stamp is unspent.
func (es Epochs) CheckFetch(stamp Stamp, fetch Hash, t Time) (*Epoch, error) {
	epoch := es.Number(stamp.Epoch)
	if epoch == nil || !epoch.Accepts(t) {
		return nil, fmt.Errorf("%w: the token's epoch is not current", ErrExpired)
	}
	return epoch, epoch.verifyStamp(stamp, fetch, ForTraffic)
}
