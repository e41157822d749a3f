package search

import (
	"crypto/ed25519"
	"encoding/binary"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Question is a search as its querier keeps it.
type Question struct {
	Terms  Terms
	Blinds mspsi.Blinds
}

// Ask blinds the terms. The entry has no stamp yet.
func Ask(terms Terms) (Question, mailbox.QuerySecrets, wire.Entry, error) {
	blinds, blinded, err := mspsi.Blind(terms.Keys)
	secrets := mailbox.NewQuerySecrets()
	entry := wire.Entry{Kind: wire.KindQuery, Body: wire.Encode(secrets.Opener().Query(blinded))}
	return Question{terms, blinds}, secrets, entry, err
}

// Answer is an opened reply whose signature holds.
type Answer struct {
	Owner     wire.Nym
	Filter    wire.Hash
	Evaluated mspsi.Elements
	Opening   mailbox.Opening
}

// OpenReply decrypts a reply to the query with that ID, and checks who made it.
func OpenReply(opener mailbox.ReplyOpener, id wire.Hash, sealed []byte, epochs wire.Epochs) (Answer, error) {
	plain, transcript, opening, err := opener.Open(id, sealed)
	if err != nil {
		return Answer{}, err
	}
	owner := wire.Identity{Key: wire.PublicKey(plain[:recoveryAt]), Recovery: wire.Hash(plain[recoveryAt:filterAt])}
	epoch := epochs.Number(binary.BigEndian.Uint32(plain[epochAt:]))
	if epoch == nil || !ed25519.Verify(owner.Key[:], epoch.Bind("reply", transcript[:], plain[:signatureAt]), plain[signatureAt:]) {
		return Answer{}, fmt.Errorf("%w: the reply is not signed by its pseudonym", wire.ErrForged)
	}
	return Answer{owner.Nym(), wire.Hash(plain[filterAt:elementsAt]), mspsi.Elements(plain[elementsAt:epochAt]), opening}, nil
}
