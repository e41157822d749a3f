package corpus

import (
	"context"
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxExamples bounds what a Some lists.
const MaxExamples = 200

// Some is a count, and the first of what was counted.
type Some[T any] struct {
	Count    int `json:"count"`
	Examples []T `json:"examples"`
}

func none[T any]() Some[T] { return Some[T]{Examples: []T{}} }

func (s *Some[T]) add(value T) {
	s.Count++
	if len(s.Examples) < MaxExamples {
		s.Examples = append(s.Examples, value)
	}
}

// Locate returns what finds a document again in Datashare.
func (d Document) Locate() crossing.Document {
	return crossing.Document{ID: d.ID, Project: d.Project, Routing: d.Routing, Title: d.Title}
}

// Digest changes exactly when a search for exact spellings would find something else. A new title changes nothing.
func (c *Collection) Digest() (digest wire.Hash) {
	var row []byte
	add := func(text string) { row = append(binary.AppendUvarint(row, uint64(len(text))), text...) }
	if c.NamesOnly {
		for number := range c.Names() {
			row = append(row[:0], byte(mspsi.Coarse(c.Holders(number))))
			add(c.Key(number))
			// Names come in no fixed order.
			sum := sha256.Sum256(row)
			subtle.XORBytes(digest[:], digest[:], sum[:])
		}
		return digest
	}
	hash := sha256.New()
	for document, numbers := range c.Documents() {
		row = binary.AppendUvarint(row[:0], uint64(len(numbers)))
		add(document.Project)
		add(document.ID)
		for _, number := range numbers {
			add(c.Key(number))
		}
		hash.Write(row)
	}
	return wire.Hash(hash.Sum(nil))
}

const absent = ^uint32(0)

// numbersIn gives each name the number that it has in another collection, or absent.
func (c *Collection) numbersIn(other *Collection) []uint32 {
	theirs, numbers := other.byKey(), slices.Repeat([]uint32{absent}, len(c.names))
	for number := range c.Names() {
		found, there := theirs[markOf(c.Key(number))]
		if there {
			numbers[number] = found
		}
	}
	return numbers
}

func (c *Collection) positions() map[[2]string]int {
	positions := make(map[[2]string]int, len(c.documents))
	for i, d := range c.documents {
		positions[d.identity()] = i
	}
	return positions
}

// Within returns what is both here and in another collection. It takes no spelling, and no larger count, from the other.
func (c *Collection) Within(other *Collection) *Collection {
	numbers := c.numbersIn(other)
	if c.NamesOnly {
		both := c.cut(func(_ Document, number uint32) bool { return numbers[number] != absent })
		for number := range both.Names() {
			both.names[number].documents = min(c.names[number].documents, other.names[numbers[number]].documents)
		}
		both.boundSpellings()
		both.counted = min(c.counted, other.counted)
		return both
	}
	positions, pairs := other.positions(), map[[2]uint32]bool{}
	for position, d := range other.documents {
		for _, s := range d.spellings {
			pairs[[2]uint32{uint32(position), other.spellings[s].name}] = true
		}
	}
	return c.cut(func(in Document, number uint32) bool {
		position, there := positions[in.identity()]
		return there && pairs[[2]uint32{uint32(position), numbers[number]}]
	})
}

// Confirmed returns what a publication holds of this collection, given its documents by
// number and a way to test it for a key.
func (c *Collection) Confirmed(
	ctx context.Context, published map[uint32]crossing.Document, holding func(key string) func(number uint32) bool,
) (*Collection, error) {
	numbers := make(map[[2]string]uint32, len(published))
	for number, d := range published {
		numbers[[2]string{d.Project, d.ID}] = number
	}
	candidates := map[uint32][]uint32{}
	for d, names := range c.Documents() {
		number, there := numbers[d.identity()]
		for _, name := range names {
			if there {
				candidates[name] = append(candidates[name], number)
			}
		}
	}
	held := map[[2]uint32]bool{}
	for name, documents := range candidates {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		holds := holding(c.Key(name))
		for _, number := range documents {
			held[[2]uint32{number, name}] = holds(number)
		}
	}
	return c.cut(func(in Document, name uint32) bool {
		number, there := numbers[in.identity()]
		return there && held[[2]uint32{number, name}]
	}), nil
}

// Difference is what came and went between two collections.
type Difference struct {
	NamesAdded       Some[string]            `json:"namesAdded"`
	NamesRemoved     Some[string]            `json:"namesRemoved"`
	DocumentsAdded   Some[crossing.Document] `json:"documentsAdded"`
	DocumentsRemoved Some[crossing.Document] `json:"documentsRemoved"`
	// DocumentsChanged gained or lost a name.
	DocumentsChanged Some[crossing.Document] `json:"documentsChanged"`
}

// Compare gives, for names only, the documents as a net count.
func Compare(before, after *Collection) Difference {
	forward := before.numbersIn(after)
	d := Difference{
		NamesAdded: after.missing(after.numbersIn(before)), NamesRemoved: before.missing(forward),
		DocumentsAdded: none[crossing.Document](), DocumentsRemoved: none[crossing.Document](),
		DocumentsChanged: none[crossing.Document](),
	}
	if before.NamesOnly {
		d.DocumentsAdded.Count = max(after.counted-before.counted, 0)
		d.DocumentsRemoved.Count = max(before.counted-after.counted, 0)
		return d
	}
	earlier, later := before.positions(), after.positions()
	same := func(old, current uint32) bool { return forward[old] == current }
	for document, numbers := range before.Documents() {
		position, stays := later[document.identity()]
		if !stays {
			d.DocumentsRemoved.add(document.Locate())
		} else if !slices.EqualFunc(numbers, after.appendNames(nil, after.documents[position]), same) {
			d.DocumentsChanged.add(document.Locate())
		}
	}
	for _, document := range after.documents {
		_, known := earlier[document.identity()]
		if !known {
			d.DocumentsAdded.add(document.Locate())
		}
	}
	return d
}

func (c *Collection) missing(numbers []uint32) Some[string] {
	some := none[string]()
	for number := range c.Names() {
		if numbers[number] == absent {
			some.add(c.Name(number).Spelling)
		}
	}
	return some
}

// Lacks returns those of some documents that are not here.
func (c *Collection) Lacks(documents map[uint32]crossing.Document) Some[crossing.Document] {
	some, positions := none[crossing.Document](), c.positions()
	for _, d := range documents {
		_, here := positions[[2]string{d.Project, d.ID}]
		if !here {
			some.add(d)
		}
	}
	return some
}
