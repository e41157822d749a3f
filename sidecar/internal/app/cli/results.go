package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

const (
	similarWarning = "A similar spelling may be someone else."
	namesOnlyNote  = "An owner who shares names only gives rough counts, and does not say which names occur together."
)

func spell(names [][]string) string {
	terms := make([]string, len(names))
	for i, spellings := range names {
		terms[i] = strings.Join(spellings, " | ")
	}
	return strings.Join(terms, "; ")
}

// owners gives each owner with a hit once, the best first.
func owners(search querier.Search) (all []querier.Result) {
	for _, result := range slices.Concat(search.Matches, search.Similar, search.Partial) {
		if !slices.ContainsFunc(all, func(listed querier.Result) bool { return listed.Nym == result.Nym }) {
			all = append(all, result)
		}
	}
	return all
}

func (c *Console) printSearch(search querier.Search) {
	c.say("Search %s: %s", search.ID, spell(search.Names))
	c.printNoSimilar(search)
	c.printWatch(search.Watch)
	switch search.State {
	case querier.StateWaiting:
		c.say("It has not reached the hub yet.")
		c.printWaiting(search.Waiting)
	case querier.StateFailed:
		c.say("It could not be posted. Search again.")
	}
	if search.Answered == 0 && (search.State == querier.StateWaiting || search.State == querier.StateFailed) {
		return
	}
	c.say("%d of %s answered.", search.Answered, count(search.Asked, "journalist"))
	namesOnly := slices.ContainsFunc(owners(search), func(result querier.Result) bool { return result.NamesOnly })
	if search.Answered > 0 && len(search.Matches)+len(search.Similar) == 0 && !namesOnly {
		c.say("None of them holds a document with every name.")
	}
	c.printDoubts(search.Doubts, "datashare-network results --again "+search.ID)
	for _, gap := range search.Gaps {
		if gap.Reason == querier.GapRevoked && gap.Held {
			c.say("%s had a hit, and has been revoked.", gap.Alias)
		}
	}
	for _, result := range owners(search) {
		if result.New && (search.Watch != nil || search.New < len(owners(search))) {
			c.say("%s's result is new.", result.Alias)
		}
	}
	c.printResults(search, slices.Concat(search.Matches, search.Partial))
	if len(search.Similar) > 0 {
		c.say("")
		c.say("With similar spellings:")
		c.printResults(search, search.Similar)
	}
	if slices.ContainsFunc(owners(search), hasSimilar) {
		c.say("%s", similarWarning)
	}
	if namesOnly {
		c.say("%s", namesOnlyNote)
	}
}

func hasSimilar(result querier.Result) bool {
	return slices.ContainsFunc(result.SimilarPerName, func(documents int) bool { return documents > 0 })
}

func (c *Console) printResults(search querier.Search, results []querier.Result) {
	if len(results) == 0 {
		return
	}
	rows := [][]string{{"OWNER", "PSEUDONYM", "DOCUMENTS"}}
	several := len(search.Names) > 1
	if several {
		rows[0][2] = "WITH EVERY NAME"
		for i := range search.Names {
			rows[0] = append(rows[0], fmt.Sprint("NAME ", i+1))
		}
	}
	for _, result := range results {
		cells := row(result.Alias, result.Nym, documents(result.Standing, result.Documents, 0))
		if several && result.NamesOnly {
			cells[2] = "not told"
		}
		for i := 0; several && i < len(result.PerName); i++ {
			cells = append(cells, documents(result.Standing, result.PerName[i], result.SimilarPerName[i]))
		}
		rows = append(rows, append(cells, remarks(result.Standing)))
	}
	c.say("")
	c.table(rows)
}

func documents(owner querier.Standing, exact, similar int) string {
	number := func(documents int) string {
		if owner.NamesOnly && documents > 0 {
			return fmt.Sprintf("%d or more", documents)
		}
		return fmt.Sprint(documents)
	}
	if similar == 0 {
		return number(exact)
	}
	return fmt.Sprintf("%s (similar: %s)", number(exact), number(similar))
}

func remarks(owner querier.Standing) string {
	var words []string
	if owner.NamesOnly {
		words = append(words, "names only")
	}
	if owner.Outdated {
		words = append(words, "outdated")
	}
	return strings.Join(words, ", ")
}

// printDoubts says why a "no" may not be one. again is the command that would settle some.
func (c *Console) printDoubts(doubts querier.Doubts, again string) {
	for _, doubt := range []struct {
		owners int
		text   string
	}{
		{doubts.Unanswered, "No answer has come from %s."},
		{doubts.Outdated, "%s published again after answering, and may now hold more."},
		{doubts.Expired, "%s may have answered while you were offline, and those replies have expired."},
		{doubts.Revoked, "%s can no longer be counted, because of a revocation."},
		{doubts.Unreadable, "%s gave an answer that cannot be read."},
		{doubts.ExactOnly, "%s answered for exact spellings only."},
		{doubts.OtherVersion, "%s answered for exact spellings only, having other similar keys. Look for an update."},
	} {
		if doubt.owners > 0 {
			c.say(doubt.text, count(doubt.owners, "owner"))
		}
	}
	if doubts.Outdated+doubts.Expired > 0 {
		c.say("To search again: %s", again)
	}
}

func (c *Console) printNoSimilar(search querier.Search) {
	for _, position := range search.NoSimilar {
		c.say("Name %d is searched in its exact spelling only.", position+1)
	}
}

func (c *Console) printWaiting(waiting *querier.Waiting) {
	switch {
	case waiting == nil:
	case waiting.Until.IsZero():
		c.say("%s", waiting.Detail)
	default:
		c.say("%s Expect it to wait until about %s.", waiting.Detail, when(waiting.Until))
	}
}
