// Package names turns a mention into its match key: two spellings match when
// their keys are equal. docs/journalists/match-keys.md is the specification.
package names

import (
	"slices"
	"strings"
)

// Version identifies the key function. Members find each other's names only
// under the same function, so any change to a released key needs a new version.
const Version = 1

// MaxLength is the longest name, in bytes, that has a key.
const MaxLength = 1000

// Key returns the match key of a mention, or "" if it is too long or holds no
// letter or digit. A key is valid UTF-8 with no control character or line
// break. Keys are for comparing: Key(Key(x)) may differ from Key(x).
func Key(mention string) string {
	if len(mention) > MaxLength {
		return ""
	}
	if address := emailAddress(mention); address != "" {
		return address
	}
	text := fold(mention)
	var room [12]word
	words := splitWithoutAttachedForms(room[:0], text)
	words = dropEnglishArticle(words)
	words = dropLegalForms(words)
	words = dropFillers(words)
	words = joinUnspaced(words)
	romanize(words, text)
	return arrange(words)
}

// arrange sorts the words whose order is free, and puts the rest after them.
func arrange(words []word) string {
	var freeRoom, fixedRoom [12]string
	free, fixed := freeRoom[:0], fixedRoom[:0]
	for _, w := range words {
		if w.unspaced || isNumber(w.text) {
			fixed = append(fixed, w.text)
		} else {
			free = append(free, w.text)
		}
	}
	slices.Sort(free)
	return strings.Join(append(free, fixed...), " ")
}

// isNumber leaves out Roman numerals from 40 up, which would take in Li and Di.
func isNumber(text string) bool {
	return strings.ContainsAny(text, "0123456789") || strings.Trim(text, "ivx") == ""
}
