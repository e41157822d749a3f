package names

import (
	"slices"
	"strings"
	"unicode"
)

// Word is a folded word of a name, in Latin letters if it was Cyrillic or Greek.
type Word struct {
	Text        string
	Initials    bool // one letter, or joined from single letters
	BeforeComma bool
	Cyrillic    bool
	LegalForm   bool // the match key leaves it out as one
}

// Words returns the words of a mention in their order, for keys that build on
// the steps of Key. Only attached legal forms are removed, and nothing is respelled.
func Words(mention string) []Word {
	text := fold(mention)
	var room, keptRoom [12]word
	all := splitWithoutAttachedForms(room[:0], text)
	var national map[rune]string
	if !isASCII(text) {
		national = nationalLetters(text)
	}
	words := make([]Word, len(all))
	for i, w := range all {
		all[i].position = i
		initials := w.initials || w.isSingleLetter()
		words[i] = Word{Text: w.text, Initials: initials, BeforeComma: w.beforeComma, LegalForm: true}
		if strings.ContainsFunc(w.text, isGreekOrCyrillic) {
			letters := unmix(w.text)
			words[i].Cyrillic = slices.ContainsFunc(letters, func(r rune) bool { return unicode.Is(unicode.Cyrillic, r) })
			words[i].Text = transliterate(letters, national)
		}
	}
	for _, w := range dropLegalForms(append(keptRoom[:0], all...)) {
		words[w.position].LegalForm = false
	}
	return words
}

// Address returns the e-mail address that a mention consists of, or "".
func Address(mention string) string {
	return emailAddress(mention)
}
