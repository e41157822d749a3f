package cli

import (
	"context"
	"errors"
)

type searchCommands struct {
	Search  searchCommand  `cmd:"" help:"Search the other journalists' documents by name."`
	Results resultsCommand `cmd:"" help:"List your searches, or show or erase one."`
}

type searchCommand struct {
	folderFlags
	waitFlag
	Names []string `arg:"" optional:"" help:"Leave these out and type the names when asked, or pipe them in: arguments show in 'ps' and in your shell's history."`
}

func (*searchCommand) Help() string {
	return "It finds the owners of documents that hold every name. Give one name a line, and 'A | B' for two spellings of one; ten spellings at most."
}

func (c *searchCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Search(c.Names, c.Wait) })
}

type resultsCommand struct {
	folderFlags
	waitFlag
	Delete bool   `env:"-" help:"Erase the search's names and results."`
	Search string `arg:"" optional:"" help:"A search's number."`
}

func (c *resultsCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error {
		switch {
		case c.Search == "" && (c.Delete || c.Wait):
			return errors.New("give the search's number too: 'results' alone lists them")
		case c.Search == "":
			return client.Searches()
		case c.Delete:
			return client.DeleteSearch(c.Search)
		}
		return client.Results(c.Search, c.Wait)
	})
}
