package similar

import "strings"

// A wordIndex finds names of one word among a mention's words. With no second
// word to agree, it allows only one ending, or else a short name would cover every other word.
type wordIndex struct{ index }

var singleEndings = strings.Fields("s a e i o u y ya yu om em ym oi ei oyu eyu ou ogo omu ego emu iem owi ovi ova " +
	"uyu uiu im iego iemu iej ej")

const shortestStem = 3

func (x *wordIndex) addWord(text string, number int) {
	x.add(hashOf(code(text)), number)
	x.add(hashOf(text), number)
	for _, nominative := range []string{"a", "ya", "aya", "o", "e", "i", "y", "ii", "yi", "oi"} {
		stem, found := strings.CutSuffix(text, nominative)
		if found && len(stem) >= shortestStem {
			x.add(hashOf(stem), number)
		}
	}
}

func (x *wordIndex) appendFound(numbers []int, words []word) []int {
	if len(x.links) == 0 {
		return numbers
	}
	for _, w := range words {
		numbers = x.appendTo(numbers, hashOf(code(w.latin)))
		numbers = x.appendTo(numbers, hashOf(w.latin))
		for _, suffix := range singleEndings {
			stem, found := strings.CutSuffix(w.latin, suffix)
			if found && len(stem) >= shortestStem {
				numbers = x.appendTo(numbers, hashOf(stem))
			}
		}
	}
	return numbers
}
