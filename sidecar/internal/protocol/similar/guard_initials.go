package similar

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An initialIndex finds an initial beside a surname, wherever the two stand in a mention.
type initialIndex struct {
	// surnames holds positions in abbreviations.
	surnames      wordIndex
	abbreviations []abbreviation
}

type abbreviation struct {
	entry    int
	initials []byte
	// mayFollow is false if the initial must come before the surname.
	mayFollow bool
}

func (x *initialIndex) add(r reading, number int) {
	p := r.person
	if r.isPlainlyCompany() || r.hadForm && p.surname == 0 || r.script == unspaced || len(p.parts) < 2 {
		return
	}
	family, given := p.familyName(), p.parts[0]
	if given == family {
		given = p.parts[1]
	}
	pairs := p.pairs()
	if len(pairs) == 0 || pairs[0][1] != family {
		pairs = append(pairs, []string{given, family})
	}
	for _, pair := range pairs {
		x.addSurname(pair[1], abbreviation{number, initialsOf(pair[0]), true})
	}
	// The entry may have its surname first. "Nell F." remains a doubt.
	if p.surname == 0 && len(p.parts) == 2 {
		x.addSurname(given, abbreviation{number, initialsOf(family), false})
	}
}

func (x *initialIndex) addSurname(surname string, a abbreviation) {
	x.surnames.addWord(surname, len(x.abbreviations))
	x.abbreviations = append(x.abbreviations, a)
}

// initialsOf gives two letters where romanizations differ: Khalid and Halid, Yelena and Elena.
func initialsOf(text string) []byte {
	initials := []byte{initialOf(text)[0]}
	if strings.HasPrefix(text, "kh") || strings.HasPrefix(text, "ye") {
		initials = append(initials, text[1])
	}
	return initials
}

func (x *initialIndex) appendFound(numbers []int, text string) []int {
	fields := strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsMark(r) })
	for i, field := range fields {
		initials := readInitials(field, text)
		if len(initials) == 0 {
			continue
		}
		// reach spans further initials and particles, as in "N. M. van der Tarn".
		const reach = 5
		preceding := slices.Clone(fields[max(0, i-reach):i])
		slices.Reverse(preceding)
		precedingNames := x.surnames.appendFound(nil, nearestWords(preceding, text))
		followingNames := x.surnames.appendFound(nil, nearestWords(fields[i+1:min(i+1+reach, len(fields))], text))
		for n, position := range slices.Concat(precedingNames, followingNames) {
			a := x.abbreviations[position]
			agrees := slices.ContainsFunc(a.initials, func(b byte) bool { return slices.Contains(initials, b) })
			if agrees && (a.mayFollow || n >= len(precedingNames)) {
				numbers = append(numbers, a.entry)
			}
		}
	}
	return numbers
}

// nearestWords reads the neighbours, nearest first, up to the first that is surely a name.
func nearestWords(neighbours []string, text string) []word {
	var words []word
	for _, neighbour := range neighbours {
		passable := len(readInitials(neighbour, text)) > 0
		for _, w := range withoutArticles(splitWords(neighbour)) {
			passable = passable || particles[w.latin] || servants[w.latin] || fathers[w.latin]
			words = append(words, w)
		}
		if !passable {
			break
		}
	}
	return words
}

// readInitials knows "N", "NM" and "Yu.". It gives nothing for any other field of the text.
func readInitials(field, text string) []byte {
	const mostLetters = 2
	var letters []string
	switch length := utf8.RuneCountInString(field); {
	case length > mostLetters || scriptOf(field) == unspaced:
	case strings.ToLower(field) == field && strings.Contains(" "+text, " "+field+"-"):
		// The start of a title such as г-н.
	case length == 1:
		letters = []string{field}
	case !strings.ContainsFunc(field, func(r rune) bool { return !unicode.IsUpper(r) }):
		if !particles[strings.ToLower(field)] {
			letters = strings.Split(field, "")
		}
	case strings.Contains(text, field+".") && !titles[strings.ToLower(field)]:
		letters = []string{field}
	}
	var initials []byte
	for _, letter := range letters {
		for _, w := range splitWords(letter) {
			initials = append(initials, initialsOf(w.latin)...)
		}
	}
	return initials
}
