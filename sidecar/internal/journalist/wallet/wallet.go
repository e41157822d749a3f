// Package wallet fetches a member's tokens, an epoch at a time, and hands each out once.
package wallet

import (
	"math"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type held struct {
	Token wire.Token
	// UsableAt is a boundary common to all, so that spending never follows hard on fetching.
	UsableAt wire.Time
}

// Never is later than any time.
const Never wire.Time = math.MaxInt64

// Ledger accounts for one epoch's tokens.
type Ledger struct {
	Epoch  uint32
	Access *wire.AccessKey
	// UsableAt is the boundary after the access key was fetched.
	UsableAt wire.Time
	// Arriving holds the key back while the issuer is still being asked, again and again, for the first tokens.
	Arriving bool
	// Held and Spent count whole tokens. Lost counts those that turned out to be unusable.
	Held, Spent, Lost wire.Counts
	// Denied counts those of the lost that a server refused or called issued, which it can do to mark her.
	Denied uint32
	// FetchedAt is the latest time that the laptop's clock showed at a fetch.
	FetchedAt wire.Time
	// Made counts one-time keys.
	Made    wire.Counts
	Issuers [wire.MaxIssuers]struct {
		// Accounted counts signatures that were received or written off.
		Accounted wire.Counts
		// Granted is what the issuer last offered.
		Granted  wire.Counts
		Complete bool
	}
}

// Fetched reports whether some issuer has given all that it will.
func (l Ledger) Fetched() bool {
	for _, issuer := range l.Issuers {
		if issuer.Complete {
			return true
		}
	}
	return false
}

// Exhausted reports whether the tokens for a purpose have run out.
func (l Ledger) Exhausted(epoch *wire.Epoch, purpose wire.Purpose) bool {
	// An issuer that grants nothing leaves nothing spent.
	began := l.Spent[purpose]+l.Lost[purpose] > 0 || l.Fetched()
	return began && l.Held[purpose] == 0 && epoch.Params.Quotas[purpose] > 0
}

const (
	tokens  table.Of[held]   = "token"
	ledgers table.Of[Ledger] = "ledger"
)

func shelfKey(epoch uint32, purpose wire.Purpose, rest ...byte) []byte {
	return slices.Concat(table.Key(epoch), []byte{byte(purpose)}, rest)
}

// LedgerOf returns an epoch's ledger, which is empty before the first fetch.
func LedgerOf(tx table.Tx, epoch uint32) Ledger {
	ledger, _ := ledgers.Get(tx, table.Key(epoch))
	return ledger
}

// Ledgers lists them by epoch.
func Ledgers(tx table.Tx) (all []Ledger) {
	ledgers.Each(tx, nil, func(_ []byte, ledger Ledger) { all = append(all, ledger) })
	return all
}

func changeLedger(tx table.Tx, epoch uint32, edit func(*Ledger)) {
	ledger := LedgerOf(tx, epoch)
	ledger.Epoch = epoch
	edit(&ledger)
	ledgers.Put(tx, table.Key(epoch), ledger)
}

// Take removes a token. Its endorsers are drawn first, evenly: a stamp names them, so an issuer that
// had given her more than the others did would otherwise know her posts.
func Take(tx table.Tx, epoch *wire.Epoch, purpose wire.Purpose, now wire.Time) (wire.Token, bool) {
	if LedgerOf(tx, epoch.Epoch).Held[purpose] == 0 {
		return wire.Token{}, false
	}
	choices := rota(epoch, purpose)
	schedule.Secure().Shuffle(len(choices), func(a, b int) { choices[a], choices[b] = choices[b], choices[a] })
	for _, endorsers := range choices {
		key, token := pick(tx, epoch.Epoch, purpose, func(row held) bool {
			return row.UsableAt <= now && endorsersOf(row.Token) == endorsers
		})
		if key != nil {
			spend(tx, epoch.Epoch, purpose, key)
			return token, true
		}
	}
	return wire.Token{}, false
}

// pick chooses at random: in key order, a member's tokens could be told from others', and a
// restored vault would meet all its spent tokens first.
func pick(tx table.Tx, epoch uint32, purpose wire.Purpose, fits func(held) bool) ([]byte, wire.Token) {
	dice := schedule.Secure()
	start := dice.IntN(256)
	for step := range 256 {
		var usable []wire.Token
		var keys [][]byte
		tokens.Each(tx, shelfKey(epoch, purpose, byte(start+step)), func(key []byte, row held) {
			if fits(row) {
				usable, keys = append(usable, row.Token), append(keys, key)
			}
		})
		if len(usable) > 0 {
			chosen := dice.IntN(len(usable))
			return keys[chosen], usable[chosen]
		}
	}
	return nil, wire.Token{}
}

// UsableFrom is when the first token for a purpose can be spent, or Never if there is none.
func UsableFrom(tx table.Tx, epoch uint32, purpose wire.Purpose) wire.Time {
	first := Never
	tokens.Each(tx, shelfKey(epoch, purpose), func(_ []byte, row held) { first = min(first, row.UsableAt) })
	return first
}

func spend(tx table.Tx, epoch uint32, purpose wire.Purpose, key []byte) {
	tokens.Delete(tx, key)
	changeLedger(tx, epoch, func(l *Ledger) { l.Held[purpose]--; l.Spent[purpose]++ })
}

// SeenSpent drops a token that the board shows as spent. Only a restored vault still holds one.
func SeenSpent(tx table.Tx, purpose wire.Purpose, stamp *wire.Stamp) {
	if key := shelfKey(stamp.Epoch, purpose, stamp.Key[:]...); tokens.Has(tx, key) {
		spend(tx, stamp.Epoch, purpose, key)
	}
}

// WriteOff records that a token which was taken bought nothing.
func WriteOff(tx table.Tx, epoch uint32, purpose wire.Purpose) {
	if ledgers.Has(tx, table.Key(epoch)) {
		changeLedger(tx, epoch, func(l *Ledger) { l.Spent[purpose]--; l.Lost[purpose]++ })
	}
}

// Deny records that the hub refused a token.
func Deny(tx table.Tx, epoch uint32) {
	if ledgers.Has(tx, table.Key(epoch)) {
		changeLedger(tx, epoch, func(l *Ledger) { l.Denied++ })
	}
}

// Redate shortens the waits of whatever was fetched while the laptop's clock was ahead.
func Redate(tx table.Tx, now wire.Time, params wire.Params) {
	boundary := NextBoundary(now, params)
	for _, ledger := range Ledgers(tx) {
		if ledger.FetchedAt <= now {
			continue
		}
		changeLedger(tx, ledger.Epoch, func(l *Ledger) { l.FetchedAt, l.UsableAt = now, min(l.UsableAt, boundary) })
		tokens.Each(tx, table.Key(ledger.Epoch), func(key []byte, row held) {
			if row.UsableAt > boundary {
				tokens.Put(tx, key, held{row.Token, boundary})
			}
		})
	}
}

// AskAgain makes the next Refill of an epoch look for extra grants.
func AskAgain(tx table.Tx, epoch uint32) {
	changeLedger(tx, epoch, func(l *Ledger) {
		for i := range l.Issuers {
			l.Issuers[i].Complete = false
		}
	})
}

// ForgetBefore erases the tokens of earlier epochs.
func ForgetBefore(tx table.Tx, epoch uint32) {
	ledgers.Each(tx, nil, func(key []byte, ledger Ledger) {
		if ledger.Epoch < epoch {
			tokens.Clear(tx, key)
			blanks.Clear(tx, key)
			ledgers.Delete(tx, key)
		}
	})
}
