package similar

import (
	"slices"
	"strings"
)

// whole codes the full name. Initials count only as a mark, so that A. differs from B.
func (p person) whole() string {
	if len(p.parts) == 0 {
		return ""
	}
	if p.initial != "" {
		return p.abbreviated(p.initial, p.parts...)
	}
	return p.code(p.parts...)
}

func (p person) code(parts ...string) string {
	return code(parts...) + p.numbers
}

func (p person) abbreviated(initial string, parts ...string) string {
	return p.code(parts...) + " " + initial + "."
}

// shortForms returns the pairs of parts by which a longer name is also known, likeliest first.
func (p person) shortForms() [][]string {
	parts, last := p.parts, len(p.parts)-1
	switch {
	case len(parts) < 3 || p.isSyllabic():
		return nil
	case len(parts) == 3 && isPatronymic(parts[1]):
		return [][]string{{parts[0], parts[2]}}
	case len(parts) == 3 && p.surname == 0 && isPatronymic(parts[2]):
		return [][]string{{parts[0], parts[1]}, {parts[0], parts[2]}}
	}
	surname, other := parts[last], parts[last-1]
	if p.surname > 0 && p.surname < last {
		surname, other = parts[p.surname], parts[last]
	}
	forms := [][]string{{parts[0], surname}}
	if p.surname != last {
		forms = append(forms, []string{parts[0], other})
	}
	if leftOutNames[parts[0]] && p.surname != 1 {
		forms = append(forms, []string{parts[1], surname})
	}
	return forms
}

// firstShortForm returns its code, or "" if the name has none.
func (p person) firstShortForm() string {
	forms := p.shortForms()
	if len(forms) == 0 {
		return ""
	}
	return p.code(forms[0]...)
}

// isSyllabic is true of Chinese, Korean and Vietnamese names, of which no part can be left out.
func (p person) isSyllabic() bool {
	return !slices.ContainsFunc(p.parts, func(part string) bool {
		return syllables(part) != 1 || !hasEastAsianEnding(part)
	})
}

func hasEastAsianEnding(text string) bool {
	switch text[strings.LastIndexAny(text, "aeiouy")+1:] {
	case "", "n", "ng", "nh", "m", "k", "rk", "l", "p", "t", "c", "ch", "h":
		return true
	}
	return false
}

func syllables(text string) int {
	count := 0
	for i := range len(text) {
		if isVowel(text[i]) && (i == 0 || !isVowel(text[i-1])) {
			count++
		}
	}
	return count
}

func isPatronymic(text string) bool {
	const shortest = 5
	stem := strings.TrimRight(strings.TrimSuffix(text, "m"), "aeiouy")
	return len(stem) >= shortest && hasEnding(stem, patronymicEndings)
}

// familyName guesses which part is the surname.
func (p person) familyName() string {
	last := len(p.parts) - 1
	switch {
	case p.surname > 0:
		return p.parts[p.surname]
	case last == 2 && isPatronymic(p.parts[2]) && !isPatronymic(p.parts[1]), last == 2 && p.isSyllabic():
		return p.parts[0]
	}
	return p.parts[last]
}

// withMiddleInitial needs a name that has short forms.
func (p person) withMiddleInitial() string {
	return p.abbreviated(initialOf(p.parts[1]), p.shortForms()[0]...)
}

// withFirstInitial needs a name of two parts or more.
func (p person) withFirstInitial() string {
	family := p.familyName()
	given := p.parts[0]
	if given == family {
		given = p.parts[1]
	}
	return p.abbreviated(initialOf(given), family)
}
