package cli

import (
	"context"
	"fmt"
	"net/url"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

type listCommands struct {
	List   listsList   `cmd:"" default:"withargs" help:"List your lists."`
	Add    listsAdd    `cmd:"" help:"Search for the names in a text, CSV or xlsx file. It shows the cost first."`
	Show   listsShow   `cmd:"" help:"Show which owners hold which names."`
	Again  listsAgain  `cmd:"" help:"Search for a list's names again."`
	Delete listsDelete `cmd:"" help:"Erase a list's names and results. Searches that have not left cost nothing."`
}

func listPath(id string) string { return "/lists/" + url.PathEscape(id) }

type listsList struct{ folderFlags }

func (l *listsList) Run(ctx context.Context) error { return l.with(ctx, (*Client).lists) }

func (c *Client) lists() error {
	all, err := call[api.Lists](c, get, "/lists", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"LIST", "MADE", "NAMES", "WITH A HIT", "NEW", "SEARCHES SENT", "TITLE"}}
	for _, l := range all.Lists {
		sent := fmt.Sprintf("%d of %d", l.Sent, l.Searches)
		rows = append(rows, row(l.ID, when(l.CreatedAt), l.Size, l.Hits, l.New, sent, l.Title))
	}
	return c.show(all, func() { c.list(rows, "You have no lists.") })
}

type deferFlag struct {
	Defer bool `env:"-" help:"Let the searches that exceed your quota wait for the next one."`
}

type listsAdd struct {
	folderFlags
	nameFileFlags
	deferFlag
	yesFlag
	Exact bool   `env:"-" help:"Exact spellings only, which fit ten names in a search."`
	Title string `env:"-" placeholder:"TEXT" help:"The default is the file's name."`
	File  string `arg:"" optional:"" help:"Leave it out to paste the names or pipe them in."`
}

func (l *listsAdd) Run(ctx context.Context) error { return l.with(ctx, l.add) }

func (l *listsAdd) read(c *Client) (namefile.List, error) {
	var content []byte
	var err error
	if l.File == "" {
		var text string
		text, err = c.input("", "Paste the names, one a line.")
		content = []byte(text)
	} else {
		content, err = namefile.Load(l.File)
	}
	if err != nil {
		return namefile.List{}, err
	}
	file, err := namefile.Read(content, l.options())
	if err != nil {
		return namefile.List{}, err
	}
	return file.List()
}

func (l *listsAdd) add(c *Client) error {
	read, err := l.read(c)
	if err != nil {
		return err
	}
	c.printLayout(read.Layout)
	if len(read.Names) > querier.MaxListNames {
		return fmt.Errorf("that is %d names, and a list takes %d: split it", len(read.Names), querier.MaxListNames)
	}
	request := querier.ListRequest{Names: append([]string{}, read.Names...), Title: l.Title, Similar: !l.Exact, Wait: l.Defer}
	if l.Title == "" && l.File != "" {
		request.Title = fmt.Sprintf("%.*s", querier.MaxListTitle, filepath.Base(l.File))
	}
	plan, err := call[querier.ListPlan](c, post, "/list-plans", api.ListPlanRequest{Names: request.Names})
	if err != nil {
		return err
	}
	c.note("%s, after dropping %s.", count(plan.Names, "name"), count(read.Duplicates+len(plan.Duplicates), "duplicate"))
	if len(plan.RowLike) > 0 {
		c.note("%s may be whole rows, such as %q. Check --separator and --column.", count(len(plan.RowLike), "name"), plan.RowLike[0])
	}
	cost := plan.ExactSearches
	if !l.Exact {
		cost = plan.SimilarSearches
		c.note("Similar spellings are included. With --exact it would take %s.", count(plan.ExactSearches, "search"))
	}
	err = c.confirmCost(cost, plan.Allowance, l.Defer, l.Yes)
	if err != nil {
		return err
	}
	list, err := call[querier.List](c, post, "/lists", request)
	if err != nil {
		return err
	}
	return c.listQueued(list)
}

