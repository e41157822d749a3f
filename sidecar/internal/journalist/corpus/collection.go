package corpus

import (
	"cmp"
	"iter"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
)

// Collection is the names in some documents. It does not change once made, and is safe for concurrent use.
//
// Names and spellings have numbers, which a Collection shares with those that are cut from it.
type Collection struct {
	// NamesOnly says that documents were counted and not kept.
	NamesOnly bool
	// Dropped says what the documents hold and this does not.
	Dropped []Dropped
	// File is set if the source is a table of names.
	File *namefile.Layout

	texts *texts
	// A name or a spelling that is in no document has been cut.
	names     []name
	spellings []spelling
	// documents are sorted by project and id.
	documents []document
	// counted is the number of documents, for names only.
	counted int
	// aliases are groups of spellings, each of one person or company.
	aliases [][]uint32

	lastConcerns *atomic.Pointer[concerns]
}

type name struct {
	key text
	// shown is the number of the spelling that stands for it.
	shown, documents uint32
}

// spelling is a mention and a category.
type spelling struct {
	text            text
	name, documents uint32
	category        uint8
	// linked is true if it is in a group of aliases.
	linked bool
}

type document struct {
	// Document has no Names.
	Document
	// spellings are sorted by their names' keys.
	spellings []uint32
}

func (d Document) identity() [2]string { return [2]string{d.Project, d.ID} }

// DocumentCount counts the documents that have a name.
func (c *Collection) DocumentCount() int {
	if c.NamesOnly {
		return c.counted
	}
	return len(c.documents)
}

func (c *Collection) NameCount() (count int) {
	for range c.Names() {
		count++
	}
	return count
}

// Names yields the numbers of the names.
func (c *Collection) Names() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for number, n := range c.names {
			if n.documents > 0 && !yield(uint32(number)) {
				return
			}
		}
	}
}

// Name returns a name in its best spelling.
func (c *Collection) Name(number uint32) Name { return c.spelled(c.names[number].shown) }

// Key is Name(number).Key.
func (c *Collection) Key(number uint32) string { return c.texts.get(c.names[number].key) }

// Holders counts the documents that hold a name.
func (c *Collection) Holders(number uint32) int { return int(c.names[number].documents) }

func (c *Collection) spelled(number uint32) Name {
	s := c.spellings[number]
	return Name{Key: c.Key(s.name), Spelling: c.texts.get(s.text), Category: storedCategories[s.category]}
}

// Documents yields each document, without Names, and the numbers of its names in the order of their keys.
// The numbers are overwritten by the next document's.
func (c *Collection) Documents() iter.Seq2[Document, []uint32] {
	return func(yield func(Document, []uint32) bool) {
		var numbers []uint32
		for _, d := range c.documents {
			numbers = c.appendNames(numbers[:0], d)
			if !yield(d.Document, numbers) {
				return
			}
		}
	}
}

func (c *Collection) appendNames(numbers []uint32, d document) []uint32 {
	for _, s := range d.spellings {
		numbers = append(numbers, c.spellings[s].name)
	}
	return slices.Compact(numbers)
}

// spelledOut gives each document its names, as that document spells them best.
func (c *Collection) spelledOut() []Document {
	documents := make([]Document, len(c.documents))
	for i, d := range c.documents {
		var list []Name
		for _, s := range d.spellings {
			next, last := c.spelled(s), len(list)-1
			if last < 0 || list[last].Key != next.Key {
				list = append(list, next)
			} else if preferred(next, list[last]) {
				list[last] = next
			}
		}
		documents[i] = d.Document
		documents[i].Names = list
	}
	return documents
}

// arrange puts documents and their spellings in order, each once.
func (c *Collection) arrange() {
	for i := range c.documents {
		d := &c.documents[i]
		slices.SortFunc(d.spellings, func(a, b uint32) int {
			return cmp.Or(strings.Compare(c.Key(c.spellings[a].name), c.Key(c.spellings[b].name)), cmp.Compare(a, b))
		})
		d.spellings = slices.Compact(d.spellings)
	}
	slices.SortFunc(c.documents, func(a, b document) int {
		return cmp.Or(strings.Compare(a.Project, b.Project), strings.Compare(a.ID, b.ID))
	})
}

// settle works out what follows from the documents: the counts, and the spelling that each name is shown in.
func (c *Collection) settle() {
	if !c.NamesOnly {
		c.recount()
	}
	chosen := make([]bool, len(c.names))
	for number, s := range c.spellings {
		n := &c.names[s.name]
		if s.documents > 0 && (!chosen[s.name] || preferred(c.spelled(uint32(number)), c.spelled(n.shown))) {
			n.shown, chosen[s.name] = uint32(number), true
		}
	}
}

func (c *Collection) recount() {
	for i := range c.names {
		c.names[i].documents = 0
	}
	for i := range c.spellings {
		c.spellings[i].documents = 0
	}
	var numbers []uint32
	for _, d := range c.documents {
		for _, s := range d.spellings {
			c.spellings[s].documents++
		}
		numbers = c.appendNames(numbers[:0], d)
		for _, number := range numbers {
			c.names[number].documents++
		}
	}
}

// cut returns a copy without the names that keep refuses in a document. For names only, the document is empty.
func (c *Collection) cut(keep func(in Document, name uint32) bool) *Collection {
	less := *c
	less.lastConcerns = &atomic.Pointer[concerns]{}
	less.names, less.spellings, less.documents = slices.Clone(c.names), slices.Clone(c.spellings), nil
	if c.NamesOnly {
		for number := range c.Names() {
			if !keep(Document{}, number) {
				less.names[number].documents = 0
			}
		}
		less.boundSpellings()
	}
	for _, d := range c.documents {
		refused := func(s uint32) bool { return !keep(d.Document, c.spellings[s].name) }
		if slices.ContainsFunc(d.spellings, refused) {
			d.spellings = slices.DeleteFunc(slices.Clone(d.spellings), refused)
		}
		if len(d.spellings) > 0 {
			less.documents = append(less.documents, d)
		}
	}
	less.settle()
	return &less
}

// boundSpellings leaves no spelling in more documents than its name.
func (c *Collection) boundSpellings() {
	for i := range c.spellings {
		s := &c.spellings[i]
		s.documents = min(s.documents, c.names[s.name].documents)
	}
}

// byKey numbers the names by the marks of their keys.
func (c *Collection) byKey() map[mark]uint32 {
	numbers := make(map[mark]uint32, c.NameCount())
	for number := range c.Names() {
		numbers[markOf(c.Key(number))] = number
	}
	return numbers
}
