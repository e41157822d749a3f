package corpus

import (
	"encoding/binary"
	"errors"
	"iter"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
)

// Part is a piece of a Collection, small enough for one row of the vault. It is a stored format.
type Part struct {
	NamesOnly bool
	Counted   int
	Spellings []storedSpelling
	Documents []storedDocument
	// Aliases are groups of positions, written as a document's are.
	Aliases [][]byte
}

type storedSpelling struct {
	_                        struct{} `cbor:",toarray"`
	Key, Spelling, Category  string
	Documents, NameDocuments uint32
}

type storedDocument struct {
	Document crossing.Document
	// Spellings are positions among all the parts' spellings, in four bytes each.
	Spellings []byte
}

const partLength = 2_000

// Parts yields at least one part. What has been cut is in none, unless it is an alias of what has not.
func (c *Collection) Parts() iter.Seq[Part] {
	return func(yield func(Part) bool) {
		var kept []uint32
		positions := make([]uint32, len(c.spellings))
		groups, linked := c.liveAliases(), make([]bool, len(c.spellings))
		for _, number := range slices.Concat(groups...) {
			linked[number] = true
		}
		for number, s := range c.spellings {
			if s.documents > 0 || linked[number] {
				positions[number], kept = uint32(len(kept)), append(kept, uint32(number))
			}
		}
		more := yield(Part{NamesOnly: c.NamesOnly, Counted: c.counted})
		for numbers := range slices.Chunk(kept, partLength) {
			more = more && yield(c.spellingsPart(numbers))
		}
		for documents := range slices.Chunk(c.documents, partLength) {
			more = more && yield(documentsPart(documents, positions))
		}
		for some := range slices.Chunk(groups, partLength) {
			var part Part
			for _, group := range some {
				part.Aliases = append(part.Aliases, pack(group, positions))
			}
			more = more && yield(part)
		}
	}
}

func (c *Collection) spellingsPart(numbers []uint32) (part Part) {
	for _, number := range numbers {
		s, name := c.spellings[number], c.spelled(number)
		part.Spellings = append(part.Spellings, storedSpelling{
			Key: name.Key, Spelling: name.Spelling, Category: name.Category,
			Documents: s.documents, NameDocuments: c.names[s.name].documents,
		})
	}
	return part
}

func documentsPart(documents []document, positions []uint32) (part Part) {
	for _, d := range documents {
		part.Documents = append(part.Documents, storedDocument{d.Locate(), pack(d.spellings, positions)})
	}
	return part
}

func pack(numbers, positions []uint32) (packed []byte) {
	for _, number := range numbers {
		packed = binary.BigEndian.AppendUint32(packed, positions[number])
	}
	return packed
}

func (b *builder) unpack(packed []byte) (numbers []uint32, sound bool) {
	for number := range slices.Chunk(packed, 4) {
		if len(number) < 4 || int(binary.BigEndian.Uint32(number)) >= len(b.spellings) {
			return nil, false
		}
		numbers = append(numbers, binary.BigEndian.Uint32(number))
	}
	return numbers, true
}

var errParts = errors.New("the stored copy of the publication is damaged: publish again")

// Assemble makes a Collection from its Parts, in their order.
func Assemble(parts iter.Seq2[Part, error]) (*Collection, error) {
	var b *builder
	for part, err := range parts {
		if err != nil {
			return nil, err
		}
		if b == nil {
			b = newBuilder(part.NamesOnly)
			b.counted = part.Counted
		}
		if !b.take(part) {
			return nil, errParts
		}
	}
	if b == nil {
		return nil, errParts
	}
	return b.build(), nil
}

func (b *builder) take(part Part) (sound bool) {
	for _, stored := range part.Spellings {
		number, keyed := b.intern(stored.Spelling, stored.Category, stored.Key)
		if !keyed {
			return false
		}
		b.spellings[number].documents = stored.Documents
		b.names[b.spellings[number].name].documents = stored.NameDocuments
	}
	for _, stored := range part.Documents {
		at := stored.Document
		d := document{Document: Document{ID: at.ID, Project: at.Project, Routing: at.Routing, Title: at.Title}}
		d.spellings, sound = b.unpack(stored.Spellings)
		if !sound {
			return false
		}
		b.documents = append(b.documents, d)
	}
	for _, packed := range part.Aliases {
		group, sound := b.unpack(packed)
		if !sound {
			return false
		}
		b.group(group)
	}
	return true
}
