//go:build faults

package faults

import (
	"crypto/sha256"
	"fmt"
	"hash"
	"maps"
	"net/http"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// use is the first time that something which must be used once was seen on the wire.
type use struct {
	content  wire.Hash
	by       *person
	restores int
	// accepted is set once the hub has taken it, to the number of hub restores before then, plus one.
	accepted int
}

type spending struct {
	by      *person
	epoch   uint32
	purpose wire.Purpose
}

// wireLog is what passed between members and servers.
type wireLog struct {
	digest    hash.Hash
	tokens    map[wire.PublicKey]*use
	addresses map[wire.Address]*use
	nonces    map[string]wire.Hash
	// offered and accepted count distinct tokens.
	offered, accepted map[spending]uint32
	announced         map[*virtualnet.Member]bool
	posted            map[wire.Hash]time.Time
	// answers lists, for each query and owner, the publications that her replies were made from.
	answers map[wire.Hash]map[*person][]answer
	// unsettled holds the queries of each owner's last batch, until it is seen to have left her outbox.
	unsettled map[*person]map[wire.Hash]wire.Hash
}

type answer struct {
	filter   wire.Hash
	restores int
}

func newWireLog() wireLog {
	return wireLog{
		digest: sha256.New(), tokens: map[wire.PublicKey]*use{}, addresses: map[wire.Address]*use{}, nonces: map[string]wire.Hash{},
		offered: map[spending]uint32{}, accepted: map[spending]uint32{}, announced: map[*virtualnet.Member]bool{},
		posted: map[wire.Hash]time.Time{}, answers: map[wire.Hash]map[*person][]answer{},
		unsettled: map[*person]map[wire.Hash]wire.Hash{},
	}
}

// carry loses some requests before the server acts, and some answers after.
func (s *storm) carry(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
	response := lost
	if s.dice.Float64() >= s.loss {
		response = forward(request)
	}
	fmt.Fprintln(s.log.digest, request.From.Name, request.At.UnixNano(), request.Route, len(request.Body), response.Status)
	s.log.digest.Write(request.Body)
	s.log.digest.Write(response.Body)
	if response.Status == http.StatusInternalServerError {
		s.fail("%s failed: %s", request.Route, response.Body)
	}
	sender := s.people[slices.Index(s.Members, request.From)]
	s.noteSettled(sender)
	if entry, posts := request.Entry(); posts {
		s.watch(sender, entry, response.Status == http.StatusNoContent)
	}
	if s.dice.Float64() < s.loss {
		return lost
	}
	return response
}

// once holds a token or an address to one content. Only a vault restored since its first use may
// offer it again, and then the hub refuses it, unless the hub has lost the first use too.
func (s *storm) once(what string, first *use, p *person, content wire.Hash, accepted bool) (newlyAccepted bool) {
	if first.content != content {
		if first.by != p || first.restores == p.restores {
			s.fail("%s used one %s for two things", p.Name, what)
		}
		if accepted && first.accepted > len(s.hubRestores) {
			s.fail("the hub took one %s for two things", what)
		}
		if accepted && first.accepted > 0 {
			// Members who saw the first use refuse the second. If it is a record, the weekly one mends it.
			p.upsets = append(p.upsets, s.Now(), s.Now().Add(virtualnet.Week))
		}
		s.happened[what+" offered again after a restore"]++
		first.content, first.restores = content, p.restores
	}
	newlyAccepted = accepted && first.accepted == 0
	if accepted {
		first.accepted = len(s.hubRestores) + 1
	}
	return newlyAccepted
}

// fresh holds a nonce or a one-time key to one content, whatever has been restored.
func (s *storm) fresh(value []byte, content wire.Hash) (isNew bool) {
	first, seen := s.log.nonces[string(value)]
	if seen && first != content {
		s.fail("a nonce or a one-time key was used twice")
	}
	s.log.nonces[string(value)] = content
	return !seen
}

func (s *storm) watch(p *person, entry wire.Entry, accepted bool) {
	const nonceSize, keySize, kemCiphertextSize = 24, 32, 1088
	id := entry.ID()
	if stamp := entry.Stamp; stamp != nil {
		purpose, _ := s.params.Price(entry.Kind)
		account := spending{p, stamp.Epoch, purpose}
		if s.log.tokens[stamp.Key] == nil {
			s.log.tokens[stamp.Key] = &use{content: id, by: p, restores: p.restores}
			s.log.offered[account]++
		}
		if s.once("token", s.log.tokens[stamp.Key], p, id, accepted) {
			s.log.accepted[account]++
		}
	}
	switch entry.Kind {
	case wire.KindRecord:
		s.log.announced[p.Member] = s.log.announced[p.Member] || accepted
	case wire.KindQuery:
		s.fresh(Must(wire.Decode[wire.Query](entry.Body)).KEMKey, id)
		if accepted && s.log.posted[id].IsZero() {
			s.log.posted[id] = s.Now()
		}
	case wire.KindSlot, wire.KindMailbox:
		slot := Must(wire.Decode[wire.Slot](entry.Body))
		if s.log.addresses[slot.Address] == nil {
			s.log.addresses[slot.Address] = &use{content: id, by: p, restores: p.restores}
		}
		s.once("address", s.log.addresses[slot.Address], p, id, accepted)
		s.fresh(slot.Sealed[:nonceSize], id)
	case wire.KindReplies:
		for _, reply := range Must(wire.Decode[[]wire.Reply](entry.Body)) {
			s.fresh(reply.Sealed[keySize+kemCiphertextSize:][:nonceSize], id)
			if s.fresh(reply.Sealed[:keySize], id) {
				s.noteAnswer(p, reply.Query)
			}
		}
	}
}

// noteAnswer relies on a sealed reply never outliving its publication, and so checks that too.
func (s *storm) noteAnswer(p *person, query wire.Hash) {
	if s.log.answers[query] == nil {
		s.log.answers[query] = map[*person][]answer{}
	}
	earlier := s.log.answers[query][p]
	current := Must(p.Publication()).Filter
	// A batch that a new publication discarded before the hub confirmed it is made again from that one.
	from, unconfirmed := s.log.unsettled[p][query]
	if len(earlier) > 0 && earlier[len(earlier)-1].restores == p.restores && (!unconfirmed || from == current) {
		s.fail("%s answered one search twice", p.Name)
	}
	s.log.answers[query][p] = append(earlier, answer{current, p.restores})
	if s.log.unsettled[p] == nil {
		s.log.unsettled[p] = map[wire.Hash]wire.Hash{}
	}
	s.log.unsettled[p][query] = current
}

// noteSettled sees a batch leave the outbox while its publication is still the current one.
func (s *storm) noteSettled(p *person) {
	if len(s.log.unsettled[p]) == 0 {
		return
	}
	var waiting bool
	err := table.View(p, func(tx table.Tx) { waiting = table.Of[struct{}]("outbox").Has(tx, []byte("replies")) })
	if own, ownErr := p.Publication(); err == nil && ownErr == nil && !waiting {
		maps.DeleteFunc(s.log.unsettled[p], func(_, from wire.Hash) bool { return from == own.Filter })
	}
}

// checkTokens holds the ledger to the vault's contents, the issuer's count and the wire.
func (s *storm) checkTokens(p *person, issued wire.Counts) {
	ledger := Must(p.Tokens())
	if epoch := s.Epochs.At(wire.TimeOf(s.Now())); ledger.Epoch != epoch.Epoch {
		return
	}
	var held, boxed wire.Counts
	Check(s.T, table.View(p, func(tx table.Tx) {
		for _, key := range table.Of[struct{}]("token").Keys(tx, table.Key(ledger.Epoch)) {
			held[key[len(table.Key(ledger.Epoch))]]++
		}
		table.Of[struct{ Post wire.Post }]("outbox").Each(tx, nil, func(_ []byte, item struct{ Post wire.Post }) {
			if entry := item.Post.Entry; entry.Stamp != nil && entry.Stamp.Epoch == ledger.Epoch {
				purpose, _ := s.params.Price(entry.Kind)
				boxed[purpose]++
			}
		})
	}))
	for purpose := range wire.Purpose(wire.Purposes) {
		account, used := spending{p, ledger.Epoch, purpose}, ledger.Spent[purpose]+ledger.Lost[purpose]
		total, fault := ledger.Held[purpose]+used, ""
		switch {
		case held[purpose] != ledger.Held[purpose]:
			fault = "it differs from the tokens in the vault"
		case total > issued[purpose] || (ledger.Fetched() && p.restores == 0 && total != issued[purpose]):
			fault = "it differs from the issuer's count"
		case p.restores == 0 && s.log.offered[account] > used:
			fault = "more tokens were offered than it knows of"
		case p.restores == 0 && ledger.Spent[purpose] > s.log.accepted[account]+boxed[purpose]:
			fault = "a token that bought nothing counts as spent"
		}
		if fault != "" {
			s.fail("%s's ledger of %s tokens is wrong: %s. It is %+v, with %v issued", p.Name, purpose, fault, ledger, issued)
		}
	}
}

// checkStore bounds each table by what happened recently, not by what happened ever.
func (s *storm) checkStore(p *person) {
	if count(p.down, s.Now(), 4*virtualnet.Day)+count(s.hubDown, s.Now(), 4*virtualnet.Day)+count(p.upsets, s.Now(), 4*virtualnet.Day) > 0 {
		return
	}
	searchesIn := func(days time.Duration) int {
		return count(slices.Collect(maps.Values(s.log.posted)), s.Now(), days*virtualnet.Day)
	}
	collections := len(s.people)
	for _, other := range s.people {
		collections += count(other.upsets, s.Now(), 45*virtualnet.Day)
	}
	// Publishing may discard a batch that the hub took, so its prekeys stay beside the new ones.
	answeredAgain := 0
	for _, at := range p.upsets {
		if s.Now().Sub(at) <= 45*virtualnet.Day {
			answeredAgain += count(slices.Collect(maps.Values(s.log.posted)), at, 10*virtualnet.Day)
		}
	}
	rows := rowCounts(p.rows)
	rows["filter on the shelf"] = len(p.shelved)
	for name, limit := range map[string]int{
		"manifest": 5, "ledger": 3, "token-request": 1, "peer": len(s.people), "outbox": 16,
		"query": searchesIn(30), "seen-query": searchesIn(60), "prekey": searchesIn(60) + answeredAgain,
		"collection": collections, "filter on the shelf": collections, "heard-cover-key": 12 * len(s.people),
	} {
		if rows[name] > limit {
			s.fail("%s holds %d of %q, and %d would do", p.Name, rows[name], name, limit)
		}
	}
}

// count counts the times within a span before end.
func count(times []time.Time, end time.Time, span time.Duration) (n int) {
	for _, at := range times {
		if !at.After(end) && !at.Before(end.Add(-span)) {
			n++
		}
	}
	return n
}
