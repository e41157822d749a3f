package share

import (
	"context"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// plan is a sifted collection with the keys that it would be published as.
type plan struct {
	*corpus.Collection
	keys     *corpus.Keys
	facts    search.Facts
	figures  Figures
	overflow *Overflow
}

// newPlan measures against a publication of at most limit tags.
func newPlan(
	ctx context.Context, sifted *corpus.Collection, withSimilar bool, limit int, progress corpus.Progress,
) (plan, error) {
	keys, err := sifted.Keys(ctx, withSimilar, progress)
	if err != nil {
		return plan{}, err
	}
	p := plan{Collection: sifted, keys: keys, facts: search.Facts{NamesOnly: sifted.NamesOnly}}
	exactTags := len(p.facts.Stated())
	for number := range sifted.Names() {
		exactTags += p.tagsFor(sifted.Holders(number))
	}
	if withSimilar {
		p.facts.Similar = similar.Version
	}
	stated := len(p.facts.Stated())
	tags, distinct := stated, 0
	for number := range keys.All() {
		tags += p.tagsFor(keys.Holders(number))
		distinct++
	}
	p.figures = Figures{
		Documents: sifted.DocumentCount(), Names: sifted.NameCount(), SearchesToMap: searchesFor(keys.Guesses()),
		IdentifiableDocuments: p.identifiable(), Tags: tags, FilterBytes: mspsi.FilterSize(tags),
	}
	if withSimilar {
		p.figures.ExactFilterBytes, p.figures.ExactSearchesToMap = mspsi.FilterSize(exactTags), searchesFor(p.figures.Names)
	}
	if tags > limit {
		p.overflow = &Overflow{
			Tags: tags, Limit: limit, MinDocuments: keys.FitsFrom(limit - stated),
			WithoutSimilar: exactTags <= limit, NamesOnly: !p.NamesOnly && distinct+stated < limit,
		}
	}
	return p, nil
}

func searchesFor(guesses int) int { return (guesses + mspsi.Slots - 1) / mspsi.Slots }

func (p plan) tagsFor(holders int) int {
	if p.NamesOnly {
		return 1
	}
	return holders
}

func (p plan) identifiable() (documents int) {
	for _, numbers := range p.keys.Documents() {
		if slices.ContainsFunc(numbers, func(key uint32) bool { return p.keys.Holders(key) == 1 }) {
			documents++
		}
	}
	return documents
}

// refusal says why the plan cannot be published, if it cannot.
func (p plan) refusal() error {
	switch {
	case p.figures.Names == 0:
		return errNoNames
	case p.overflow != nil:
		return p.overflow.Problem()
	}
	return nil
}

func (p plan) content() *owner.Content {
	content := &owner.Content{Facts: p.facts}
	if p.NamesOnly {
		content.Names = make([]mspsi.Counted, 0, p.figures.Tags)
		for number := range p.keys.All() {
			content.Names = append(content.Names, mspsi.Counted{Key: p.keys.Text(number), Documents: p.keys.Holders(number)})
		}
	}
	for document, numbers := range p.keys.Documents() {
		shared := owner.Shared{Document: document.Locate(), Keys: make([]string, len(numbers))}
		for i, number := range numbers {
			shared.Keys[i] = p.keys.Text(number)
		}
		content.Documents = append(content.Documents, shared)
	}
	return content
}
