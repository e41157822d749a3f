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
	if len(n.alias) > 0 {
		keys.add(wholeKey, readPerson(n.alias).whole())
	}
	if (p.initial != "" || p.numbers != "") && len(p.parts) > 1 {
		keys.add(shortKey, code(p.parts...))
	}
	forms := p.shortForms()
	for _, form := range forms[:min(mostShortForms, len(forms))] {
		keys.add(shortKey, p.code(form...))
	}
	for _, guess := range p.nominatives() {
		keys.add(wholeKey, guess.whole())
		keys.add(shortKey, guess.firstShortForm())
	}
	n.publishAcrossScripts(keys, p.parts, p.numbers)
	if len(forms) > mostShortForms {
		keys.add(shortKey, p.code(forms[mostShortForms]...))
	}
	if len(p.parts) == 3 && len(forms) > 0 && p.surname != 1 {
		keys.add(shortKey, p.withMiddleInitial())
	}
	if len(p.parts) == 4 && p.surname%2 == 0 {
		keys.add(shortKey, p.code(p.parts[0], p.parts[2], p.parts[3]))
	}
}

func (n name) publishCompany(keys *keyList, c company) {
	if n.script == unspaced {
		keys.add(wholeKey, ownSpelling(n.words))
		n.publishAcrossScripts(keys, c.own, c.marks)
		return
	}
	keys.add(wholeKey, c.whole())
	if len(n.alias) > 0 {
		keys.add(wholeKey, readCompany(n.alias).whole())
	}
	forms := c.shortForms()
	keys.add(shortKey, forms[:min(mostShortForms, len(forms))]...)
	for _, guess := range c.nominatives() {
		keys.add(wholeKey, guess.whole())
	}
	if c.meanings() == 0 {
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
