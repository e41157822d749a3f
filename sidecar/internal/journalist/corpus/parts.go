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

// Parts yields at least one part. What has been cut is in none.
func (c *Collection) Parts() iter.Seq[Part] {
	return func(yield func(Part) bool) {
		var kept []uint32
		positions := make([]uint32, len(c.spellings))
		for number, s := range c.spellings {
			if s.documents > 0 {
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
		stored := storedDocument{Document: d.Locate()}
		for _, s := range d.spellings {
			stored.Spellings = binary.BigEndian.AppendUint32(stored.Spellings, positions[s])
		}
		part.Documents = append(part.Documents, stored)
	}
	return part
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
		for number := range slices.Chunk(stored.Spellings, 4) {
			if len(number) < 4 || int(binary.BigEndian.Uint32(number)) >= len(b.spellings) {
				return false
			}
			d.spellings = append(d.spellings, binary.BigEndian.Uint32(number))
		}
		b.documents = append(b.documents, d)
	}
	return true
}
