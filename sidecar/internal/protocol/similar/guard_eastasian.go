package similar

import (
	"cmp"
	"slices"
	"strings"
)

// An eastAsianIndex joins a Chinese, Japanese or Korean name and its romanization, with the surname first or last.
// Such names are short, so only whole words are compared.
type eastAsianIndex struct {
	inOwnScript, romanized index
}

const (
	mostSyllableWords = 4
	mostCharacters    = 10
)

// surnameSpellings are those that the romanization of the character does not give.
var surnameSpellings = map[rune][]string{
	'이': {"lee", "rhee"}, '박': {"park"}, '임': {"lim"}, '노': {"roh"}, '유': {"ryu"}, '류': {"yu"}, '오': {"oh"},
	'안': {"ahn"}, '서': {"suh"}, '나': {"ra"}, '심': {"shim"},
	'曾': {"zeng"}, '单': {"shan"}, '解': {"xie"}, '仇': {"qiu"}, '区': {"ou"}, '查': {"zha"}, '朴': {"piao"},
	'乐': {"yue"}, '翟': {"zhai"}, '沈': {"shen"}, '吕': {"lv", "lyu"},
}

// syllableSounds merges what romanizations choose between: Jeong, Jung and Chung; Taro and Tarou.
var syllableSounds = strings.NewReplacer(
	"woo", "u", "wu", "u", "eo", "u", "eu", "u", "oe", "ui", "o", "u", "ee", "i", "yi", "i",
	"ch", "j", "sh", "s", "g", "k", "b", "p", "d", "t", "r", "l")

func syllableCode(words ...string) hash {
	var sounds []byte
	for _, text := range words {
		sounds = append(sounds, syllableSounds.Replace(text)...)
	}
	return hashOf(string(slices.Compact(sounds)))
}

// characterCodes reads the first character as the surname, in each of its spellings.
func characterCodes(characters []rune, turns int) []hash {
	var codes []hash
	for turn := range turns {
		codes = append(codes, syllableCode(romanize(string(characters[turn:])), romanize(string(characters[:turn]))))
	}
	given := romanize(string(characters[1:]))
	first := cmp.Or(simplifiedLetters()[characters[0]], characters[0])
	for _, surname := range surnameSpellings[first] {
		codes = append(codes, syllableCode(surname, given), syllableCode(given, surname))
	}
	return codes
}

func (x *eastAsianIndex) add(r reading, number int) {
	// The parts lack titles, but also syllables that look like particles.
	for _, parts := range [][]string{r.person.parts, latinOf(r.words)} {
		if r.script != alphabet || len(parts) < 2 || len(parts) > mostSyllableWords || !soundsEastAsian(parts) {
			continue
		}
		for turn := range parts {
			x.romanized.add(syllableCode(slices.Concat(parts[turn:], parts[:turn])...), number)
		}
	}
	characters := unspacedCharacters(r.words)
	if len(characters) > 1 && len(characters) <= mostCharacters {
		for _, code := range characterCodes(characters, len(characters)) {
			x.inOwnScript.add(code, number)
		}
	}
}

func unspacedCharacters(words []word) []rune {
	var characters []rune
	for _, w := range words {
		if scriptOf(w.Text) == unspaced {
			characters = append(characters, []rune(w.Text)...)
		}
	}
	return characters
}

func (x *eastAsianIndex) appendFound(numbers []int, words []word) []int {
	if len(x.inOwnScript.links) > 0 {
		numbers = x.appendRomanized(numbers, words)
	}
	if len(x.romanized.links) == 0 {
		return numbers
	}
	characters := unspacedCharacters(words)
	for start := range characters {
		for end := start + 2; end <= min(start+mostCharacters, len(characters)); end++ {
			for _, code := range characterCodes(characters[start:end], 1) {
				numbers = x.romanized.appendTo(numbers, code)
			}
		}
	}
	return numbers
}

func (x *eastAsianIndex) appendRomanized(numbers []int, words []word) []int {
	const shortestGlued = 6
	for start := range words {
		var run []string
		for _, w := range words[start:min(start+mostSyllableWords, len(words))] {
			if scriptOf(w.Text) != alphabet {
				break
			}
			run = append(run, w.latin)
			if len(run) > 1 || len(w.latin) >= shortestGlued {
				numbers = x.inOwnScript.appendTo(numbers, syllableCode(run...))
			}
		}
	}
	return numbers
}
