package similar

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// A script says how well a name's romanization tells how others spell it.
type script int

const (
	alphabet script = iota // Latin, Cyrillic and Greek
	distant                // vowels are missing, or foreign sounds are bent to the script
	unspaced               // Chinese, Japanese and Korean, where one sound has many spellings
)

func scriptOf(text string) script {
	found := alphabet
	for _, r := range text {
		if isUnspaced(r) {
			return unspaced
		}
		if r >= 0x530 && romanizedLetters()[r] != "" {
			found = distant
		}
	}
	return found
}

func isUnspaced(r rune) bool {
	return r >= 0x1100 && unicode.In(r, unicode.Han, unicode.Katakana, unicode.Hiragana, unicode.Hangul)
}

// romanize leaves as it is a letter that the table lacks.
func romanize(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= 0x530 }) {
		return text
	}
	table := romanizedLetters()
	latin := make([]byte, 0, 2*len(text))
	for _, r := range withHangulLetters(text) {
		spelled, known := table[r]
		if !known {
			latin = utf8.AppendRune(latin, r)
			continue
		}
		if replacesInherentVowel(r, spelled) && len(latin) > 0 && latin[len(latin)-1] == 'a' {
			latin = latin[:len(latin)-1]
		}
		latin = append(latin, spelled...)
	}
	return string(latin)
}

func withHangulLetters(text string) []rune {
	letters := make([]rune, 0, len(text))
	for _, r := range text {
		if 0xac00 <= r && r <= 0xd7a3 {
			letters = append(letters, []rune(norm.NFD.String(string(r)))...)
		} else {
			letters = append(letters, r)
		}
	}
	return letters
}

// replacesInherentVowel is true of the Indic vowel signs and viramas.
func replacesInherentVowel(r rune, spelled string) bool {
	return 0x900 <= r && r <= 0xdff && unicode.IsMark(r) && (spelled == "" || isVowel(spelled[0]))
}

// ownSpelling writes an unspaced name in simplified characters and katakana.
func ownSpelling(words []word) string {
	const hiraganaToKatakana = 'ァ' - 'ぁ'
	var text strings.Builder
	for _, w := range words {
		for _, r := range w.Text {
			simple, known := simplifiedLetters()[r]
			switch {
			case known:
				r = simple
			case 'ぁ' <= r && r <= 'ゖ':
				r += hiraganaToKatakana
			case r == 'ー':
				continue
			}
			text.WriteRune(r)
		}
	}
	return text.String()
}
