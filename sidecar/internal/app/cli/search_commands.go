package cli

import (
	"context"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

type searchCommands struct {
	Search  searchCommand  `cmd:"" help:"Search the other journalists' documents by name."`
	Results resultsCommand `cmd:"" help:"List your searches, or show, repeat or erase one."`
	Lists   listCommands   `cmd:"" help:"Search for many names, each by itself."`
	Watches watchCommands  `cmd:"" help:"Repeat a search or a list every week or month."`
	News    newsCommand    `cmd:"" help:"Show what is new: matches, messages and warnings."`
	Export  exportCommand  `cmd:"" help:"Save a search or a list as CSV or xlsx."`
}

type searchCommand struct {
	folderFlags
	waitFlag
	Similar bool     `env:"-" help:"Also find similar spellings, at no extra cost."`
	Surname bool     `env:"-" help:"Also find similar spellings and each surname alone, which brings many more wrong hits."`
	Literal bool     `env:"-" help:"Take each name as it is, even if it looks like a spreadsheet's row."`
	Names   []string `arg:"" optional:"" help:"Leave these out and type the names when asked, or pipe them in: arguments show in 'ps' and in your shell's history."`
}

func (*searchCommand) Help() string {
	return "It finds the owners of documents that hold every name. Give one name a line, and 'A | B' for two spellings of one; ten spellings at most."
}

func (c *searchCommand) Run(ctx context.Context) error {
	options := querier.Options{Similar: c.Similar, Surname: c.Surname, Literal: c.Literal}
	return c.with(ctx, func(client *Client) error { return client.searchWith(c.Names, options, c.Wait) })
}

type resultsCommand struct {
	folderFlags
	waitFlag
	Again  bool   `env:"-" xor:"action" help:"Ask the same names again, for one search of your quota."`
	Delete bool   `env:"-" xor:"action" help:"Erase the search's names and results."`
	Search string `arg:"" optional:"" help:"A search's number."`
}

func (c *resultsCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error {
		switch {
		case c.Search == "" && (c.Delete || c.Wait || c.Again):
			return errors.New("give the search's number too: 'results' alone lists them")
		case c.Search == "":
			return client.Searches()
		case c.Delete:
			return client.DeleteSearch(c.Search)
		case c.Again:
			return client.SearchAgain(c.Search, c.Wait)
		}
		return client.Results(c.Search, c.Wait)
	})
}
