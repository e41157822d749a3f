package similar

import (
	"slices"
	"strings"
)

// A company is a name read as an organisation's or a place's.
type company struct {
	// own are the words that set it apart, in their order.
	own     []string
	ownCode string
	// generic and staying are the meanings of the others, in their order. A short form leaves out generic ones.
	generic, staying []string
	// marks are its numbers and single letters, which must be the same.
	marks    string
	cyrillic bool
}

var genericWords, genericSkeletons = readGenericWords()

// readGenericWords also takes each word cut short, and without its vowels.
func readGenericWords() (words, skeletons map[string]string) {
	const shortestCut, shortestSkeleton = 5, 4
	words, skeletons = map[string]string{}, map[string]string{}
	for country := range countries {
		words[country] = country
	}
	for _, entry := range tables["generic"] {
		spellings := foldedWords(entry)
		for _, spelling := range spellings {
			words[spelling] = spellings[0]
		}
	}
	for _, entry := range tables["generic"] {
		meaning := foldedWords(entry)[0]
		for length := shortestCut; length < len(meaning); length++ {
			if words[meaning[:length]] == "" {
				words[meaning[:length]] = meaning
			}
		}
		skeleton := withoutVowels(meaning)
		if len(skeleton) >= shortestSkeleton && skeletons[skeleton] == "" {
			skeletons[skeleton] = meaning
		}
	}
	return words, skeletons
}

func withoutVowels(text string) string {
	kept := []byte{text[0]}
	for _, letter := range []byte(strings.TrimSuffix(text[1:], "s")) {
		if !isVowel(letter) && letter != kept[len(kept)-1] {
			kept = append(kept, letter)
		}
	}
	return string(kept)
}

// meaningOf returns "" for a word that is not generic.
func meaningOf(text string) string {
	meaning := genericWords[text]
	if meaning != "" {
		return meaning
	}
	// Without its vowels Contreras would be a centre.
	const tellingLength = 6
	skeleton := withoutVowels(text)
	if syllables(text) > 1 && len(skeleton) < tellingLength {
		return ""
	}
	return genericSkeletons[skeleton]
}

func readCompany(words []word) company {
	words = withoutWords(words, func(w word) bool { return companyFillers[w.Text] })
	last := len(words) - 1
	if last > 0 && lastForms[words[last].Text] && genericWords[words[last].Text] == "" {
		words, last = words[:last], last-1
	}
	var c company
	for i, w := range words {
		meaning := meaningOf(w.latin)
		c.cyrillic = c.cyrillic || w.Cyrillic
		switch {
		case 0 < i && i < last && (w.latin == "y" || w.latin == "e" || w.latin == "i"):
		case isNumber(w, i), len(w.latin) == 1 && last > 0:
			c.marks += " " + w.latin
		case meaning == "":
			c.own = append(c.own, usualSpelling(withoutArabicArticle(w)))
		case slices.Contains(c.generic, meaning), slices.Contains(c.staying, meaning):
		case stayingMeanings[meaning]:
			c.staying = append(c.staying, meaning)
		default:
			c.generic = append(c.generic, meaning)
		}
	}
	if len(c.own) == 0 && c.meanings() == 1 && c.marks == "" {
		return company{cyrillic: c.cyrillic}.withOwn(latinOf(words))
	}
	return c.withOwn(c.own)
}

func (c company) meanings() int {
	return len(c.generic) + len(c.staying)
}

func (c company) whole() string {
	return c.with(c.generic)
}

// with codes the name as if it had only these generic words, in any order, and those that always stay.
func (c company) with(generic []string) string {
	var room [8]string
	meanings := append(append(room[:0], c.staying...), generic...)
	slices.Sort(meanings)
	text := c.ownCode + c.marks
	for _, meaning := range meanings {
		text += "+" + meaning
	}
	return text
}

// withOwn returns the name with other words of its own.
func (c company) withOwn(own []string) company {
	c.own, c.ownCode = own, code(own...)
	return c
}

// shortForms returns the codes of the name with fewer generic words, likeliest first.
func (c company) shortForms() []string {
	count := len(c.generic)
	if count == 0 || len(c.own) == 0 && count <= 3 {
		return nil
	}
	var forms []string
	// A few letters alone would be too many other companies' names.
	const shortestCode = 6
	if len(c.ownCode) >= shortestCode {
		forms = append(forms, c.with(nil))
	}
	if count > 1 {
		forms = append(forms, c.with(c.generic[:count-1]))
	}
	if count > 2 && len(c.own) > 0 {
		forms = append(forms, c.with(c.generic[:1]))
	}
	for i := 0; i < count-1; i++ {
		forms = append(forms, c.with(slices.Concat(c.generic[:i], c.generic[i+1:])))
	}
	return forms
}

// unglued parts a generic word from the end of a name that has none, or returns the name as it is.
func (c company) unglued() company {
	const shortestPart = 4
	if len(c.own) == 0 || c.meanings() > 0 {
		return c
	}
	last := len(c.own) - 1
	text := c.own[last]
	for cut := shortestPart - 1; cut+shortestPart <= len(text); cut++ {
		meaning := genericWords[text[cut:]]
		if meaning != "" {
			c.generic = []string{meaning}
			return c.withOwn(append(c.own[:last:last], text[:cut]))
		}
	}
	return c
}

// kinds counts the generic words that are not countries, which are also people's names.
func (c company) kinds() int {
	count := len(c.staying)
	for _, meaning := range c.generic {
		if !countries[meaning] {
			count++
		}
	}
	return count
}
