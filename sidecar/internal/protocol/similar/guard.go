package similar

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// A Guard finds the mentions that a never-share list covers. It errs towards
// withholding, and may get stricter without a new Version. It is safe for concurrent use.
type Guard struct {
	// asked and published file each entry under its keys, the match key included.
	asked, published index
	letters          *letterIndex
	stems            stemIndex
	// Names in different scripts are compared by consonants alone, which is too loose for two in alphabets.
	inAlphabets, inOtherScripts stemIndex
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
	g.stems.stemsOf, g.inAlphabets.stemsOf, g.inOtherScripts.stemsOf = stemsOf, abjadStemsOf, abjadStemsOf
	for number, entry := range entries {
		g.addKeys(entry, read(entry).bothWays(), number)
		if strings.Contains(entry, "@") {
			for _, address := range addressInside.FindAllString(entry, -1) {
				words := splitWords(address)
				g.letters.add(words, number)
				g.doubts.addAddress(address, number)
			}
			entry = addressInside.ReplaceAllString(entry, " ")
		}
		// Each of "A a.k.a. B" is the same person.
		for rest := mend(entry); rest != ""; {
			var text string
			text, rest = cutAlias(rest)
			g.addName(text, number)
		}
	}
	return g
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

func (g *Guard) addName(text string, number int) {
	r := readMended(text).bothWays()
	if len(r.words) == 0 {
		return
	}
	g.addKeys(text, r, number)
	g.letters.add(splitWords(text), number)
	g.letters.addForms(r, number)
	g.stems.addForms(r, number)
	switch {
	case len(abjadClasses.inOrder(latinOf(r.words))) < vowelsFrom:
	case r.script == alphabet:
		g.inAlphabets.addForms(r, number)
	default:
		g.inOtherScripts.addForms(r, number)
	}
	g.doubts.add(r, number)
}

// Check says which entries cover a mention, as it stands in the document, or else which may refer to it.
func (g *Guard) Check(mention string) Finding {
	if len(g.asked.links) == 0 && len(g.letters.exact.whole.links) == 0 {
		return Finding{}
	}
	r := read(mention).bothWays()
	covered := g.asked.appendTo(nil, hashOf(names.Key(mention)))
	for _, key := range r.publishedEitherWay() {
		covered = g.asked.appendTo(covered, hashOf(key))
	}
	for _, key := range r.asked() {
		covered = g.published.appendTo(covered, hashOf(key))
	}
	for _, text := range views(mention) {
		words := splitWords(text)
		covered = g.letters.appendFound(covered, words)
		covered = g.stems.appendFound(covered, words)
		covered = g.inOtherScripts.appendFound(covered, words)
		if scriptOf(text) != alphabet {
			covered = g.inAlphabets.appendFound(covered, words)
		}
	}
	if len(covered) == 0 {
		return Finding{Doubts: g.doubts.about(mention, r)}
	}
	slices.Sort(covered)
	return Finding{Covered: slices.Compact(covered)}
}

// views are the ways to part a mention into words. The mention itself is one, in case mending harms it.
func views(mention string) []string {
	mended := mend(mention)
	return slices.Compact([]string{mention, mended, partEverywhere(mended)})
}

// partEverywhere parts words before each capital that starts one, at apostrophes, and around digits.
func partEverywhere(text string) string {
	letters := []rune(text)
	parted := make([]rune, 0, len(letters)+4)
	for i, r := range letters {
		if i > 0 && startsWord(letters[i-1], r, letters[min(i+1, len(letters)-1)]) {
			parted = append(parted, ' ')
		}
		parted = append(parted, r)
	}
	if len(parted) == len(letters) {
		return text
	}
	return string(parted)
}

func startsWord(previous, r, next rune) bool {
	switch {
	case unicode.IsDigit(r):
		return unicode.IsLetter(previous)
	case unicode.IsUpper(r) && unicode.IsLetter(previous):
		return unicode.IsLower(previous) || unicode.IsLower(next)
	}
	return unicode.IsLetter(r) && (unicode.IsDigit(previous) || previous == '\'' || previous == '’')
}
