package cli

import (
	"fmt"
	"net/url"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
)

// Search looks for documents that hold all the names. With none given, it reads them, one a line.
// "A | B" are two spellings of one name.
func (c *Client) Search(names []string, wait bool) error {
	return c.searchWith(names, querier.Options{}, wait)
}

func (c *Client) searchWith(names []string, options querier.Options, wait bool) error {
	if len(names) == 0 {
		text, err := c.input("", "Type the names that a document must hold, one a line. A | B gives two spellings of one.")
		if err != nil {
			return err
		}
		names = Lines(text)
	}
	if len(names) > mspsi.Slots {
		return fmt.Errorf("a search takes 1 to %d names, and this has %d: "+
			"to search for each by itself, use 'datashare-network lists add'", mspsi.Slots, len(names))
	}
	request := api.SearchRequest{
		Names: []api.Term{}, Similar: options.Similar, Surname: options.Surname, Literal: options.Literal,
	}
	for _, name := range names {
		term := api.Term(strings.Split(name, "|"))
		for i := range term {
			term[i] = strings.TrimSpace(term[i])
		}
		request.Names = append(request.Names, term)
	}
	err := c.checkRows(request)
	if err != nil {
		return err
	}
	search, err := call[querier.Search](c, post, "/searches", request)
	if err != nil {
		return err
	}
	return c.queued(search, wait)
}

// checkRows asks, if anyone is there, before a doubtful name costs a search. A script is warned.
func (c *Client) checkRows(request api.SearchRequest) error {
	plan, err := call[querier.SearchPlan](c, post, "/search-plans", request)
	if err != nil || request.Literal || len(plan.RowLike) == 0 {
		return err
	}
	warning := fmt.Sprintf("Name %d may be a spreadsheet's row or several names, and is taken as one name.",
		plan.RowLike[0]+1)
	if c.Interactive() {
		return c.Confirm(false, warning)
	}
	c.note("%s", warning)
	return nil
}

func (c *Client) SearchAgain(id string, wait bool) error {
	search, err := call[querier.Search](c, post, searchPath(id)+"/again", nil)
	if err != nil {
		return err
	}
	return c.queued(search, wait)
}

func (c *Client) queued(search querier.Search, wait bool) error {
	if wait {
		return c.Results(search.ID, true)
	}
	return c.show(search, func() {
		c.say("Search %s is queued. Owners answer when they are next online: see 'datashare-network results %[1]s'.", search.ID)
		c.printWaiting(search.Waiting)
		c.printNoSimilar(search)
	})
}

func searchPath(id string) string { return "/searches/" + url.PathEscape(id) }

// Results shows one search, and may first wait until every owner has answered. What it shows is no longer news.
func (c *Client) Results(id string, wait bool) error {
	progress := c.progress()
	search, err := watch(c, searchPath(id), func(s querier.Search) bool {
		answered := s.Answered - s.Renewing
		switch {
		case !wait || s.State == querier.StateFinished || s.State == querier.StateFailed:
			return true
		case s.Waiting != nil && s.Waiting.Reason != querier.WaitTurn:
			progress.show("Search "+s.ID+" is waiting. "+s.Waiting.Detail, 0, 0)
		case s.State == querier.StateOpen && answered >= s.Asked:
			return true
		default:
			progress.show("Waiting for answers to search "+s.ID, answered, s.Asked)
		}
		return false
	})
	progress.end()
	if err != nil {
		return err
	}
	err = c.show(search, func() { c.printSearch(search) })
	if err != nil || search.New == 0 {
		return err
	}
	return c.markSeen(journalist.Seen{Search: search.ID})
}

// Searches lists them, newest first.
func (c *Client) Searches() error {
	all, err := call[api.Searches](c, get, "/searches", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"SEARCH", "MADE", "STATE", "ANSWERED", "OWNERS WITH A MATCH", "SIMILAR", "OUTDATED", "NAMES"}}
	for _, s := range all.Searches {
		answered := fmt.Sprintf("%d of %d", s.Answered, s.Asked)
		rows = append(rows,
			row(s.ID, when(s.CreatedAt), s.State, answered, len(s.Matches), len(s.Similar), s.Outdated, spell(s.Names)))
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
