package names

import (
	"cmp"
	"slices"
	"strings"
)

var (
	attachedForms  = foldedLongestFirst(formTables["attached"])
	plainForms     = phrasesByFirstWord(formTables["anywhere"])
	trailingForms  = wordSet(formTables["last"])
	edgeForms      = wordSet(formTables["first or last"])
	genericWords   = wordSet(wordTables["generic"])
	surnameEndings = wordTables["surname endings"]
)

// splitWithoutAttachedForms removes the forms that need no space around them.
func splitWithoutAttachedForms(room []word, text string) []word {
	// Every attached form holds a character of three bytes.
	if !strings.ContainsFunc(text, func(r rune) bool { return r >= 0x800 }) {
		return split(room, text)
	}
	bare := text
	for _, form := range attachedForms {
		bare = strings.ReplaceAll(bare, form, " ")
	}
	if words := split(room, bare); len(words) > 0 {
		return words
	}
	return split(room, text)
}

func dropLegalForms(words []word) []word {
	if len(words) < 2 {
		return words
	}
	return dropShortForms(dropPlainForms(words))
}

// dropPlainForms removes the forms that cannot be taken for part of a name.
func dropPlainForms(words []word) []word {
	var room [12]word
	kept := room[:0]
	for i := 0; i < len(words); {
		length := plainFormLength(words[i:])
		if length == 0 {
			kept = append(kept, words[i])
		}
		i += max(length, 1)
	}
	if len(kept) == len(words) || countUnlisted(kept, conjunctions) == 0 {
		return words
	}
	return words[:copy(words, kept)]
}

func plainFormLength(words []word) int {
	for _, form := range plainForms[words[0].text] {
		if len(form) <= len(words) &&
			slices.EqualFunc(form, words[:len(form)], func(a, b word) bool { return a.text == b.text }) {
			return len(form)
		}
	}
	return 0
}

// dropShortForms removes the forms that are also names or initials (SA, Sá,
// S. A.), but only from where a legal form stands.
func dropShortForms(words []word) []word {
	var room [12]word
	kept := room[:0]
	dotted, atEnd := false, true
	for i, w := range slices.Backward(words) {
		atEnd = atEnd || w.beforeComma
		// Of two words either may be the last, or "Mário Sá" would miss "Sá Mário".
		mayBeLast := atEnd || i == 0 && len(kept) == 1
		if mayBeLast && trailingForms[w.text] || (atEnd || i == 0) && !w.initials && edgeForms[w.text] {
			dotted = dotted || w.initials
		} else {
			kept, atEnd = append(kept, w), false
		}
	}
	if len(kept) == len(words) || countUnlisted(kept, conjunctions) == 0 ||
		len(kept) == 1 && (genericWords[kept[0].text] || dotted && hasSurnameEnding(kept[0].text)) {
		return words
	}
	slices.Reverse(kept)
	return words[:copy(words, kept)]
}

func hasSurnameEnding(text string) bool {
	return slices.ContainsFunc(surnameEndings, func(ending string) bool { return strings.HasSuffix(text, ending) })
}

func foldedLongestFirst(entries []string) []string {
	folded := make([]string, len(entries))
	for i, entry := range entries {
		folded[i] = fold(entry)
	}
	slices.SortStableFunc(folded, func(a, b string) int { return cmp.Compare(len(b), len(a)) })
	return folded
}

// phrasesByFirstWord lists the longest phrases first.
func phrasesByFirstWord(entries []string) map[string][][]word {
	index := map[string][][]word{}
	for _, entry := range entries {
		phrase := split(nil, fold(entry))
		index[phrase[0].text] = append(index[phrase[0].text], phrase)
	}
	for _, phrases := range index {
		slices.SortStableFunc(phrases, func(a, b []word) int { return cmp.Compare(len(b), len(a)) })
	}
	return index
}
