package corpus

import (
	"context"
	"iter"
	"maps"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// Keys are what a collection is published as: its names' match keys and, if wanted, their similar keys.
// A match key has its name's number, and similar keys have the numbers after those.
type Keys struct {
	c       *Collection
	texts   texts
	similar []text
	// The similar keys of spelling s are bySpelling[ends[s]:ends[s+1]].
	bySpelling, ends []uint32
	holders          []uint32
}

// Keys should be made from a sifted collection, so that no key stands for a withheld name.
func (c *Collection) Keys(ctx context.Context, withSimilar bool, progress Progress) (*Keys, error) {
	k := &Keys{c: c, ends: make([]uint32, len(c.spellings)+1), holders: make([]uint32, len(c.names))}
	for number, n := range c.names {
		k.holders[number] = n.documents
	}
	if !withSimilar {
		return k, nil
	}
	numbers := map[mark]uint32{}
	err := c.eachSpelling(ctx, progress, func(position uint32, s spelling, spelled Name) {
		for _, key := range similar.Published(spelled.Spelling, spelled.Category) {
			number, known := numbers[markOf(key)]
			if !known {
				number = uint32(len(k.holders))
				numbers[markOf(key)], k.holders = number, append(k.holders, 0)
				k.similar = append(k.similar, k.texts.keep(key))
			}
			// Without documents, the commonest spelling gives a count that is not above the truth.
			k.holders[number] = max(k.holders[number], s.documents)
			k.bySpelling = append(k.bySpelling, number)
		}
		k.ends[position+1] = uint32(len(k.bySpelling))
	})
	for i := 1; i < len(k.ends); i++ {
		k.ends[i] = max(k.ends[i], k.ends[i-1])
	}
	if !c.NamesOnly {
		k.recount()
	}
	return k, err
}

func (k *Keys) recount() {
	clear(k.holders)
	for _, numbers := range k.Documents() {
		for _, number := range numbers {
			k.holders[number]++
		}
	}
}

func (k *Keys) ofSpelling(number uint32) []uint32 {
	return k.bySpelling[k.ends[number]:k.ends[number+1]]
}

// Text returns the key of a number.
func (k *Keys) Text(number uint32) string {
	if int(number) < len(k.c.names) {
		return k.c.Key(number)
	}
	return k.texts.get(k.similar[int(number)-len(k.c.names)])
}

// Holders counts the documents that hold a key.
func (k *Keys) Holders(number uint32) int { return int(k.holders[number]) }

// All yields the number of each key.
func (k *Keys) All() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for number, holders := range k.holders {
			if holders > 0 && !yield(uint32(number)) {
				return
			}
		}
	}
}

// Documents is Collection.Documents with the numbers of keys, match keys first.
func (k *Keys) Documents() iter.Seq2[Document, []uint32] {
	return func(yield func(Document, []uint32) bool) {
		var numbers []uint32
		for _, d := range k.c.documents {
			numbers = k.c.appendNames(numbers[:0], d)
			exact := len(numbers)
			for _, s := range d.spellings {
				numbers = append(numbers, k.ofSpelling(s)...)
			}
			slices.Sort(numbers[exact:])
			if !yield(d.Document, slices.Compact(numbers)) {
				return
			}
		}
	}
}

// Guesses counts the keys that someone must ask for to meet every name, if she asks for each name's
// most widely shared one. With similar keys, one guess can meet several names.
func (k *Keys) Guesses() int {
	sharers := make([]uint32, len(k.holders))
	for number := range k.c.Names() {
		for _, key := range k.ofSpelling(k.c.names[number].shown) {
			sharers[key]++
		}
	}
	asked, guesses := make([]bool, len(k.holders)), 0
	for number := range k.c.Names() {
		best := number
		for _, key := range k.ofSpelling(k.c.names[number].shown) {
			if sharers[key] > sharers[best] {
				best = key
			}
		}
		if !asked[best] {
			asked[best] = true
			guesses++
		}
	}
	return guesses
}

// FitsFrom returns a MinDocuments with which the keys surely take at most so many tags, or 0 if none leaves a name.
func (k *Keys) FitsFrom(room int) int {
	cost := func(documents uint32) int {
		if k.c.NamesOnly {
			return int(min(documents, 1))
		}
		return int(documents)
	}
	// Names that share a similar key are each charged for it, so this errs on the safe side.
	tags := map[int]int{}
	for number := range k.c.Names() {
		tags[k.c.Holders(number)] += cost(k.c.names[number].documents)
	}
	for number, s := range k.c.spellings {
		tags[k.c.Holders(s.name)] += cost(s.documents) * len(k.ofSpelling(uint32(number)))
	}
	fitted := false
	for _, holders := range slices.Backward(slices.Sorted(maps.Keys(tags))) {
		room -= tags[holders]
		if room < 0 && fitted {
			return holders + 1
		}
		fitted = room >= 0
	}
	return 0
}
