package similar

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

type word struct {
	names.Word
	// latin is Text in Latin letters, as far as its script has a romanization.
	latin string
}

// A name is a mention, cleaned and split into words.
type name struct {
	words   []word
	script  script
	hadForm bool
	// alias is the name after "a.k.a." or its like.
	alias []word
}

func read(mention string) name {
	if len(mention) > names.MaxLength || names.Address(mention) != "" {
		return name{}
	}
	text, rest := cutAlias(mend(mention))
	n := readMended(text)
	if rest != "" {
		alias, _ := cutAlias(rest)
		n.alias = readMended(alias).words
	}
	return n
}

func readMended(text string) name {
	var n name
	all := splitWords(withoutUnspacedTitle(withoutAsides(text)))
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
		w.Text = withoutMisreadDigits(w.Text)
		latin := romanize(w.Text)
		w.Initials = w.Initials && utf8.RuneCountInString(w.Text) <= mostInitials
		if latin != "" {
			words = append(words, word{Word: w, latin: latin})
		}
	}
	return words
}

// isNumber leaves out a first word such as Xi, and single letters, which may be initials.
func isNumber(w word, position int) bool {
	return strings.ContainsAny(w.latin, "0123456789") ||
		position > 0 && !w.Initials && w.Text == w.latin && strings.Trim(w.latin, "ivx") == ""
}

// withoutWords returns the words that are not to be dropped, or all if none would be left.
func withoutWords(words []word, dropped func(word) bool) []word {
	if !slices.ContainsFunc(words, dropped) {
		return words
	}
	kept := slices.DeleteFunc(slices.Clone(words), dropped)
	if len(kept) == 0 {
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
