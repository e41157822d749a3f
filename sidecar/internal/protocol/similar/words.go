package similar

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

type word struct {
	names.Word
	// latin is Text in Latin letters, as far as its script has a romanization.
	latin string
}

// A script says how well a name's romanization tells how others spell it.
type script int

const (
	alphabet script = iota // Latin, Cyrillic and Greek
	distant                // vowels are missing, or foreign sounds are bent to the script
	unspaced               // Chinese, Japanese and Korean, where one sound has many spellings
)

// A name is a mention, cleaned and split into words.
type name struct {
	words   []word
	script  script
	hadForm bool
}

func read(mention string) name {
	if len(mention) > names.MaxLength || names.Address(mention) != "" {
		return name{}
	}
	text, _ := cutAlias(mend(mention))
	return readMended(text)
}

func readMended(text string) name {
	var n name
	all := splitWords(withoutAsides(text))
	for _, w := range all {
		n.script = max(n.script, scriptOf(w.Text))
	}
	n.words, n.hadForm = withoutLegalForms(all)
	return n
}

func splitWords(text string) []word {
	folded := names.Words(text)
	words := make([]word, 0, len(folded))
	for _, w := range folded {
		const mostInitials = 3
		latin := romanize(w.Text)
		w.Initials = w.Initials && utf8.RuneCountInString(w.Text) <= mostInitials
		if latin != "" {
			words = append(words, word{Word: w, latin: latin})
		}
	}
	return words
}

func withoutLegalForms(words []word) (kept []word, found bool) {
	markSpelledForms(words)
	kept = words[:0]
	for _, w := range words {
		if w.LegalForm {
			found = true
			continue
		}
		bare := withoutGluedForm(w.latin)
		if bare != w.latin {
			w.Text, w.latin, found = bare, bare, true
		}
		kept = append(kept, w)
	}
	return kept, found
}

// markSpelledForms finds the long Slavic legal forms in any romanization and case, as runs of their words.
func markSpelledForms(words []word) {
	const shortest = 7
	if len(words) < 3 {
		return
	}
	previous := -1
	for i, w := range words {
		if previous >= 0 && (w.latin == "s" || w.latin == "z") {
			continue
		}
		if len(w.latin) < shortest || !spelledForms[looseCode(w.latin)] {
			previous = -1
			continue
		}
		for j := previous; previous >= 0 && j <= i; j++ {
			words[j].LegalForm = true
		}
		previous = i
	}
}

func withoutGluedForm(text string) string {
	const shortestRest = 4
	for _, form := range gluedForms {
		if len(text) < len(form)+shortestRest {
			continue
		}
		if strings.HasPrefix(form, "corp") || !strings.HasPrefix(text, form) {
			text = strings.TrimSuffix(text, form)
		} else {
			text = text[len(form):]
		}
	}
	return text
}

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

// isNumber leaves out a first word such as Xi, and single letters, which may be initials.
func isNumber(w word, position int) bool {
	return strings.ContainsAny(w.latin, "0123456789") ||
		position > 0 && !w.Initials && w.Text == w.latin && strings.Trim(w.latin, "ivx") == ""
}

// withoutWords returns the words that are not to be dropped, or all if fewer than least would be left.
func withoutWords(words []word, least int, dropped func(word) bool) []word {
	if !slices.ContainsFunc(words, dropped) {
		return words
	}
	kept := slices.DeleteFunc(slices.Clone(words), dropped)
	if len(kept) < least {
		return words
	}
	return kept
}

func latinOf(words []word) []string {
	texts := make([]string, len(words))
	for i, w := range words {
		texts[i] = w.latin
	}
	return texts
}
