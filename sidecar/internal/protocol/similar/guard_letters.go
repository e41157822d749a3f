package similar

import (
	"slices"
	"strings"
)

// A letterIndex finds a name among a mention's letters, wherever its words begin and end.
// The less of the spelling a form keeps, the longer it must be.
type letterIndex struct {
	exact, relaxed, consonants *needles
}

const (
	shortestWord       = 5
	shortestRelaxed    = 7
	shortestConsonants = 9
)

func newLetterIndex(entries int) *letterIndex {
	return &letterIndex{newNeedles(entries), newNeedles(entries), newNeedles(entries)}
}

func (x *letterIndex) addForms(r reading, number int) {
	x.add(r.words, number)
	given, family := invert(r.words)
	given = withoutTitles(given, len(family))
	words := slices.Concat(given, family)
	for turn := range min(len(words), 6) {
		x.add(slices.Concat(words[turn:], words[:turn]), number)
	}
	if r.isPlainlyCompany() {
		return
	}
	x.addLatin(r.person.parts, number)
	for _, pair := range r.person.pairs() {
		x.addLatin(pair, number)
		x.addLatin([]string{pair[1], pair[0]}, number)
	}
}

func (x *letterIndex) add(words []word, number int) {
	if !slices.ContainsFunc(words, func(w word) bool { return scriptOf(w.Text) == unspaced }) {
		x.addLatin(latinOf(words), number)
		return
	}
	// Two characters make a name, and its sound is too short to tell it from others.
	x.exact.add(ownSpelling(words), number)
	if len(strings.Join(latinOf(words), "")) >= shortestRelaxed {
		x.addLatin(latinOf(words), number)
	}
}

func (x *letterIndex) addLatin(words []string, number int) {
	letters := strings.Join(words, "")
	if len(letters) >= shortestWord || len(words) > 1 {
		x.exact.add(letters, number)
	}
	// A first e would be lost after another word's a, o or u.
	relaxed := strings.TrimPrefix(relax(letters), "e")
	if len(relaxed) >= shortestRelaxed {
		x.relaxed.add(relaxed, number)
	}
	skeleton := consonantsOf(words)
	if len(skeleton) >= shortestConsonants {
		x.consonants.add(skeleton, number)
	}
}

func (x *letterIndex) appendFound(numbers []int, words []word) []int {
	latin := latinOf(words)
	letters := strings.Join(latin, "")
	numbers = x.exact.appendFound(numbers, letters)
	if strings.ContainsAny(letters, digits) {
		letters = withoutDigits(letters)
		numbers = x.exact.appendFound(numbers, letters)
	}
	if slices.ContainsFunc(words, func(w word) bool { return w.Text != w.latin }) {
		numbers = x.exact.appendFound(numbers, ownSpelling(words))
	}
	numbers = x.relaxed.appendFound(numbers, relax(letters))
	return x.consonants.appendFound(numbers, consonantsOf(latin))
}

const digits = "0123456789"

func withoutDigits(text string) string {
	return strings.Map(func(r rune) rune {
		if '0' <= r && r <= '9' {
			return -1
		}
		return r
	}, text)
}

// relax merges doubled letters, ue and u, and the letters that romanizations choose between.
func relax(letters string) string {
	relaxed := make([]byte, 0, len(letters))
	previous := byte(0)
	for _, letter := range []byte(letters) {
		switch letter {
		case 'y', 'j':
			letter = 'i'
		case 'w':
			letter = 'v'
		}
		umlaut := letter == 'e' && (previous == 'a' || previous == 'o' || previous == 'u')
		if !umlaut && (letter != previous || letter < 'a') {
			relaxed, previous = append(relaxed, letter), letter
		}
	}
	return string(relaxed)
}

func consonantsOf(words []string) string {
	var soundRoom, room [64]byte
	return string(skeletonClasses.reduce(room[:0], soundsOf(soundRoom[:0], words)))
}
