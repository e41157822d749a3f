package search

import (
	"crypto/ed25519"
	"encoding/binary"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// An answer is the owner's identity, her filter's hash, the evaluated elements, an epoch and her signature.
const (
	recoveryAt  = 32
	filterAt    = recoveryAt + 32
	elementsAt  = filterAt + 32
	epochAt     = elementsAt + len(mspsi.Elements{})
	signatureAt = epochAt + 4
)

// Owner answers queries from one publication.
type Owner struct {
	Signing  ed25519.PrivateKey
	Identity wire.Identity
	Secret   mspsi.Secret
	Filter   wire.Hash
	Epoch    *wire.Epoch
}

// Reply answers a verified query. The prekey must be stored before the reply is sent.
func (o Owner) Reply(id wire.Hash, query wire.Query) (wire.Reply, mailbox.Prekey, error) {
	evaluated, err := mspsi.Evaluate(o.Secret, query.Elements)
	if err != nil {
		return wire.Reply{}, mailbox.Prekey{}, err
	}
	answer := slices.Concat(o.Identity.Key[:], o.Identity.Recovery[:], o.Filter[:], evaluated[:])
	answer = binary.BigEndian.AppendUint32(answer, o.Epoch.Epoch)
	sealed, prekey, err := mailbox.SealReply(id, query, func(transcript wire.Hash) []byte {
		return append(answer, ed25519.Sign(o.Signing, o.Epoch.Bind("reply", transcript[:], answer))...)
	})
	return wire.Reply{Query: id, Sealed: sealed}, prekey, err
}
