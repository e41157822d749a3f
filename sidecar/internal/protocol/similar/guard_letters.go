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
	if len(r.words) == 0 {
		return
	}
	given, family := invert(r.words)
	words := slices.Concat(withoutTitles(given, len(family)), family)
	if r.looksLikeCompany() {
		words = r.words
	}
	// Any word may come first, which covers a name typed with or without its surname in front.
	const mostTurns = 5
	for turn := range min(len(words), mostTurns) {
		turned := slices.Concat(words[turn:], words[:turn])
		x.addExact(turned, number)
		// Generic words are long, and would leave too little to tell the name by.
		if r.company.kinds() == 0 {
			x.addRespelled(latinOf(turned), number)
		}
	}
	if r.company.kinds() > 1 || r.script == unspaced {
		return
	}
	forms := r.person.pairs()
	if len(r.person.parts) > 2 {
		forms = append(forms, r.person.parts)
	}
	for _, form := range forms {
		for _, parts := range [][]string{form, slices.Concat(form[1:], form[:1])} {
			x.addLetters(parts, number)
			if r.company.kinds() == 0 {
				x.addRespelled(parts, number)
			}
		}
	}
}

func (x *letterIndex) addExact(words []word, number int) {
	if slices.ContainsFunc(words, func(w word) bool { return scriptOf(w.Text) == unspaced }) {
		x.exact.add(ownSpelling(words), number)
	} else {
		x.addLetters(latinOf(words), number)
	}
}

func (x *letterIndex) addLetters(words []string, number int) {
	letters := strings.Join(words, "")
	if len(letters) >= shortestWord || len(words) > 1 {
		x.exact.add(letters, number)
	}
}

func (x *letterIndex) addRespelled(words []string, number int) {
	// A first e would be lost after another word's a, o or u.
	relaxed := strings.TrimPrefix(relax(strings.Join(words, "")), "e")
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
