package similar

import (
	"regexp"
	"slices"
	"strings"
)

const (
	lostLetter = "\ufffd"
	hole       = '?'
)

var wordWithHoles = regexp.MustCompile(`[\pL\pM?]+`)

// A vocabulary holds the list's words, to restore a word that lost letters to ? or the replacement character.
type vocabulary struct{ *needles }

func (v vocabulary) addWords(words []word, number int) {
	for _, w := range words {
		if len(v.whole.appendTo(nil, hashOf(w.latin))) == 0 {
			v.add(w.latin, number)
		}
	}
}

// restorations are the texts that a damaged one may have been, as far as the list is concerned.
func (v vocabulary) restorations(text string) []string {
	if !strings.ContainsRune(text, hole) && !strings.Contains(text, lostLetter) {
		return nil
	}
	// most bounds the work for one mention.
	const most = 256
	text = partEverywhere(mend(strings.ReplaceAll(text, lostLetter, string(hole))))
	texts, copied := []string{""}, 0
	for _, span := range wordWithHoles.FindAllStringIndex(text, -1) {
		damaged := text[span[0]:span[1]]
		if !strings.ContainsRune(damaged, hole) || strings.Trim(damaged, string(hole)) == "" {
			continue
		}
		guesses := v.guesses(damaged)
		var longer []string
		for _, guess := range guesses[:min(len(guesses), most/len(texts))] {
			for _, start := range texts {
				longer = append(longer, start+text[copied:span[0]]+guess)
			}
		}
		texts, copied = longer, span[1]
	}
	for i := range texts {
		texts[i] += text[copied:]
	}
	return texts
}

// guesses are the listed words that fit. Failing those it tries vowels, as an inflected or glued word is not listed.
func (v vocabulary) guesses(damaged string) []string {
	pieces := strings.Split(damaged, string(hole))
	for i, piece := range pieces {
		pieces[i] = strings.Join(latinOf(splitWords(piece)), "")
	}
	pattern := strings.Join(pieces, string(hole))
	search := holeSearch{words: v.needles}
	search.follow(emptyHash, nil, pattern)
	if len(search.found) == 0 {
		return []string{strings.Join(pieces, "e"), strings.Join(pieces, "u")}
	}
	slices.Sort(search.found)
	return slices.Compact(search.found)
}

// A holeSearch spells out a pattern, as long as some listed word starts that way.
type holeSearch struct {
	words *needles
	found []string
	steps int
}

func (s *holeSearch) follow(h hash, spelled []byte, pattern string) {
	switch {
	case pattern == "":
		if s.words.whole.newest[h] != 0 {
			s.found = append(s.found, string(spelled))
		}
	case pattern[0] == hole:
		// A letter may leave a mark for each of its bytes, and ß is two letters.
		rest := strings.TrimLeft(pattern, string(hole))
		s.fill(h, spelled, rest, len(pattern)-len(rest)+1)
	case s.isStart(h.then(pattern[0])):
		s.follow(h.then(pattern[0]), append(spelled, pattern[0]), pattern[1:])
	}
}

func (s *holeSearch) fill(h hash, spelled []byte, rest string, room int) {
	const mostSteps = 100_000
	s.steps++
	s.follow(h, spelled, rest)
	for letter := byte('a'); letter <= 'z' && room > 0 && s.steps < mostSteps; letter++ {
		if s.isStart(h.then(letter)) {
			s.fill(h.then(letter), append(spelled, letter), rest, room-1)
		}
	}
}

func (s *holeSearch) isStart(h hash) bool {
	word, mask := s.words.bit(h)
	return *word&mask != 0
}
