package similar

// mostShortForms keeps a long name from filling the filter.
const mostShortForms = 2

func (n name) publishPerson(keys *keyList, p person) {
	if n.script == unspaced {
		keys.add(wholeKey, ownSpelling(n.words))
		n.publishAcrossScripts(keys, p.parts, p.numbers)
		return
	}
	keys.add(wholeKey, p.whole())
	if p.initial != "" && len(p.parts) > 1 {
		keys.add(shortKey, p.code(p.parts...))
	}
	forms := p.shortForms()
	for _, form := range forms[:min(mostShortForms, len(forms))] {
		keys.add(shortKey, p.code(form...))
	}
	for _, guess := range p.nominatives() {
		keys.add(wholeKey, guess.whole())
		guessedForms := guess.shortForms()
		if len(guessedForms) > 0 {
			keys.add(shortKey, p.code(guessedForms[0]...))
		}
	}
	n.publishAcrossScripts(keys, p.parts, p.numbers)
	if len(forms) > mostShortForms {
		keys.add(shortKey, p.code(forms[mostShortForms]...))
	}
	if len(p.parts) == 3 && len(forms) > 0 && p.surname != 1 {
		keys.add(shortKey, p.withMiddleInitial())
	}
}

func (n name) publishCompany(keys *keyList, c company) {
	if n.script == unspaced {
		keys.add(wholeKey, ownSpelling(n.words))
		n.publishAcrossScripts(keys, c.own, c.marks)
		return
	}
	keys.add(wholeKey, c.whole())
	forms := c.shortForms()
	keys.add(shortKey, forms[:min(mostShortForms, len(forms))]...)
	for _, guess := range c.nominatives() {
		keys.add(wholeKey, guess.whole())
	}
	if len(c.generic) == 0 {
		n.publishAcrossScripts(keys, c.own, c.marks)
	}
}

func (n name) publishAcrossScripts(keys *keyList, parts []string, marks string) {
	loose := looseCode(parts...)
	if len(loose) >= looseFrom {
		keys.add(looseKey, loose+marks)
		return
	}
	if n.script == unspaced {
		keys.add(unspacedKey, code(parts...)+marks)
	}
	bridge := bridgeCode(loose, parts)
	switch {
	case bridge == "", n.script == unspaced && len(loose) < unspacedFrom:
	case n.script == alphabet:
		keys.add(alphabetKey, bridge+marks)
	default:
		keys.add(distantKey, bridge+marks)
	}
}

// publishedEitherWay is every key that some category would give.
func (r reading) publishedEitherWay() keyList {
	var asPerson, asCompany keyList
	r.publishPerson(&asPerson, r.person)
	r.publishCompany(&asCompany, r.company)
	return append(asPerson.first(MaxPublished), asCompany.first(MaxPublished)...)
}
