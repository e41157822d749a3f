package similar

import (
	"slices"
	"strings"
)

// An ending is the end of a word, and what takes its place.
type ending struct{ from, to string }

// The first ending that fits is used.
var (
	masculineEndings = endings(tables["masculine endings"])
	feminineEndings  = endings(tables["feminine endings"])
	latinEndings     = endings(tables["latin endings"])
)

func endings(entries []string) []ending {
	parsed := make([]ending, len(entries))
	for i, entry := range entries {
		parsed[i].from, parsed[i].to, _ = strings.Cut(entry, "=")
	}
	return parsed
}

func (p person) nominatives() []person {
	var guesses []person
	for _, parts := range nominatives(p.parts, p.cyrillic) {
		p.parts = parts
		guesses = append(guesses, p)
	}
	return guesses
}

func (c company) nominatives() []company {
	var guesses []company
	for _, own := range nominatives(c.own, c.cyrillic) {
		guesses = append(guesses, c.withOwn(own))
	}
	return guesses
}

// nominatives guesses what a Slavic name was before it was inflected.
func nominatives(parts []string, cyrillic bool) [][]string {
	var guesses [][]string
	lists := [][]ending{latinEndings}
	if cyrillic {
		lists = [][]ending{masculineEndings, feminineEndings}
	}
	for _, list := range lists {
		guess, changed := uninflect(parts, list)
		// In Latin letters only agreement, or a long ending, tells an ending from the end of Salem or Tom.
		agree := changed > 1 && changed == len(parts)
		if changed == 0 {
			continue
		}
		if agree || cyrillic && changed >= len(parts)-1 || hasEnding(parts[len(parts)-1], adjectiveEndings) {
			guesses = append(guesses, guess)
		}
	}
	return guesses
}

func hasEnding(text string, suffixes []string) bool {
	return slices.ContainsFunc(suffixes, func(suffix string) bool { return strings.HasSuffix(text, suffix) })
}

func uninflect(parts []string, list []ending) (guess []string, changed int) {
	const shortestStem = 2
	guess = parts
	for i, part := range parts {
		for _, e := range list {
			stem, found := strings.CutSuffix(part, e.from)
			if !found || len(stem) < shortestStem {
				continue
			}
			if changed == 0 {
				guess = slices.Clone(parts)
			}
			guess[i] = stem + e.to
			changed++
			break
		}
	}
	return guess, changed
}
