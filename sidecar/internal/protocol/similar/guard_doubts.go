package similar

import (
	"slices"
	"strings"
)

// A Doubt is an entry that a mention may refer to.
type Doubt struct {
	Entry  int
	Reason Reason
}

// Reason says why a mention is doubtful.
type Reason string

// The reasons for a Doubt.
const (
	// SurnameAlone is also given for a first name alone: a list does not say which is which.
	// And for the surname beside other words, which may be a title that no table has.
	SurnameAlone Reason = "surname"
	Initials     Reason = "initials"
	LikelyEmail  Reason = "email"
)

var kinWords = map[string]bool{"family": true, "familie": true, "famille": true, "familia": true, "semya": true}

type doubtIndex struct {
	// partStems files each entry under the stem of each part of its name.
	partStems index
	// familyNames holds only the parts that may be a person's surname.
	familyNames wordIndex
	// abbreviations holds the letters of "T. H.", "Tess H." and their like.
	abbreviations index
	// mailboxes holds the letters before the @ of listed addresses.
	mailboxes index
	surnames  *needles
}

func newDoubtIndex(entries int) *doubtIndex {
	return &doubtIndex{surnames: newNeedles(entries / 4)}
}

func (x *doubtIndex) add(r reading, number int) {
	parts := r.person.parts
	if r.isPlainlyCompany() {
		parts = r.company.own
	}
	if len(parts) == 0 {
		return
	}
	var initials []string
	for _, part := range parts {
		initials = append(initials, string([]rune(part)[:1]))
		if !isPatronymic(part) || part == parts[len(parts)-1] {
			x.partStems.add(stemOf(part), number)
		}
	}
	last := len(parts) - 1
	for i, part := range parts {
		if i > 0 || r.isPlainlyCompany() || part == r.person.familyName() {
			x.surnames.add(relax(part), number)
		}
		if !r.isPlainlyCompany() && r.script != unspaced && r.person.mayBeSurname(i) {
			x.familyNames.addWord(part, number)
		}
	}
	// Nobody abbreviates a longer name, and its forms would grow as the square of its parts.
	const mostParts = 6
	if last == 0 || len(parts) > mostParts {
		return
	}
	abbreviations := []string{strings.Join(initials, ""), initials[0] + initials[last]}
	for i, part := range parts {
		others := slices.Concat(initials[:i], initials[i+1:])
		for _, letters := range append(others, strings.Join(others, "")) {
			abbreviations = append(abbreviations, letters+part, part+letters)
		}
	}
	for _, letters := range abbreviations {
		x.abbreviations.add(hashOf(relax(letters)), number)
	}
}

var surnameEndings = strings.Fields("ov ova ev eva in ina sky ski skiy skii skaya ska enko uk ich ic yan")

// mayBeSurname goes by the ending of a first part, as a list may have the surname first.
func (p person) mayBeSurname(position int) bool {
	part := p.parts[position]
	if part == p.familyName() {
		return true
	}
	if position > 0 {
		return position >= p.surname && (!isPatronymic(part) || position == len(p.parts)-1)
	}
	hasSuffix := func(ending string) bool { return strings.HasSuffix(part, ending) }
	return p.surname == 0 && (p.isSyllabic() || slices.ContainsFunc(surnameEndings, hasSuffix))
}

func (x *doubtIndex) addAddress(address string, number int) {
	x.mailboxes.add(hashOf(relax(strings.Join(mailboxWords(address), ""))), number)
}

// mailboxWords leaves out digits, and the tag after a plus.
func mailboxWords(address string) []string {
	mailbox, _, _ := strings.Cut(address, "@")
	mailbox, _, _ = strings.Cut(mailbox, "+")
	return latinOf(splitWords(withoutDigits(mailbox)))
}

func (x *doubtIndex) about(mention string, r reading) []Doubt {
	if strings.Contains(mention, "@") {
		return doubts(x.behindAddresses(mention), LikelyEmail)
	}
	found := x.aboutWhole(r)
	if len(found) > 0 {
		return found
	}
	words := slices.DeleteFunc(splitWords(partEverywhere(mend(mention))), func(w word) bool {
		return w.Initials || particles[w.latin] || companyFillers[w.Text]
	})
	return doubts(x.familyNames.appendFound(nil, withoutArticles(words)), SurnameAlone)
}

// aboutWhole finds a mention that is nothing but a part of a name, or its initials.
func (x *doubtIndex) aboutWhole(r reading) []Doubt {
	words := withoutWords(r.words, func(w word) bool {
		return titles[w.Text] || nameTitles[w.Text] || offices[w.Text] || companyFillers[w.Text] || kinWords[w.Text]
	})
	if len(words) == 0 {
		return nil
	}
	letters := hashOf(relax(strings.Join(latinOf(words), "")))
	entries := x.abbreviations.appendTo(nil, letters)
	if len(entries) > 0 {
		return doubts(entries, Initials)
	}
	entries = x.mailboxes.appendTo(nil, letters)
	if len(entries) > 0 {
		return doubts(entries, LikelyEmail)
	}
	p := readPerson(words)
	parts := p.parts
	if len(parts) > 1 && len(r.company.own) == 1 {
		parts = r.company.own
	}
	if len(parts) != 1 {
		return nil
	}
	for _, stem := range stemsOf(parts) {
		entries = x.partStems.appendTo(entries, stem)
	}
	if p.initial != "" {
		return doubts(entries, Initials)
	}
	return doubts(entries, SurnameAlone)
}

func (x *doubtIndex) behindAddresses(mention string) []int {
	entries := x.surnames.appendFound(nil, relax(strings.Join(latinOf(splitWords(mention)), "")))
	for _, address := range addressInside.FindAllString(mention, -1) {
		words := mailboxWords(address)
		letters := hashOf(relax(strings.Join(words, "")))
		entries = x.abbreviations.appendTo(entries, letters)
		entries = x.mailboxes.appendTo(entries, letters)
		for _, stem := range stemsOf(words) {
			entries = x.partStems.appendTo(entries, stem)
		}
	}
	return entries
}

func doubts(entries []int, reason Reason) []Doubt {
	slices.Sort(entries)
	var found []Doubt
	for _, entry := range slices.Compact(entries) {
		found = append(found, Doubt{entry, reason})
	}
	return found
}
