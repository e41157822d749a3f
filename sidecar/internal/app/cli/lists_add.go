package cli

import (
	"context"
	"fmt"
	"path/filepath"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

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
	request := querier.ListRequest{
		Names: append([]string{}, read.Names...), Title: l.Title, Similar: !l.Exact, Wait: l.Defer,
	}
	if l.Title == "" && l.File != "" {
		request.Title = fmt.Sprintf("%.*s", querier.MaxListTitle, filepath.Base(l.File))
	}
	plan, err := call[querier.ListPlan](c, post, "/list-plans", api.ListPlanRequest{Names: request.Names})
	if err != nil {
		return err
	}
	c.note("%s, after dropping %s.", count(plan.Names, "name"), count(read.Duplicates+len(plan.Duplicates), "duplicate"))
	c.printDoubtful(plan.RowLike)
	c.note("%s", groupingWarning)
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

func (c *Console) printDoubtful(entries []string) {
	const shown = 20
	if len(entries) == 0 {
		return
	}
	c.note("%s may hold more than a name, and would then match nothing. "+
		"Put each name alone on its line, or check --separator and --column:", count(len(entries), "line"))
	for _, entry := range entries[:min(len(entries), shown)] {
		c.note("  %s", entry)
	}
}

func (c *Client) confirmCost(cost int, allowance querier.Allowance, deferring, yes bool) error {
	text := fmt.Sprintf("This takes %s, and you have %d left.", count(cost, "search"), allowance.Left)
	switch over := cost - allowance.Left; {
	case allowance.RenewsAt.IsZero():
		return crossing.ErrNotJoined
	case over > 0 && !deferring:
		return fmt.Errorf("%s Nothing was done: add --defer to let the rest wait until %s.", text, when(allowance.RenewsAt))
	case over > 0:
		text += fmt.Sprintf(" The other %d wait, and use the %d that come from %s on.",
			over, allowance.Quota, when(allowance.RenewsAt))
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
