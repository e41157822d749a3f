package similar

import (
	"regexp"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// A Guard finds the mentions that a never-share list covers. It errs towards
// withholding, and may get stricter without a new Version. It is safe for concurrent use.
type Guard struct {
	// asked and published file each entry under its keys, the match key included.
	asked, published index
	letters          *letterIndex
	words            wordIndex
	stems            stemIndex
	// Names in different scripts are compared by consonants alone, which is too loose for two in alphabets.
	inAlphabets, inOtherScripts stemIndex
	initials                    initialIndex
	eastAsian                   eastAsianIndex
	arabic                      *arabicIndex
	vocabulary                  vocabulary
	doubts                      *doubtIndex
}

// Finding is what a list says of one mention. Entries are positions in the list, in order.
type Finding struct {
	// Covered holds the entries for which the mention must be withheld.
	Covered []int
	// Doubts is empty if the mention is covered.
	Doubts []Doubt
}

var addressInside = regexp.MustCompile(`[^\s<>()\[\],;:"]+@[^\s<>()\[\],;:"]+`)

// NewGuard indexes a never-share list.
func NewGuard(entries []string) *Guard {
	g := &Guard{letters: newLetterIndex(len(entries)), doubts: newDoubtIndex(len(entries))}
	g.arabic, g.vocabulary = newArabicIndex(), vocabulary{newNeedles(len(entries))}
	g.stems.stemsOf, g.inAlphabets.stemsOf, g.inOtherScripts.stemsOf = stemsOf, abjadStemsOf, abjadStemsOf
	for number, entry := range entries {
		g.addEntry(entry, number)
		for _, decoded := range decodings(entry) {
			g.addEntry(decoded, number)
		}
	}
	return g
}

func (g *Guard) addEntry(entry string, number int) {
	whole := read(entry).bothWays()
	g.addKeys(entry, whole, number)
	rest := entry
	for _, address := range addressInside.FindAllString(entry, -1) {
		g.letters.addExact(splitWords(address), number)
		g.doubts.addAddress(address, number)
		rest = strings.Replace(rest, address, " ", 1)
	}
	// Each of "A a.k.a. B" is the same person.
	for rest = mend(rest); rest != ""; {
		var text string
		text, rest = cutAlias(rest)
		for _, view := range slices.Compact([]string{text, inRussianLetters(text)}) {
			r := whole
			if view != entry || len(r.words) == 0 {
				r = readMended(view).bothWays()
				g.addKeys(view, r, number)
			}
			g.addName(view, r, number)
		}
	}
}

func (g *Guard) addKeys(text string, r reading, number int) {
	key := names.Key(text)
	if key != "" {
		g.asked.add(hashOf(key), number)
	}
	for _, key := range r.asked() {
		g.asked.add(hashOf(key), number)
	}
	for _, key := range r.publishedEitherWay() {
		g.published.add(hashOf(key), number)
	}
}

func (g *Guard) addName(text string, r reading, number int) {
	if len(r.words) == 0 {
		return
	}
	g.letters.addExact(splitWords(text), number)
	g.letters.addForms(r, number)
	for _, words := range r.wordSets() {
		g.addWords(words, r.script, number)
		g.arabic.add(r, words, number)
	}
	for _, damaged := range beyondRepair(text) {
		g.letters.addForms(readMended(damaged).bothWays(), number)
	}
	g.initials.add(r, number)
	g.eastAsian.add(r, number)
	g.vocabulary.addWords(r.words, number)
	g.doubts.add(r, number)
}

func (g *Guard) addWords(words []string, written script, number int) {
	if len(words) == 1 {
		// The sound of a few Chinese characters is that of many other words.
		if written != unspaced {
			g.words.addWord(words[0], number)
		}
		return
	}
	g.stems.add(words, number)
	switch {
	case len(abjadClasses.inOrder(words)) < vowelsFrom:
	case written == alphabet:
		g.inAlphabets.add(words, number)
	default:
		g.inOtherScripts.add(words, number)
	}
}

// Check says which entries cover a mention, as it stands in the document, or else which may refer to it.
func (g *Guard) Check(mention string) Finding {
	if len(g.asked.links) == 0 && len(g.letters.exact.whole.links) == 0 {
		return Finding{}
	}
	texts := append(decodings(mention), mention)
	for _, text := range texts {
		texts = append(texts, g.vocabulary.restorations(text)...)
	}
	var covered []int
	readings := make([]reading, len(texts))
	for i, text := range texts {
		readings[i] = read(text).bothWays()
		covered = g.appendCovering(covered, text, readings[i])
	}
	if len(covered) > 0 {
		slices.Sort(covered)
		return Finding{Covered: slices.Compact(covered)}
	}
	var doubts []Doubt
	for i, text := range texts {
		doubts = append(doubts, g.doubts.about(text, readings[i])...)
	}
	slices.SortStableFunc(doubts, func(a, b Doubt) int { return a.Entry - b.Entry })
	return Finding{Doubts: slices.CompactFunc(doubts, func(a, b Doubt) bool { return a.Entry == b.Entry })}
}

func (g *Guard) appendCovering(covered []int, mention string, r reading) []int {
	covered = g.asked.appendTo(covered, hashOf(names.Key(mention)))
	for _, key := range r.publishedEitherWay() {
		covered = g.asked.appendTo(covered, hashOf(key))
	}
	for _, key := range r.asked() {
		covered = g.published.appendTo(covered, hashOf(key))
	}
	for _, text := range views(mention) {
		words := splitWords(text)
		covered = g.letters.appendFound(covered, words)
		covered = g.words.appendFound(covered, words)
		covered = g.stems.appendFound(covered, words)
		covered = g.inOtherScripts.appendFound(covered, words)
		covered = g.initials.appendFound(covered, text)
		covered = g.eastAsian.appendFound(covered, words)
		covered = g.arabic.appendFound(covered, words)
		if scriptOf(text) != alphabet {
			covered = g.inAlphabets.appendFound(covered, words)
		}
	}
	return covered
}
