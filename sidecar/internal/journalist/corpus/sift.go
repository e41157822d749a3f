package corpus

import (
	"context"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// Sifted is what remains of a collection for sharing, and what the never-share list did.
type Sifted struct {
	*Collection
	Effects []nevershare.Effect
	// Doubts counts the spellings that remain and may be of someone on the list.
	Doubts int
	// Withheld are the spellings that the list covers.
	Withheld Some[string]
}

// Sift applies a never-share list, which stands in for the selection's own, and the rest of what the
// selection leaves out. A name goes in all its spellings if the list covers any of them, or an alias.
func (c *Collection) Sift(ctx context.Context, s Selection, list *nevershare.List, progress Progress) (Sifted, error) {
	sifted, pass := Sifted{Withheld: none[string]()}, list.NewPass()
	// why holds a position in reasons, from 1, for each name that goes.
	why, isName := make([]uint8, len(c.names)), make([]bool, len(c.names))
	drop := func(number uint32, reason Reason) {
		if why[number] == 0 {
			why[number] = uint8(slices.Index(reasons, reason) + 1)
		}
	}
	concerned, err := c.concernedBy(ctx, list, progress)
	if err != nil {
		return sifted, err
	}
	err = c.eachSpelling(ctx, nil, func(number uint32, of spelling, spelled Name) {
		isName[of.name] = isName[of.name] || !spelled.isPronoun()
		if concerned[number] && pass.Withholds(spelled.Spelling) {
			drop(of.name, NeverShared)
			sifted.Withheld.add(spelled.Spelling)
		}
	})
	if err != nil {
		return sifted, err
	}
	c.eachWithheldAlias(concerned, pass, func(alias uint32) {
		if number := c.spellings[alias].name; why[number] == 0 {
			drop(number, NeverShared)
			sifted.Withheld.add(c.spelled(alias).Spelling)
		}
	})
	excluded, holders := keysOf(s.ExcludedNames), c.without(s.ExcludedDocumentIDs)
	for number := range c.Names() {
		switch {
		case excluded[c.Key(number)]:
			drop(number, Excluded)
		case !isName[number]:
			drop(number, Pronoun)
		case holders.Holders(number) == 0:
			drop(number, ExcludedDocument)
		case holders.Holders(number) < s.MinDocuments:
			drop(number, Rare)
		}
	}
	sifted.Collection = holders.cut(func(_ Document, number uint32) bool { return why[number] == 0 })
	sifted.Dropped = slices.Concat(c.describeDrops(why), c.Dropped)
	sifted.Effects, sifted.Doubts = pass.Effects(sifted.finder())
	return sifted, nil
}

func (c *Collection) eachSpelling(ctx context.Context, progress Progress, visit func(uint32, spelling, Name)) error {
	const between = 1024
	for number, s := range c.spellings {
		if number%between == 0 {
			progress.report(number, len(c.spellings))
			if ctx.Err() != nil {
				break
			}
		}
		if s.documents > 0 {
			visit(uint32(number), s, c.spelled(uint32(number)))
		}
	}
	return ctx.Err()
}

func keysOf(spellings []string) map[string]bool {
	keys := make(map[string]bool, len(spellings))
	for _, spelling := range spellings {
		keys[names.Key(spelling)] = true
	}
	return keys
}

// without leaves documents out. For names only, they were left out as they were read.
func (c *Collection) without(ids []string) *Collection {
	if len(ids) == 0 || c.NamesOnly {
		return c
	}
	excluded := idSet(ids)
	return c.cut(func(in Document, _ uint32) bool { return !excluded[in.ID] })
}

func (c *Collection) describeDrops(why []uint8) []Dropped {
	list := make([]Dropped, len(reasons))
	for number, position := range why {
		if position == 0 {
			continue
		}
		dropped := &list[position-1]
		dropped.Reason = reasons[position-1]
		dropped.Names++
		if len(dropped.Examples) < maxDroppedExamples {
			dropped.Examples = append(dropped.Examples, c.Name(uint32(number)))
		}
	}
	return slices.DeleteFunc(list, func(d Dropped) bool { return d.Names == 0 })
}

// finder returns a test of whether a mention's name is here. It costs nothing until it is used.
func (c *Collection) finder() func(mention string) bool {
	var numbers map[mark]uint32
	return func(mention string) bool {
		if numbers == nil {
			numbers = c.byKey()
		}
		_, found := numbers[markOf(names.Key(mention))]
		return found
	}
}
