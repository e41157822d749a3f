package wallet

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// blank is a one-time key that still lacks endorsements.
type blank struct {
	Token wire.Token
	// Awaited has a bit for each issuer that is yet to sign.
	Awaited uint8
}

const blanks table.Of[blank] = "blank"

// rota lists every choice of endorsers. Going round it uses each issuer's share evenly,
// and leaves some tokens whole whichever issuers are down.
func rota(epoch *wire.Epoch, purpose wire.Purpose) (choices []uint8) {
	for choice := range uint8(1) << len(epoch.Issuers) {
		if bits.OnesCount8(choice) == epoch.Endorsers(purpose) {
			choices = append(choices, choice)
		}
	}
	return choices
}

func endorsersOf(token wire.Token) (choice uint8) {
	for _, endorsement := range token.Endorsements {
		choice |= 1 << endorsement.Issuer
	}
	return choice
}

// blanksFor returns count blanks that await an issuer, making more as needed.
func blanksFor(tx table.Tx, epoch *wire.Epoch, purpose wire.Purpose, issuer uint8, count int) (keys [][]byte, chosen []blank) {
	consider := func(key []byte, row blank) bool {
		if row.Awaited&(1<<issuer) != 0 {
			keys, chosen = append(keys, key), append(chosen, row)
		}
		return len(keys) < count
	}
	blanks.While(tx, shelfKey(epoch.Epoch, purpose), consider)
	choices := rota(epoch, purpose)
	changeLedger(tx, epoch.Epoch, func(l *Ledger) {
		for ; len(keys) < count; l.Made[purpose]++ {
			row := blank{Token: wire.Token{Seed: mailbox.NewSecret()}, Awaited: choices[int(l.Made[purpose])%len(choices)]}
			key := shelfKey(epoch.Epoch, purpose, table.Key(l.Made[purpose])...)
			blanks.Put(tx, key, row)
			consider(key, row)
		}
	})
	return keys, chosen
}

// endorse adds a signature to a blank, and reports whether that made it a token.
func endorse(tx table.Tx, request pending, i int, endorsement wire.Endorsement, usableAt wire.Time) bool {
	row, found := blanks.Get(tx, request.Blanks[i])
	if !found {
		return false
	}
	row.Awaited &^= 1 << endorsement.Issuer
	row.Token.Endorsements = append(row.Token.Endorsements, endorsement)
	if row.Awaited != 0 {
		blanks.Put(tx, request.Blanks[i], row)
		return false
	}
	slices.SortFunc(row.Token.Endorsements, func(a, b wire.Endorsement) int { return cmp.Compare(a.Issuer, b.Issuer) })
	blanks.Delete(tx, request.Blanks[i])
	tokens.Put(tx, shelfKey(request.Asked.Epoch, request.Asked.Purpose, request.Keys[i][:]...), held{row.Token, usableAt})
	return true
}
