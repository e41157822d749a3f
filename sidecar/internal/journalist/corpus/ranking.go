package corpus

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// maxPrefixWords keeps a suggestion query far below the server's limit on clauses.
const maxPrefixWords = 16

// mostFrequent returns up to limit values by falling count, then in alphabetical order.
func mostFrequent(counts map[string]int, limit int) []string {
	values := slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(counts[b]-counts[a], strings.Compare(a, b))
	})
	return values[:min(len(values), limit)]
}

func topChoices(counts map[string]int) []Choice {
	choices := []Choice{}
	for _, value := range mostFrequent(counts, MaxChoices) {
		choices = append(choices, Choice{value, counts[value]})
	}
	return choices
}

// suggestions ranks the completions of what a journalist has typed.
type suggestions struct {
	words  []string
	limit  int
	counts map[string]int
	best   map[string]Name
}

// newSuggestions treats a limit outside 1 to MaxSuggestions as MaxSuggestions.
func newSuggestions(prefix string, limit int) (*suggestions, error) {
	words := plainWords(prefix)
	if len(prefix) > names.MaxLength || len(words) > maxPrefixWords {
		return nil, failure(ErrTooLarge, "the text to complete may have at most %d bytes and %d words", names.MaxLength, maxPrefixWords)
	}
	if limit < 1 || limit > MaxSuggestions {
		limit = MaxSuggestions
	}
	return &suggestions{words: words, limit: limit, counts: map[string]int{}, best: map[string]Name{}}, nil
}

// plain lower-cases text and drops its accents. Match keys do not serve here:
// the key of half a name is not half of its key.
func plain(text string) string {
	return norm.NFC.String(strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFD.String(text)))
}

func plainWords(text string) []string {
	return strings.FieldsFunc(plain(text), func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) })
}

// completes reports whether each typed word starts a word of the mention.
func (s *suggestions) completes(mention string) bool {
	words := plainWords(mention)
	for _, typed := range s.words {
		if !slices.ContainsFunc(words, func(word string) bool { return strings.HasPrefix(word, typed) }) {
			return false
		}
	}
	return len(s.words) > 0
}

func (s *suggestions) add(e entity, count int) {
	name := e.name()
	shareable := name.Category == "" || slices.Contains(defaultCategories, name.Category)
	if name.Key == "" || e.hidden() || name.isPronoun() || !shareable {
		return
	}
	s.counts[name.Key] += count
	if previous, seen := s.best[name.Key]; !seen || preferred(name, previous) {
		s.best[name.Key] = name
	}
}

func (s *suggestions) ranked() []Name {
	ranked := []Name{}
	for _, key := range mostFrequent(s.counts, s.limit) {
		ranked = append(ranked, s.best[key])
	}
	return ranked
}

// Alphabetical returns the numbers of the names by their spellings, whatever the case and the accents.
func (c *Collection) Alphabetical() []uint32 {
	var sortable texts
	places := make([]text, len(c.names))
	for number := range c.Names() {
		places[number] = sortable.keep(plain(c.Name(number).Spelling))
	}
	return slices.SortedFunc(c.Names(), func(a, b uint32) int {
		return cmp.Or(strings.Compare(sortable.get(places[a]), sortable.get(places[b])), cmp.Compare(a, b))
	})
}
