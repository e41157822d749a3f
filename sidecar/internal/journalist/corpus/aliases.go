package corpus

import (
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
)

// link notes that entities are of one person or company. It takes those of a category that
// is not chosen too: her name must withhold her address even if only addresses are shared.
func (b *builder) link(entities []entity) {
	if len(entities) < 2 {
		return
	}
	var group []uint32
	for _, e := range entities {
		number, keyed := b.intern(e.Mention, canonicalCategory(e.Category), e.key)
		if keyed {
			group = append(group, number)
		}
	}
	b.group(group)
}

func (b *builder) group(numbers []uint32) {
	for _, number := range numbers {
		b.spellings[number].linked = true
	}
	b.aliases = append(b.aliases, numbers)
}

// eachWithheldAlias visits the spellings that are in a group with one that the list covers.
func (c *Collection) eachWithheldAlias(concerned []bool, pass *nevershare.Pass, visit func(number uint32)) {
	for _, group := range c.aliases {
		for _, listed := range group {
			for _, alias := range group {
				present := concerned[listed] && c.spellings[alias].documents > 0
				if present && pass.WithholdsAlias(c.spelled(listed).Spelling, c.spelled(alias).Spelling) {
					visit(alias)
				}
			}
		}
	}
}

// liveAliases returns the groups of which something is shared.
func (c *Collection) liveAliases() (groups [][]uint32) {
	for _, group := range c.aliases {
		if slices.ContainsFunc(group, func(number uint32) bool { return c.spellings[number].documents > 0 }) {
			groups = append(groups, group)
		}
	}
	return groups
}
