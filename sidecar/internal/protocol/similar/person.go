package similar

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// A person is a name read as somebody's.
type person struct {
	// parts are the given names, then the surnames, as far as a comma tells them apart.
	parts []string
	// surname is where the surnames start, or 0 if no comma says so.
	surname int
	// initial is the first initial of a name that has any.
	initial  string
	numbers  string
	cyrillic bool
}

func readPerson(words []word) person {
	given, family := invert(words)
	given = withoutTitles(given, len(family))
	family = withoutTitles(family, len(given))
	var p person
	position := 0
	for half, words := range [][]word{given, family} {
		if half == 1 && len(words) > 0 {
			p.surname = len(p.parts)
		}
		var kept []string
		for _, w := range words {
			switch {
			case isNumber(w, position):
				p.numbers += " " + w.latin
			case w.Initials && p.initial == "":
				p.initial = initialOf(w.latin)
			case w.Initials, position > 0 && nameSuffixes[w.Text]:
			default:
				kept = append(kept, withoutArabicArticle(w))
			}
			p.cyrillic = p.cyrillic || w.Cyrillic
			position++
		}
		p.parts = append(p.parts, joinParts(kept, len(given)+len(family))...)
	}
	if p.surname >= len(p.parts) {
		p.surname = 0
	}
	return p
}

// invert undoes "Surname, Given", and drops an office or honour after a comma.
func invert(words []word) (given, family []word) {
	first, rest := cutAtComma(words)
	second, _ := cutAtComma(rest)
	isOffice := func(w word) bool { return offices[w.Text] }
	isName := func(w word) bool {
		return !nameSuffixes[w.Text] && !titles[w.Text] && !isOffice(w) && (!w.Initials || len(first) == 1)
	}
	if !slices.ContainsFunc(second, isName) || slices.ContainsFunc(second, isOffice) ||
		slices.ContainsFunc(second, func(w word) bool { return w.Text == "of" }) {
		return first, nil
	}
	return second, first
}

func cutAtComma(words []word) (before, after []word) {
	comma := slices.IndexFunc(words, func(w word) bool { return w.BeforeComma })
	if comma < 0 {
		return words, nil
	}
	return words[:comma+1], words[comma+1:]
}

// withoutTitles drops leading titles, and offices before or after the name. others counts the name's other words.
func withoutTitles(words []word, others int) []word {
	for i, w := range slices.Backward(words) {
		if !offices[w.Text] {
			continue
		}
		if i < len(words)-1 {
			words = words[i+1:]
			break
		}
		if i >= 2 {
			words = words[:i]
		}
	}
	for {
		length := titleLength(words)
		if length == 0 && len(words)+others > 2 && len(words) > 1 && nameTitles[words[0].Text] {
			length = 1
		}
		if length == 0 || length == len(words) && others == 0 {
			return words
		}
		words = words[length:]
	}
}

func titleLength(words []word) int {
	const longest = 3
	length, phrase := 0, ""
	for i, w := range words[:min(longest, len(words))] {
		if i > 0 {
			phrase += " "
		}
		phrase += w.Text
		if titles[phrase] {
			length = i + 1
		}
	}
	return length
}

// arabicArticles are the article alone, and with the words for and, by and to that are written onto it.
var arabicArticles = []string{"ال", "وال", "بال", "لل"}

func withoutArabicArticle(w word) string {
	const shortestRest = 3
	if w.Text == w.latin || w.Text == "الله" {
		return w.latin
	}
	for _, article := range arabicArticles {
		rest, found := strings.CutPrefix(w.Text, article)
		if found && len(romanize(rest)) >= shortestRest {
			return romanize(rest)
		}
	}
	return w.latin
}

// joinParts drops particles, and makes one part of Abd al-Karim, Abu Bakr and Nur al-Din.
// total counts the name's words.
func joinParts(texts []string, total int) []string {
	var parts []string
	prefix := ""
	for i, text := range texts {
		last := i == len(texts)-1
		switch {
		case !last && particles[text] && (total > 2 || plainParticles[text]):
			continue
		case !last && servants[text]:
			prefix += "abd"
			continue
		case !last && fathers[text]:
			prefix += "abu"
			continue
		case len(parts) > 0 && prefix == "" && nameEndings[text]:
			parts[len(parts)-1] += text
			continue
		}
		parts = append(parts, prefix+usualSpelling(text))
		prefix = ""
	}
	return parts
}

// usualSpelling also writes Abdulkarim as Abd al-Karim is written. Abdullah keeps its l.
func usualSpelling(text string) string {
	same, known := sameNames[text]
	if known {
		return same
	}
	if len(text) < 8 || !strings.HasPrefix(text, "abd") {
		return text
	}
	rest := strings.TrimLeft(text[len("abd"):], "aeou")
	if len(rest) > 3 && rest[0] == 'l' && !strings.HasPrefix(rest, "la") || strings.HasPrefix(rest, "laz") {
		return "abd" + rest[1:]
	}
	return text
}

// initialOf merges the letters that romanizations choose between.
func initialOf(text string) string {
	letter, _ := utf8.DecodeRuneInString(text)
	switch letter {
	case 'j', 'y':
		return "i"
	case 'w':
		return "v"
	case 'c', 'q':
		return "k"
	}
	return string(letter)
}
