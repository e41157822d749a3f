package similar

import (
	"cmp"
	"slices"
	"strings"
)

// A stemIndex finds a name among a mention's words: in any order, in any grammatical case, and with others between.
type stemIndex struct {
	// byStart files each pattern under its first two stems.
	byStart index
	// stemsOf gives at least one stem for each word, and the likeliest first.
	stemsOf  func(words []string) []hash
	patterns []pattern
}

// A pattern is the stems that a mention must all have to be covered by an entry.
type pattern struct {
	stems []hash
	entry int
}

// wordSets are the sets of words of which a mention must have one whole, to contain the name.
func (r reading) wordSets() [][]string {
	p := r.person
	var sets [][]string
	if r.looksLikeCompany() || len(p.parts) == 0 {
		sets = append(sets, latinOf(withoutWords(r.words, func(w word) bool { return companyFillers[w.Text] })))
	}
	if r.isPlainlyCompany() || len(p.parts) == 0 || r.looksLikeCompany() && p.initial != "" {
		return sets
	}
	numbers := strings.Fields(p.numbers)
	pairs := p.pairs()
	if len(pairs) == 0 {
		return append(sets, slices.Concat(p.parts, numbers))
	}
	for _, pair := range pairs {
		sets = append(sets, slices.Concat(pair, numbers))
	}
	for _, nickname := range nicknames()[pairs[0][0]] {
		sets = append(sets, []string{nickname, pairs[0][1]})
	}
	return sets
}

// pairs are the two parts by which a person may be named.
func (p person) pairs() [][]string {
	if len(p.parts) < 2 || len(p.parts) > 2 && p.isSyllabic() {
		return nil
	}
	forms := p.shortForms()
	ends := []string{p.parts[0], p.parts[len(p.parts)-1]}
	if slices.ContainsFunc(forms, func(form []string) bool { return slices.Equal(form, ends) }) {
		return forms
	}
	return append(forms, ends)
}

// add needs two words or more.
func (x *stemIndex) add(words []string, number int) {
	stems := make([]hash, len(words))
	for i, text := range words {
		stems[i] = x.stemsOf([]string{text})[0]
	}
	x.byStart.add(pairOf(stems[0], stems[1]), len(x.patterns))
	x.patterns = append(x.patterns, pattern{stems, number})
}

func pairOf(a, b hash) hash {
	return min(a, b).then(' ') ^ max(a, b)
}

func (x *stemIndex) appendFound(numbers []int, words []word) []int {
	if len(x.patterns) == 0 || len(words) < 2 {
		return numbers
	}
	texts := latinOf(words)
	numbers = x.appendMatched(numbers, x.stemsOf(texts))
	bare := make([]string, len(words))
	for i, w := range words {
		bare[i] = withoutArabicArticle(w)
	}
	parts := joinParts(bare, len(bare))
	if slices.Equal(parts, texts) {
		return numbers
	}
	return x.appendMatched(numbers, x.stemsOf(parts))
}

func (x *stemIndex) appendMatched(numbers []int, stems []hash) []int {
	// reach bounds the work for a mention that is a whole paragraph.
	const reach = 12
	var candidates []int
	for i, stem := range stems {
		for _, other := range stems[i+1 : min(i+1+reach, len(stems))] {
			candidates = x.byStart.appendTo(candidates, pairOf(stem, other))
		}
	}
	for _, candidate := range candidates {
		p := x.patterns[candidate]
		if !slices.ContainsFunc(p.stems, func(stem hash) bool { return !slices.Contains(stems, stem) }) {
			numbers = append(numbers, p.entry)
		}
	}
	return numbers
}

// softenings undo the change of a stem's last consonant in Ukrainian, Belarusian, Polish, Czech and Serbian.
var softenings = endings(strings.Fields(
	"zi=g zi=h ze=g ze=h dze=g dze=d tsi=k tsy=k tse=k tse=t ce=k ci=k cie=t dzie=d rze=r sze=ch se=ch si=kh"))

func stemsOf(texts []string) []hash {
	stems := make([]hash, 0, len(texts)+2)
	for _, text := range texts {
		stems = append(stems, stemOf(text))
		if !isVowel(text[len(text)-1]) {
			continue
		}
		for _, e := range softenings {
			stem, found := strings.CutSuffix(text, e.from)
			if found && len(stem) >= 2 {
				stems = append(stems, stemOf(stem+e.to))
			}
		}
	}
	return stems
}

// abjadStemsOf keeps of each word what a script without vowels would.
func abjadStemsOf(texts []string) []hash {
	stems := make([]hash, len(texts))
	for i := range texts {
		stems[i] = hashOf(cmp.Or(abjadClasses.inOrder(texts[i:i+1]), texts[i]))
	}
	return stems
}

// caseEndings are what is left of Slavic and Baltic endings and of possessives once final vowels are gone.
var caseEndings = strings.Fields("om em ym im am og eg eh oh ov ow ev ew ych ich ykh ikh ach akh j s")

// stemOf strips endings until none is left, so that a name which only seems to have one meets its inflections.
func stemOf(text string) hash {
	const shortest = 2
	if strings.ContainsAny(text, digits) {
		return hashOf(text)
	}
	for stripped := true; stripped; {
		stripped = false
		for len(text) > shortest && isVowel(text[len(text)-1]) {
			text = text[:len(text)-1]
		}
		for _, suffix := range caseEndings {
			if len(text) > shortest+len(suffix) && strings.HasSuffix(text, suffix) {
				text, stripped = text[:len(text)-len(suffix)], true
				break
			}
		}
	}
	var soundRoom, room [32]byte
	sounds := slices.Compact(appendSounds(soundRoom[:0], text))
	// Pavel, Marek and Lev lose their last vowel when they take an ending.
	if text == "lev" || text == "lvom" {
		return stemOf("lv")
	}
	last := len(sounds) - 1
	if last > 2 && (sounds[last-1] == 'e' || sounds[last-1] == 'o' || sounds[last-1] == 'a') {
		sounds = append(sounds[:last-1], sounds[last])
	}
	skeleton := skeletonClasses.reduce(room[:0], sounds)
	if len(skeleton) >= vowelsFrom {
		return hashOf(string(skeleton))
	}
	return hashOf(string(vowelClasses.reduce(room[:0], sounds)))
}