func (c *Client) confirmCost(cost int, allowance querier.Allowance, deferring, yes bool) error {
	text := fmt.Sprintf("This takes %s, and you have %d left.", count(cost, "search"), allowance.Left)
	switch over := cost - allowance.Left; {
	case allowance.RenewsAt.IsZero():
		return crossing.ErrNotJoined
	case over > 0 && !deferring:
		return fmt.Errorf("%s Nothing was done: add --defer to let the rest wait until %s.", text, when(allowance.RenewsAt))
	case over > 0:
		text += fmt.Sprintf(" The other %d wait, and use the %d that come from %s on.", over, allowance.Quota, when(allowance.RenewsAt))
	}
	if yes {
		c.note("%s", text)
	}
	return c.Confirm(yes, text)
}

func (c *Client) listQueued(list querier.List) error {
	list.Names = nil
	return c.show(list, func() {
		c.say("List %s is queued: see 'datashare-network lists show %[1]s'.", list.ID)
		c.printWaiting(list.Waiting)
	})
}

type oneList struct {
	folderFlags
	ID string `arg:"" name:"list" help:"The list's number."`
}

type listsShow struct {
	oneList
	All bool `env:"-" help:"Also show the names with no hit."`
}

func (l *listsShow) Run(ctx context.Context) error {
	return l.with(ctx, func(c *Client) error {
		list, err := call[querier.List](c, get, listPath(l.ID), nil)
		if err != nil {
			return err
		}
		err = c.show(list, func() { c.printList(list, l.All) })
		if err != nil || list.New == 0 {
			return err
		}
		return c.markSeen(journalist.Seen{List: list.ID})
	})
}

func (c *Console) printList(list querier.List, all bool) {
	c.say("List %s: %s", list.ID, list.Title)
	c.say("%d of %s have a hit. Everyone has answered for %d.", list.Hits, count(list.Size, "name"), list.Settled)
	c.say("%d of %s sent, %d waiting for quota, %d failed.", list.Sent, count(list.Searches, "search"), list.Deferred, list.Failed)
	c.printWaiting(list.Waiting)
	c.printWatch(list.Watch)
	c.printDoubts(list.Doubts, "datashare-network lists again "+list.ID)
	rows := [][]string{{"NAME", "SEARCH", "ANSWERED", "OWNER", "DOCUMENTS"}}
	var similar, namesOnly bool
	for _, name := range list.Names {
		answered := fmt.Sprintf("%d of %d", name.Answered, name.Asked)
		for _, owner := range name.Owners {
			held := documents(owner.Standing, owner.Documents, owner.SimilarDocuments)
			if owner.New {
				held += " (new)"
			}
			rows = append(rows, row(name.Name, name.Search, answered, owner.Alias, held, remarks(owner.Standing)))
			similar, namesOnly = similar || owner.SimilarDocuments > 0, namesOnly || owner.NamesOnly
		}
		if all && len(name.Owners) == 0 {
			rows = append(rows, row(name.Name, name.Search, answered))
		}
	}
	if len(rows) == 1 {
		return
	}
	c.say("")
	c.table(rows)
	if similar {
		c.say("%s", similarWarning)
	}
	if namesOnly {
		c.say("%s", namesOnlyNote)
	}
	c.say("To write to an owner: datashare-network conversations start SEARCH OWNER")
}

type listsAgain struct {
	oneList
	deferFlag
	yesFlag
}

func (l *listsAgain) Run(ctx context.Context) error { return l.with(ctx, l.again) }

func (l *listsAgain) again(c *Client) error {
	list, err := call[querier.List](c, get, listPath(l.ID), nil)
	if err != nil {
		return err
	}
	status, err := call[api.Status](c, get, "/status", nil)
	if err != nil {
		return err
	}
	err = c.confirmCost(list.Sent+list.Failed, status.Searches, l.Defer, l.Yes)
	if err != nil {
		return err
	}
	list, err = call[querier.List](c, post, listPath(l.ID)+"/again", api.AgainRequest{Wait: l.Defer})
	if err != nil {
		return err
	}
	return c.listQueued(list)
}

type listsDelete struct {
	oneList
	yesFlag
}

func (l *listsDelete) Run(ctx context.Context) error {
	return l.with(ctx, func(c *Client) error {
		err := c.Confirm(l.Yes, "The list's names and results will be erased for good.")
		if err != nil {
			return err
		}
		return c.do(remove, listPath(l.ID), "The list is erased.")
	})
}
