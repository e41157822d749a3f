package similar

import (
	"slices"
	"strings"
)

// An ending is a case ending and what the nominative has in its place.
type ending struct{ inflected, nominative string }

// Endings are romanized. The first that fits is used.
var (
	masculineEndings = endings("kogo=kiy komu=kiy nogo=nyy nomu=nyy vogo=vyy vomu=vyy togo=toi tomu=toi ego=iy " +
		"skim=skiy skom=skiy tskim=tskiy eem=ei aem=ai iem=iy " +
		"om= em= ym= eya=ei eyu=ei aya=ai ayu=ai iya=iy iyu=iy ee=ei ya= yu= a= u= e=")
	feminineEndings = endings("skoi=skaya skuyu=skaya iei=iya ii=iya iyu=iya oyu=a oi=a ei=a yu=ya y=a i=a u=a e=a")
	// Polish, Czech, Slovak, Serbian, Croatian and Slovene endings that have a consonant.
	latinEndings = endings("iego=i iemu=i eho=y emu=y owi= ovi= iem= em= om= ym=y skim=ski")
)

func endings(list string) []ending {
	var parsed []ending
	for entry := range strings.FieldsSeq(list) {
		inflected, nominative, _ := strings.Cut(entry, "=")
		parsed = append(parsed, ending{inflected, nominative})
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
		if changed > 0 && (cyrillic && changed >= len(parts)-1 || agree || hasAdjectiveEnding(parts[len(parts)-1])) {
			guesses = append(guesses, guess)
		}
	}
	return guesses
}

func hasAdjectiveEnding(text string) bool {
	return slices.ContainsFunc([]string{"kiego", "kiemu", "keho", "kemu"}, func(suffix string) bool {
		return strings.HasSuffix(text, suffix)
	})
}

func uninflect(parts []string, list []ending) (guess []string, changed int) {
	const shortestStem = 2
	guess = parts
	for i, part := range parts {
		for _, e := range list {
			stem, found := strings.CutSuffix(part, e.inflected)
			if !found || len(stem) < shortestStem {
				continue
			}
			if changed == 0 {
				guess = slices.Clone(parts)
			}
			guess[i] = stem + e.nominative
			changed++
			break
		}
	}
	return guess, changed
}
