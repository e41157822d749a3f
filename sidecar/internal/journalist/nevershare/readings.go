package nevershare

import (
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// reading is one name that an entry may mean.
type reading struct {
	text string
	// part is the position of the part that it came from, or noPart.
	part         int
	reach        reach
	raisesDoubts bool
}

const (
	noPart = -1
	// joinedParts is for a name that is made of two parts.
	joinedParts = -2
)

// divider matches whatever people put between two names, or between a name and a note.
var divider = regexp.MustCompile(`[\p{Cc},;|/\\()\[\]{}<>:"“”„«»=*•·▪●–—→&#!?、，；：（）。،؛]+` +
	`|(?:^|\s)(?:[-+]+|\d{1,4}\.|(?i:and|or|et|ou|und|oder|aka|a\.k\.a\.|alias|née|via)|[yeiиі])(?:\s|$)` +
	`|^\d{1,4}[.-]|\s{2,}`)

type parsed struct {
	parts []string
	// names are the parts that are not notes.
	names    []string
	readings []reading
	// capitalised says that the writer gives names a capital, so that a word without one is a remark.
	capitalised bool
	seen        map[reading]bool
}

// Parts returns the names and notes that a text falls into.
func Parts(text string) []string {
	parts := []string{}
	for _, part := range divider.Split(strings.Map(plainSpace, text), -1) {
		if strings.ContainsFunc(part, unicode.IsLetter) {
			parts = append(parts, strings.TrimSpace(part))
		}
	}
	return parts
}

func read(text string) parsed {
	p := parsed{parts: Parts(text), capitalised: strings.ContainsFunc(text, unicode.IsUpper), seen: map[reading]bool{}}
	p.add(reading{text: strings.TrimSpace(text), part: noPart, raisesDoubts: len(p.parts) == 0})
	p.names = slices.DeleteFunc(slices.Clone(p.parts), isNote)
	for i, part := range p.parts {
		r := reading{text: part, part: i, raisesDoubts: true}
		if len(p.parts) > 1 && isNote(part) {
			r.reach, r.raisesDoubts = whole, false
		} else if len(p.names) > 1 && isSingle(part) {
			r.reach = literal
		}
		p.add(r)
		for _, words := range wordings(part) {
			p.addRuns(i, words)
		}
		p.addUnspaced(part)
		p.addJoins(i)
	}
	return p
}

// isSingle reports whether a part is one word of a script that has spaces.
func isSingle(part string) bool { return !strings.Contains(part, " ") && !standsAlone(part) }

func plainSpace(r rune) rune {
	if unicode.Is(unicode.Zs, r) {
		return ' '
	}
	return r
}

func (p *parsed) add(r reading) {
	if !p.seen[r] && names.Key(r.text) != "" {
		p.seen[r] = true
		p.readings = append(p.readings, r)
	}
}

// roles are what lists of sources commonly say beside a name. Any other word is protected as a surname would be.
var roles = strings.Fields(`me my myself source sources lawyer informant whistleblower contact colleague editor fixer
	wife husband partner private confidential secret yes true false name email phone note notes
	moi avocat avocate fuente abogado abogada quelle anwalt anwältin источник адвокат`)

func isRole(word string) bool { return slices.Contains(roles, strings.ToLower(word)) }

// isNote recognises a part that is hardly a name: a role, a code, an initial, a title or a legal form.
func isNote(part string) bool {
	if strings.Contains(part, " ") {
		return isLegalForm(part)
	}
	letters := utf8.RuneCountInString(strings.ReplaceAll(part, ".", ""))
	capitals := strings.ToUpper(part)
	code := capitals != strings.ToLower(part) && (letters == 1 || (letters == 2 && part == capitals))
	return code || isRole(part) || isLegalForm(part) || isTitle(part)
}

func (p *parsed) isRemark(word string) bool {
	return p.capitalised && strings.ContainsFunc(word, unicode.IsLower) && word == strings.ToLower(word)
}

// someone stands beside a word, to show whether matching would drop that word from a name.
const someone = "Orla Velbadon"

func isLegalForm(text string) bool { return names.Key(someone+" "+text) == names.Key(someone) }

func isTitle(word string) bool {
	const longest = 5
	best := func(name string) []string {
		asked := similar.Asked(name)
		return asked[:min(len(asked), 1)]
	}
	// Keys ignore some short names too, such as "Ai", so only what is spelt like an abbreviation counts.
	abbreviated := strings.HasSuffix(word, ".") || !strings.ContainsAny(strings.ToLower(word), "aeiouy")
	return len(word) <= longest && abbreviated &&
		(slices.Equal(best(word+" "+someone), best(someone)) || slices.Equal(best(someone+" "+word), best(someone)))
}

// addRuns reads a part as words that nothing but spaces divides, as in "Tess Harrow source".
func (p *parsed) addRuns(position int, words []string) {
	const longestRun = 4
	// A company's name ends where its legal form does, and its words are common in others.
	company := len(words) > 2 && isLegalForm(words[len(words)-1])
	notes := make([]bool, len(words))
	for i, word := range words {
		notes[i] = len(words) > 1 && (p.isRemark(word) || hasDigit(word) || isNote(word))
	}
	for from, first := range words {
		if len(words) > 1 && standsAlone(first) {
			p.add(reading{text: first, part: noPart})
		}
		// As in "Wiranto accountant".
		if len(words) > 1 && !company && !notes[from] && aloneWithin(notes, from, from+1) {
			p.add(reading{text: first, part: position, reach: literal, raisesDoubts: true})
		}
		for to := from + 2; to <= min(from+longestRun, len(words)) && to-from < len(words); to++ {
			run := reading{text: strings.Join(words[from:to], " "), part: position, raisesDoubts: true}
			if company || notes[from] || notes[to-1] {
				run.reach, run.raisesDoubts = whole, false
			}
			// The words around it may be another name, which this does not show to have been found.
			if !aloneWithin(notes, from, to) {
				run.part = noPart
			}
			p.add(run)
		}
	}
}

func hasDigit(word string) bool { return strings.ContainsFunc(word, unicode.IsDigit) }

// standsAlone recognises a word that is a whole name: an address, or one in a script without spaces.
func standsAlone(word string) bool {
	first, size := utf8.DecodeRuneInString(word)
	return strings.Contains(word, "@") || (size < len(word) && unicode.In(first, unicode.Han, unicode.Hangul))
}

// aloneWithin reports whether all the words before from, and all from to on, are notes.
func aloneWithin(notes []bool, from, to int) bool {
	return !slices.Contains(notes[:from], false) && !slices.Contains(notes[to:], false)
}

// addJoins reads a part as half of a name whose other half is nearby, as in "Harrow, Tess".
func (p *parsed) addJoins(position int) {
	const reach = 3
	half := func(part string) bool { return len(strings.Fields(part)) <= 3 && !isNote(part) && !hasDigit(part) }
	first := p.parts[position]
	if len(p.parts) == 1 || !half(first) {
		return
	}
	for next := position + 1; next <= min(position+reach, len(p.parts)-1); next++ {
		second := p.parts[next]
		singles := !strings.Contains(first+second, " ")
		if half(second) && (singles || next == position+1) {
			p.add(reading{text: first + " " + second, part: joinedParts, raisesDoubts: singles})
			p.add(reading{text: second + " " + first, part: joinedParts, raisesDoubts: singles})
		}
	}
}

// inHalves returns the name that an entry such as "Harrow, Tess" most likely is, or "".
func (p *parsed) inHalves() string {
	if len(p.names) < 2 || !isSingle(p.names[0]) || !isSingle(p.names[1]) {
		return ""
	}
	if slices.ContainsFunc(p.names, looksLikeFullName) {
		return ""
	}
	return p.names[0] + ", " + p.names[1]
}

// looksLikeFullName is for warnings, so it is stricter than what is protected.
func looksLikeFullName(part string) bool {
	words := strings.Fields(part)
	starts := func(word string) bool {
		first, _ := utf8.DecodeRuneInString(word)
		return unicode.IsLetter(first) && !unicode.IsLower(first)
	}
	return len(words) > 1 && starts(words[0]) && starts(words[len(words)-1])
}
