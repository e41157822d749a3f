package similar

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// An arabicIndex joins a name in Arabic script and its spellings in alphabets, with the article or without.
// It keeps how each word starts, and so can tell names of very few consonants.
type arabicIndex struct {
	inArabic, inAlphabets arabicNames
}

type arabicNames struct {
	ofOneWord index
	longer    stemIndex
}

func newArabicIndex() *arabicIndex {
	x := &arabicIndex{}
	x.inArabic.longer.stemsOf, x.inAlphabets.longer.stemsOf = arabicStemsOf, arabicStemsOf
	return x
}

func hasArabic(words []word) bool {
	return slices.ContainsFunc(words, func(w word) bool {
		return w.Text != w.latin && strings.ContainsFunc(w.Text, func(r rune) bool { return unicode.Is(unicode.Arabic, r) })
	})
}

// withoutArticles changes the words that it is given.
func withoutArticles(words []word) []word {
	for i, w := range words {
		words[i].latin = withoutArabicArticle(w)
	}
	return words
}

func (x *arabicIndex) add(r reading, words []string, number int) {
	switch {
	case hasArabic(r.words):
		x.inArabic.add(words, number)
	case r.script == alphabet && !r.isPlainlyCompany():
		x.inAlphabets.add(words, number)
		bare := make([]string, len(words))
		for i, text := range words {
			bare[i] = withoutGluedArticle(text)
		}
		if !slices.Equal(bare, words) {
			x.inAlphabets.add(bare, number)
		}
	}
}

func (n *arabicNames) add(words []string, number int) {
	const shortest = 3
	switch {
	case len(words) > 1:
		n.longer.add(words, number)
	case len(arabicCode(words[0])) >= shortest:
		n.ofOneWord.add(hashOf(arabicCode(words[0])), number)
	}
}

func (x *arabicIndex) appendFound(numbers []int, words []word) []int {
	numbers = x.inArabic.appendFound(numbers, words)
	if hasArabic(words) {
		numbers = x.inAlphabets.appendFound(numbers, words)
	}
	return numbers
}

func (n *arabicNames) appendFound(numbers []int, words []word) []int {
	if len(n.ofOneWord.links) > 0 {
		for _, w := range words {
			for _, stem := range arabicStemsOf([]string{withoutArabicArticle(w)}) {
				numbers = n.ofOneWord.appendTo(numbers, stem)
			}
		}
	}
	return n.longer.appendFound(numbers, words)
}

// gluedArticle also knows the article that takes the sound of the next letter, as in Essayed.
var gluedArticle = regexp.MustCompile(`^[ae](?:l(...+)|sh?(s..+)|d(d..+)|n(n..+)|r(r..+)|t(t..+)|z(z..+))$`)

func withoutGluedArticle(text string) string {
	if text[0] != 'a' && text[0] != 'e' {
		return text
	}
	return gluedArticle.ReplaceAllString(text, "$1$2$3$4$5$6$7")
}

func arabicStemsOf(texts []string) []hash {
	stems := make([]hash, 0, len(texts)+2)
	for _, text := range texts {
		stems = append(stems, hashOf(arabicCode(text)))
		bare := withoutGluedArticle(text)
		// The words for and, by and to are written onto a name.
		if len(text) > 3 && strings.IndexByte("wbl", text[0]) >= 0 && (text[0] == 'w' || !isVowel(text[1])) {
			bare = text[1:]
		}
		if bare != text {
			stems = append(stems, hashOf(arabicCode(bare)))
		}
	}
	return stems
}

// arabicClasses also merge the Egyptian g with j.
var arabicClasses = newClasses("bp", "kgS", "-aeiouvwh")

// arabicCode is a word's consonants, after a mark for a first sound that they leave out.
func arabicCode(text string) string {
	var soundRoom, room [32]byte
	sounds := appendSounds(soundRoom[:0], text)
	if len(sounds) == 0 {
		return text
	}
	start := ""
	switch first := sounds[0]; {
	case first == 'h':
		start = "h"
	case first == 'w' || first == 'v':
		start = "w"
	case isVowel(first):
		start = "a"
	}
	return start + string(arabicClasses.reduce(room[:0], sounds))
}
