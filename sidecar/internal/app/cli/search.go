package cli

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

// Search looks for documents that hold all the names. With none given, it reads them, one a line.
// "A | B" are two spellings of one name.
func (c *Client) Search(names []string, wait bool) error {
	if len(names) == 0 {
		text, err := c.input("", "Type the names that a document must hold, one a line. A | B gives two spellings of one.")
		if err != nil {
			return err
		}
		names = Lines(text)
	}
	request := api.SearchRequest{Names: []api.Term{}}
	for _, name := range names {
		term := api.Term(strings.Split(name, "|"))
		for i := range term {
			term[i] = strings.TrimSpace(term[i])
		}
		request.Names = append(request.Names, term)
	}
	search, err := call[querier.Search](c, post, "/searches", request)
	if err != nil {
		return err
	}
	if wait {
		return c.Results(search.ID, true)
	}
	return c.show(search, func() {
		c.say("Search %s is queued. Owners answer when they are next online: see 'datashare-network results %[1]s'.", search.ID)
	})
}

func searchPath(id string) string { return "/searches/" + url.PathEscape(id) }

// Results shows one search, and may first wait until every owner has answered.
func (c *Client) Results(id string, wait bool) error {
	progress := c.progress()
	search, err := watch(c, searchPath(id), func(s querier.Search) bool {
		over := s.State == "finished" || s.State == "failed" || (s.State == "open" && s.Answered >= s.Asked)
		if wait && !over {
			progress.show("Waiting for answers to search "+s.ID, s.Answered, s.Asked)
		}
		return !wait || over
	})
	progress.end()
	if err != nil {
		return err
	}
	return c.show(search, func() { c.printSearch(search) })
}

func spell(names [][]string) string {
	terms := make([]string, len(names))
	for i, spellings := range names {
		terms[i] = strings.Join(spellings, " | ")
	}
	return strings.Join(terms, "; ")
}

func (c *Console) printSearch(search querier.Search) {
	c.say("Search %s: %s", search.ID, spell(search.Names))
	switch search.State {
	case "waiting":
		c.say("It has not reached the hub yet.")
		return
	case "failed":
		c.say("It could not be posted. Search again.")
		return
	}
	c.say("%d of %s answered.", search.Answered, count(search.Asked, "journalist"))
	if len(search.Matches) == 0 {
		c.say("None of them holds a document with every name.")
	}
	if len(search.Matches)+len(search.Partial) == 0 {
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
	for _, result := range append(search.Matches, search.Partial...) {
		cells := row(result.Alias, result.Nym, result.Documents)
		for _, documents := range result.PerName {
			if several {
				cells = append(cells, fmt.Sprint(documents))
			}
		}
		rows = append(rows, cells)
	}
	c.say("")
	c.table(rows)
}

// Searches lists them, newest first.
func (c *Client) Searches() error {
	all, err := call[api.Searches](c, get, "/searches", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"SEARCH", "MADE", "STATE", "ANSWERED", "OWNERS WITH A MATCH", "NAMES"}}
	for _, s := range all.Searches {
		rows = append(rows, row(s.ID, when(s.CreatedAt), s.State, fmt.Sprintf("%d of %d", s.Answered, s.Asked), len(s.Matches), spell(s.Names)))
	}
	return c.show(all, func() { c.list(rows, "You have made no search yet.") })
}

func (c *Client) DeleteSearch(id string) error {
	return c.do(remove, searchPath(id), "The search's names and results are erased.")
}

// list prints a table, or a sentence if it has only a heading.
func (c *Console) list(rows [][]string, empty string) {
	if len(rows) == 1 {
		c.say("%s", empty)
		return
	}
	c.table(rows)
}
