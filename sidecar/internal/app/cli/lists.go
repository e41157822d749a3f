package cli

import (
	"context"
	"fmt"
	"net/url"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

type listCommands struct {
	List   listsList   `cmd:"" default:"withargs" help:"List your lists."`
	Add    listsAdd    `cmd:"" help:"Search for the names in a text, CSV or xlsx file. It shows the cost first."`
	Show   listsShow   `cmd:"" help:"Show which owners hold which names."`
	Again  listsAgain  `cmd:"" help:"Search for a list's names again."`
	Delete listsDelete `cmd:"" help:"Erase a list's names and results. Searches that have not left cost nothing."`
}

const groupingWarning = "The hub never sees the names. But if this computer often sleeps, it may group many open searches " +
	"and guess whose pseudonym made them. Leave the sidecar running."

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
	c.say("%d of %s have a hit. The answers are complete for %d.", list.Hits, count(list.Size, "name"), list.Settled)
	c.say("%d of %s sent, %d waiting for quota, %d failed.",
		list.Sent, count(list.Searches, "search"), list.Deferred, list.Failed)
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
