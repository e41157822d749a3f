package similar

import "slices"

// asked tries both readings, as a querier gives no category, and the likelier one first.
func (r reading) asked() keyList {
	if len(r.words) == 0 {
		return nil
	}
	keys := make(keyList, 0, 2*MaxAsked)
	if r.script == unspaced {
		keys.add(wholeKey, ownSpelling(r.words))
	}
	switch {
	case r.isPlainlyCompany():
		r.askCompany(&keys)
		keys.add(wholeKey, r.person.whole())
		return keys.first(MaxAsked)
	case r.looksLikeCompany():
		r.askCompany(&keys)
		r.askPerson(&keys)
	default:
		r.askPerson(&keys)
		r.askCompany(&keys)
	}
	if len(keys) >= MaxAsked {
		return keys.first(MaxAsked)
	}
	spellings := otherSpellings(r.person.parts)
	for _, parts := range spellings {
		keys.add(wholeKey, r.person.code(parts...))
	}
	for i := 0; i < len(spellings) && len(keys) < MaxAsked; i++ {
		r.askAcrossScripts(&keys, spellings[i], r.person.numbers)
	}
	return keys.first(MaxAsked)
}

func (r reading) askPerson(keys *keyList) {
	p := r.person
	keys.add(wholeKey, p.whole())
	if r.script != alphabet {
		r.askAcrossScripts(keys, p.parts, p.numbers)
	}
	if len(p.parts) > 1 {
		keys.add(shortKey, p.whole())
	}
	keys.add(wholeKey, r.company.whole())
	if p.initial != "" && len(p.parts) > 1 {
		keys.add(wholeKey, p.code(p.parts...))
	}
	forms := p.shortForms()
	for _, form := range forms {
		keys.add(wholeKey, p.code(form...))
	}
	for _, guess := range p.nominatives() {
		keys.add(wholeKey, guess.whole(), guess.firstShortForm())
	}
	if len(forms) > 0 {
		keys.add(wholeKey, p.withMiddleInitial())
	}
	last := len(p.parts) - 1
	if last >= 3 {
		keys.add(wholeKey, p.code(p.parts[0], p.parts[1], p.parts[last]))
		keys.add(wholeKey, p.code(p.parts[:last]...))
		keys.add(wholeKey, p.code(slices.Concat(p.parts[:1], p.parts[2:])...))
		keys.add(wholeKey, p.code(p.parts[1:]...))
	}
	r.askAcrossScripts(keys, p.parts, p.numbers)
	if last > 0 && r.script != unspaced && !p.isSyllabic() {
		keys.add(wholeKey, p.withFirstInitial())
	}
}

func (r reading) askCompany(keys *keyList) {
	c := r.company
	keys.add(wholeKey, c.whole())
	if len(c.own) > 0 || c.meanings() > 2 {
		keys.add(shortKey, c.whole())
	}
	forms := c.shortForms()
	keys.add(wholeKey, forms[:min(mostShortForms, len(forms))]...)
	// An owner cannot tell generic words or particles that are glued to the rest.
	keys.add(wholeKey, code(latinOf(r.words)...)+c.marks)
	keys.add(wholeKey, forms...)
	if len(c.own) > 2 && r.looksLikeCompany() {
		for _, own := range [][]string{c.own[:len(c.own)-1], c.own[1:]} {
			keys.add(wholeKey, c.withOwn(own).whole())
		}
	}
	for _, guess := range c.nominatives() {
		keys.add(wholeKey, guess.whole())
	}
	keys.add(wholeKey, c.unglued().whole())
	if c.meanings() == 0 {
		r.askAcrossScripts(keys, c.own, c.marks)
	}
}

func (r reading) askAcrossScripts(keys *keyList, parts []string, marks string) {
	loose := looseCode(parts...)
	if len(loose) >= looseFrom {
		keys.add(looseKey, loose+marks)
		return
	}
	bridge := bridgeCode(loose, parts)
	if bridge != "" && (r.script != unspaced || len(loose) >= unspacedFrom) {
		if r.script != alphabet {
			keys.add(alphabetKey, bridge+marks)
		}
		if r.script != unspaced {
			keys.add(distantKey, bridge+marks)
		}
	}
	if r.script == alphabet && soundsEastAsian(parts) {
		keys.add(unspacedKey, code(parts...)+marks)
	}
}

// soundsEastAsian spares a slot for names that no Chinese, Japanese or Korean spelling could give.
func soundsEastAsian(parts []string) bool {
	return !slices.ContainsFunc(parts, func(part string) bool { return !hasEastAsianEnding(part) })
}
