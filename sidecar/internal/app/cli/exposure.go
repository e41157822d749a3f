package cli

import (
	"fmt"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

func firstFew(values []string) string { return firstOf(values, len(values)) }

// firstOf lists a few of the examples of a total.
func firstOf(examples []string, total int) string {
	const few = 5
	examples = examples[:min(len(examples), few)]
	if len(examples) > 0 && total > len(examples) {
		return fmt.Sprintf("%s and %d more", strings.Join(examples, "; "), total-len(examples))
	}
	return strings.Join(examples, "; ")
}

func (c *Console) printPage(rows [][]string, offset, total int, thing string) {
	c.say("")
	c.list(rows, "No "+thing+" is on this page.")
	if end := offset + len(rows) - 1; end < total {
		c.say("%d of %s. --offset %d shows the next.", len(rows)-1, count(total, thing), end)
	}
}

func describeSelection(s corpus.Selection) string {
	var parts []string
	if s.Everything {
		parts = append(parts, "everything")
	}
	for _, part := range []struct {
		what   string
		values []string
	}{{"projects", s.Projects}, {"tags", s.Tags}, {"folders", s.Folders}, {"documents", s.DocumentIDs}, {"only", s.Categories}} {
		if len(part.values) > 0 {
			parts = append(parts, part.what+": "+firstFew(part.values))
		}
	}
	if s.NamesOnly {
		parts = append(parts, "names only")
	}
	if s.Similar {
		parts = append(parts, "with similar spellings")
	}
	if s.MinDocuments > 1 {
		parts = append(parts, fmt.Sprintf("names in %d documents or more", s.MinDocuments))
	}
	if len(s.ExcludedDocumentIDs) > 0 {
		parts = append(parts, "less "+count(len(s.ExcludedDocumentIDs), "document"))
	}
	return strings.Join(parts, ", ")
}

func describeFilter(figures share.Figures) string {
	kilobytes := func(bytes int) string { return fmt.Sprintf("%d kB", (bytes+500)/1000) }
	described := kilobytes(figures.FilterBytes) + " for each member to download"
	if figures.ExactFilterBytes > 0 {
		described += " (" + kilobytes(figures.ExactFilterBytes) + " without similar spellings)"
	}
	return described
}

func (c *Console) printExposure(selection corpus.Selection, figures share.Figures, more ...[]string) {
	rows := [][]string{
		row("Selection", describeSelection(selection)),
		row("Searchable", count(figures.Names, "name")+" in "+count(figures.Documents, "document")),
		row("Never shared", count(len(selection.NeverShare), "line")+" on your list"),
	}
	if figures.FilterBytes > 0 {
		more = append(more, row("Filter", describeFilter(figures)))
	}
	c.table(append(rows, more...))
	if figures.Names == 0 {
		return
	}
	c.say("")
	c.say("No member can read the documents or list the names. But one who guesses the names can test ten in a search:")
	cost := count(figures.SearchesToMap, "search")
	if months := figures.MonthsToMap; months >= 1 {
		cost += fmt.Sprintf(", or %.1f months of one member's quota,", months)
	} else if months > 0 {
		cost += ", less than a month of one member's quota,"
	}
	if selection.NamesOnly {
		c.say("%s would confirm these names, and show whether each is in 10 or in 100 documents, but not which appear together.", cost)
		c.say("Searching again after you publish a change would show which names came or went together.")
	} else {
		c.say("%s would show which of these names appear together, and in how many documents.", cost)
		c.say("A single name singles out %d of the %s.", figures.IdentifiableDocuments, count(figures.Documents, "document"))
	}
	if selection.Similar {
		c.say("With similar spellings, a guess need not be spelt as your documents have it.")
	}
	if figures.IdentifiableDocuments > 0 {
		c.say("--names-only would single out none.")
	}
}
