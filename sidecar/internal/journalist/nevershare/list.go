// Package nevershare says which mentions a never-share list withholds.
//
// An entry is a line as somebody typed it or a spreadsheet saved it. It may hold several names, a
// name in parts, or a name and a note. Withholding too much is cheap, so every reading is protected.
package nevershare

import (
	"crypto/sha256"
	"encoding/hex"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// Entry is a line of the list.
type Entry = namefile.Entry

// ID is the same for the same text, so that adding a line twice adds it once.
func ID(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:12])
}

// Entries makes an entry of each text.
func Entries(texts []string) []Entry {
	entries := make([]Entry, len(texts))
	for i, text := range texts {
		entries[i].Text = text
	}
	return entries
}

// Protects reports whether a text has any reading at all.
func Protects(text string) bool { return names.Key(text) != "" || len(read(text).readings) > 0 }

// List is safe for concurrent use.
type List struct {
	entries  []Entry
	readings []listed
	guard    *similar.Guard
}

type listed struct {
	reading
	entry int
}

func New(entries []Entry) *List {
	l := &List{entries: entries}
	var texts []string
	for i, entry := range entries {
		for _, r := range readingsOf(entry) {
			l.readings, texts = append(l.readings, listed{r, i}), append(texts, r.text)
		}
	}
	l.guard = similar.NewGuard(texts)
	return l
}

// readingsOf adds those of the entry's other decodings, unless they break it into more pieces, as wrong ones do.
func readingsOf(entry Entry) []reading {
	shown := read(entry.Text)
	known := map[string]bool{}
	for _, r := range shown.readings {
		known[r.text] = true
	}
	for _, text := range entry.Otherwise {
		other := read(text)
		for _, r := range other.readings {
			if !known[r.text] && len(other.parts) <= len(shown.parts) {
				// It is protected, but is not what she sees, so it cannot show that a part was found.
				known[r.text], r.part, r.raisesDoubts = true, noPart, false
				shown.readings = append(shown.readings, r)
			}
		}
	}
	return shown.readings
}

// Concerns is false for a mention that a Pass would neither withhold nor doubt.
func (l *List) Concerns(mention string) bool {
	found := l.guard.Check(mention)
	return len(found.Covered)+len(found.Doubts) > 0
}

// Within reports whether every mention that concerns this list concerns the other too.
func (l *List) Within(other *List) bool {
	known := make(map[string]bool, len(other.readings))
	for _, r := range other.readings {
		known[r.text] = true
	}
	return !slices.ContainsFunc(l.readings, func(r listed) bool { return !known[r.text] })
}

// MaxExamples bounds the spellings, and the doubts, that an Effect lists.
const MaxExamples = 50

// Effect is what one entry did to the mentions that it was shown.
type Effect struct {
	ID        string   `json:"id"`
	Text      string   `json:"text"`
	Removed   int      `json:"removed"`
	Spellings []string `json:"spellings"`
	// Unmatched are those of an entry's parts, other than notes, that removed nothing.
	Unmatched []string `json:"unmatched"`
	Doubts    []Doubt  `json:"doubts"`
}

// Warns reports whether someone on this line may be misspelt, and so not protected.
func (e Effect) Warns() bool { return e.Removed == 0 || len(e.Unmatched) > 0 }

// Doubt is a mention that is not withheld and may be of someone on the list.
type Doubt struct {
	Name   string         `json:"name"`
	Reason similar.Reason `json:"reason"`
}

// Pass applies a List to a run of mentions, and remembers what each entry did.
type Pass struct {
	list    *List
	effects []Effect
	// matched holds an entry's position and its part's.
	matched map[[2]int]bool
	doubts  []similar.Doubt
	doubted []string
}

func (l *List) NewPass() *Pass {
	p := &Pass{list: l, effects: make([]Effect, len(l.entries)), matched: map[[2]int]bool{}}
	for i, entry := range l.entries {
		p.effects[i] = Effect{
			ID: ID(entry.Text), Text: entry.Text, Spellings: []string{}, Unmatched: []string{}, Doubts: []Doubt{},
		}
	}
	return p
}

// Withholds takes a mention as it stands in its document.
func (p *Pass) Withholds(mention string) bool {
	found := p.list.guard.Check(mention)
	for _, doubt := range found.Doubts {
		if p.list.readings[doubt.Entry].raisesDoubts {
			p.doubts, p.doubted = append(p.doubts, doubt), append(p.doubted, mention)
		}
	}
	return p.credit(found, mention, mention)
}

// WithholdsAlias is for another name, or an address, that the source gives for whom a mention names.
func (p *Pass) WithholdsAlias(mention, alias string) bool {
	return p.credit(p.list.guard.Check(mention), mention, alias)
}

// credit counts a removal for each entry that covers the mention.
func (p *Pass) credit(found similar.Finding, mention, removed string) bool {
	last := -1
	for _, position := range found.Covered {
		r := p.list.readings[position]
		if !r.covers(mention) {
			continue
		}
		p.matched[[2]int{r.entry, r.part}] = true
		if r.entry != last {
			last = r.entry
			p.effects[last].count(removed)
		}
	}
	return last >= 0
}

func (e *Effect) count(mention string) {
	if slices.Contains(e.Spellings, mention) {
		return
	}
	e.Removed++
	if len(e.Spellings) < MaxExamples {
		e.Spellings = append(e.Spellings, mention)
	}
}

// Effects ends the pass. Of the doubtful mentions it keeps, and counts, those that are still shared.
func (p *Pass) Effects(shared func(mention string) bool) (effects []Effect, doubts int) {
	counted := map[string]bool{}
	for _, i := range p.likeliestFirst() {
		mention, doubt := p.doubted[i], p.doubts[i]
		effect := &p.effects[p.list.readings[doubt.Entry].entry]
		if !shared(mention) {
			continue
		}
		counted[mention] = true
		known := slices.ContainsFunc(effect.Doubts, func(d Doubt) bool { return d.Name == mention })
		if !known && len(effect.Doubts) < MaxExamples {
			effect.Doubts = append(effect.Doubts, Doubt{mention, doubt.Reason})
		}
	}
	for i := range p.effects {
		if p.effects[i].Removed > 0 {
			p.effects[i].Unmatched = p.unmatched(i)
		}
	}
	return p.effects, len(counted)
}

// likeliestFirst orders the doubts, so that the many who share a surname crowd out no address or initials.
func (p *Pass) likeliestFirst() []int {
	var likely, namesakes []int
	for i, doubt := range p.doubts {
		if doubt.Reason == similar.SurnameAlone && strings.Contains(p.doubted[i], " ") {
			namesakes = append(namesakes, i)
		} else {
			likely = append(likely, i)
		}
	}
	return append(likely, namesakes...)
}

// unmatched finds the names of which no spelling was removed, although their line removed something.
func (p *Pass) unmatched(entry int) []string {
	unmatched, line := []string{}, read(p.effects[entry].Text)
	halves, joined := line.inHalves(), p.matched[[2]int{entry, joinedParts}]
	if halves != "" && !joined {
		unmatched = append(unmatched, halves)
	}
	for i, part := range line.parts {
		isHalf := halves != "" && slices.Contains(line.names[:2], part)
		if !isNote(part) && !isHalf && !p.matched[[2]int{entry, i}] {
			unmatched = append(unmatched, part)
		}
	}
	return unmatched
}
