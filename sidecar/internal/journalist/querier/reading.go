package querier

import (
	"bytes"
	"encoding/hex"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/alias"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// outlook is what stored answers are judged against.
type outlook struct {
	roster crossing.Roster
	own    wire.Nym
	params wire.Params
	now    wire.Time
}

func (q *Querier) outlook() outlook {
	return outlook{q.View().Roster, q.View().Nym, q.Params(), q.Now()}
}

// reading is a search with all that its descriptions need, read once.
type reading struct {
	outlook
	key          []byte
	row, latest  storedSearch
	state        string
	answers      []answer
	knowsMisses  bool
	writableTill map[string]wire.Time
}

type answer struct {
	result
	owner  wire.Nym
	unseen nameSet
}

func (o outlook) read(tx table.Tx, key []byte) reading {
	r := reading{outlook: o, key: key, writableTill: map[string]wire.Time{}}
	r.row, _ = searches.Get(tx, key)
	for _, round := range rounds(key, r.row) {
		r.latest, _ = searches.Get(tx, round)
		if r.latest.PostedAt != 0 {
			r.writableTill[string(round)] = r.latest.PostedAt.Add(crossing.OpeningLife(o.params))
		}
	}
	r.state = roundState(tx, lastRound(key, r.row), r.latest)

	news := map[wire.Nym]nameSet{}
	unseen.Each(tx, key, func(at []byte, row finding) { news[wire.Nym(at[searchKeySize:])] = row.Names })
	results.Each(tx, key, func(at []byte, found result) {
		owner := wire.Nym(at[searchKeySize:])
		r.answers = append(r.answers, answer{found, owner, news[owner]})
	})
	packed, settled := misses.Get(tx, key)
	r.answers = slices.Grow(r.answers, len(packed))
	for _, old := range packed {
		r.answers = append(r.answers, answer{result: old.result(), owner: old.Owner})
	}
	// Early versions kept no misses of a finished search.
	r.knowsMisses = settled || !r.latest.Finished
	return r
}

// hits are the answers that hold a name, counted from 1, or with 0 any name.
func (r reading) hits(name int) (hits []answer) {
	for _, given := range r.answers {
		if !given.holdsAny() || r.roster.Peers[given.owner].Revoked {
			continue
		}
		given.result = given.about(name)
		if given.holdsAny() {
			hits = append(hits, given)
		}
	}
	return hits
}

func (r reading) isOutdated(given answer) bool {
	peer, current := r.roster.Peers[given.owner]
	return current && given.Filter != wire.Hash{} && given.Filter != peer.Publication.Filter
}

func (r reading) isOfLatestRound(given answer) bool {
	return bytes.Equal(given.roundIn(r.key), lastRound(r.key, r.row))
}

func (r reading) canStart(found result) bool {
	return found.Opening != nil && r.now < r.writableTill[string(found.roundIn(r.key))]
}

func (r reading) lacksSimilar(name int) bool { return slices.Contains(r.row.NoSimilar, name-1) }

// Standing is who holds something, and what can be done with her answer.
type Standing struct {
	Nym   string `json:"nym"`
	Alias string `json:"alias"`
	// NamesOnly means that the counts are coarse, and that no document is known.
	NamesOnly bool `json:"namesOnly"`
	// Spellings are those that her answer covers.
	Spellings    string `json:"spellings"`
	Outdated     bool   `json:"outdated"`
	New          bool   `json:"new"`
	CanWrite     bool   `json:"canWrite"`
	Attachable   int    `json:"attachable"`
	Conversation string `json:"conversation,omitempty"`
}

// The spellings that a search asks for, or that an answer covers.
const (
	SpellingsExact        = "exact"
	SpellingsSimilar      = "similar"
	SpellingsOtherVersion = "other_version"
)

func spellingsAsked(similar bool) string {
	if similar {
		return SpellingsSimilar
	}
	return SpellingsExact
}

func (r reading) standing(given answer, name int) Standing {
	standing := Standing{
		Nym: given.owner.String(), Alias: alias.Of(given.owner), NamesOnly: given.NamesOnly,
		Spellings: spellingsAsked(r.row.Similar && given.Spellings == search.SimilarToo),
		Outdated:  r.isOutdated(given), New: given.unseen.has(name),
		CanWrite:   given.Conversation != nil || r.canStart(given.result),
		Attachable: len(given.Numbers), Conversation: hex.EncodeToString(given.Conversation),
	}
	if r.row.Similar && given.Spellings == search.OtherVersion {
		standing.Spellings = SpellingsOtherVersion
	}
	return standing
}
