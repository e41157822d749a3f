package names

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

type word struct {
	text        string
	unspaced    bool // in a script whose names are written with or without spaces
	initials    bool // joined from single letters
	beforeComma bool
	tight       bool // only a full stop or slash parts it from the word before
	position    int  // set by Words alone
}

type class int

const (
	separator class = iota
	spacedLetter
	unspacedLetter
	mark
)

func classOf(r rune) class {
	switch {
	case 'a' <= r && r <= 'z', '0' <= r && r <= '9':
		return spacedLetter
	case r < utf8.RuneSelf:
		return separator
	case unicode.IsLetter(r) || unicode.IsNumber(r):
		if r >= 0x1100 && (r == 'ー' || r == '〆' ||
			unicode.In(r, unicode.Han, unicode.Katakana, unicode.Hiragana, unicode.Hangul, unicode.Bopomofo)) {
			return unspacedLetter
		}
		return spacedLetter
	case unicode.IsMark(r):
		return mark
	}
	return separator
}

// split appends the words of folded text to an empty slice.
func split(words []word, text string) []word {
	if !isASCII(text) {
		text = dropInnerPunctuation(text)
	}
	current, start, previousEnd := separator, 0, 0
	finish := func(end int) {
		if current == separator {
			return
		}
		gap := text[previousEnd:start]
		w := word{text: text[start:end], unspaced: current == unspacedLetter, tight: gap == "." || gap == "/"}
		words, previousEnd = appendWord(words, w), end
	}
	for i, r := range text {
		next := classOf(r)
		if next == mark {
			continue
		}
		if next != current {
			finish(i)
			current, start = next, i
		}
		if r == '&' {
			words = append(words, word{text: "and"})
		} else if r == ',' && len(words) > 0 {
			words[len(words)-1].beforeComma = true
		}
	}
	finish(len(text))
	// Tight runs come first, so that "Fund I L.P." keeps its numeral.
	return joinInitials(joinInitials(words, true), false)
}

// appendWord parts the Arabic Abd al- and Abu from what follows, as they are
// written both ways.
func appendWord(words []word, w word) []word {
	for _, prefix := range []string{"عبد", "ابو"} {
		rest, found := strings.CutPrefix(w.text, prefix)
		if found && utf8.RuneCountInString(rest) >= 3 && (prefix == "ابو" || strings.HasPrefix(rest, "ال")) {
			return append(words, word{text: prefix}, word{text: rest})
		}
	}
	return append(words, w)
}

// dropInnerPunctuation closes up the Catalan l·l, and Hebrew abbreviations
// typed with a quotation mark for gershayim.
func dropInnerPunctuation(text string) string {
	text = strings.ReplaceAll(text, "l·l", "ll")
	if !strings.ContainsAny(text, `"”`) {
		return text
	}
	runes := []rune(text)
	var closed strings.Builder
	for i, r := range runes {
		inner := (r == '"' || r == '”') && i > 0 && i+1 < len(runes) &&
			unicode.Is(unicode.Hebrew, runes[i-1]) && unicode.Is(unicode.Hebrew, runes[i+1])
		if !inner {
			closed.WriteRune(r)
		}
	}
	return closed.String()
}

func (w word) isSingleLetter() bool {
	r, size := utf8.DecodeRuneInString(w.text)
	return size == len(w.text) && !w.unspaced && unicode.IsLetter(r)
}

// joinInitials makes one word of each run of single letters.
func joinInitials(words []word, onlyTight bool) []word {
	joined, inRun := words[:0], false
	for _, w := range words {
		single := w.isSingleLetter()
		if single && inRun && (w.tight || !onlyTight) {
			last := &joined[len(joined)-1]
			last.text, last.initials, last.beforeComma = last.text+w.text, true, w.beforeComma
		} else {
			joined = append(joined, w)
		}
		inRun = single && !w.beforeComma
	}
	return joined
}

// joinUnspaced closes up Chinese, Japanese and Korean words. Their order cannot
// be free without merging anagrams, so only an inversion by comma is undone.
func joinUnspaced(words []word) []word {
	if len(words) > 1 && words[0].beforeComma && !slices.ContainsFunc(words, func(w word) bool { return !w.unspaced }) {
		familyName := words[0]
		copy(words, words[1:])
		words[len(words)-1] = familyName
	}
	joined := words[:0]
	for _, w := range words {
		if last := len(joined) - 1; last >= 0 && w.unspaced && joined[last].unspaced {
			joined[last].text += w.text
		} else {
			joined = append(joined, w)
		}
	}
	return joined
}
