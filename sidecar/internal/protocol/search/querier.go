package search

import (
	"crypto/ed25519"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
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

// Match is what one owner holds.
type Match struct {
	// Documents are the numbers of those that hold every name.
	Documents []uint32
	// PerName counts the documents that hold each name.
	PerName []int
}

// Matcher turns answers to one question into matches, from any goroutine.
type Matcher struct {
	names     [][]int
	unblinder *mspsi.Unblinder
}

func (q Question) Matcher() (Matcher, error) {
	unblinder, err := mspsi.NewUnblinder(q.Terms.Keys, q.Blinds)
	return Matcher{q.Terms.Names, unblinder}, err
}

// Match probes an owner's encoded filter.
func (m Matcher) Match(answer Answer, encoded []byte, documents int) (Match, error) {
	tags, err := filter.Parse(encoded)
	if err != nil {
		return Match{}, err
	}
	pretags, err := m.unblinder.Pretags(answer.Evaluated)
	if err != nil {
		return Match{}, err
	}
	holders := make([][]uint32, len(pretags))
	for slot, pretag := range pretags {
		holders[slot] = mspsi.Holders(tags, documents, mspsi.Owner(answer.Owner), pretag)
	}
	var match Match
	for position, slots := range m.names {
		var holding []uint32
		for _, slot := range slots {
			holding = append(holding, holders[slot]...)
		}
		slices.Sort(holding)
		holding = slices.Compact(holding)
		match.PerName = append(match.PerName, len(holding))
		if position == 0 {
			match.Documents = holding
			continue
		}
		match.Documents = slices.DeleteFunc(match.Documents, func(document uint32) bool {
			_, holds := slices.BinarySearch(holding, document)
			return !holds
		})
	}
	return match, nil
}
