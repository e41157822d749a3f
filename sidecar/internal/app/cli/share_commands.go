package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

type shareCommands struct {
	Catalog     catalogCommand     `cmd:"" help:"List the projects, tags and folders that you can share."`
	Preview     previewCommand     `cmd:"" help:"See what a selection would expose. Nothing leaves this computer."`
	Publish     publishCommand     `cmd:"" help:"Make a selection searchable, in place of the last."`
	Publication publicationCommand `cmd:"" help:"Show what you share, and whether it is up to date."`
	Withdraw    withdrawCommand    `cmd:"" help:"Stop sharing, at once."`
}

type catalogCommand struct{ folderFlags }

func (c *catalogCommand) Run(ctx context.Context) error { return c.with(ctx, (*Client).Catalog) }

type selectionFlags struct {
	Everything        bool     `env:"-" help:"All projects."`
	Project           []string `env:"-" sep:"none" placeholder:"NAME" help:"This project: whole, unless tags, folders or ids are given. Repeatable."`
	Tag               []string `env:"-" sep:"none" placeholder:"TAG" help:"Documents with this tag. Repeatable."`
	Folder            []string `env:"-" sep:"none" placeholder:"PATH" help:"Documents in or below this folder. Repeatable."`
	IDs               string   `env:"-" name:"ids" placeholder:"FILE" help:"Documents whose ids are in this file, one a line."`
	Category          []string `env:"-" enum:"person,organization,location,email" placeholder:"KIND" help:"Only these kinds of name: ${enum}."`
	NeverShare        []string `sep:"none" placeholder:"FILE" help:"Add the names in this file, one a line, to your never-share list."`
	ReplaceNeverShare bool     `env:"-" help:"Empty your never-share list first."`
}

func (f selectionFlags) choice() (Choice, error) {
	selection := corpus.Selection{Everything: f.Everything, Projects: f.Project, Tags: f.Tag, Folders: f.Folder}
	for _, category := range f.Category {
		selection.Categories = append(selection.Categories, strings.ToUpper(category))
	}
	for _, path := range f.NeverShare {
		text, err := ReadFile(path)
		if err != nil {
			return Choice{}, err
		}
		selection.NeverShare = append(selection.NeverShare, Lines(text)...)
	}
	if f.IDs != "" {
		text, err := ReadFile(f.IDs)
		if err != nil {
			return Choice{}, err
		}
		// With no id, the rest of the selection would stand for whole projects.
		if selection.DocumentIDs = Lines(text); len(selection.DocumentIDs) == 0 {
			return Choice{}, fmt.Errorf("%s holds no document id: put one on each line", f.IDs)
		}
	}
	return Choice{Selection: selection, ReplaceNeverShare: f.ReplaceNeverShare}, nil
}

const selectionHelp = "With no documents chosen, it takes the latest preview, or else reads the last published selection again."

type previewCommand struct {
	folderFlags
	selectionFlags
	Names     bool   `env:"-" help:"List the names, commonest first."`
	Documents bool   `env:"-" help:"List the documents, with the names that single each one out."`
	Contains  string `env:"-" placeholder:"TEXT" help:"List only those with this text, which will show in your shell's history."`
	Offset    int    `env:"-" placeholder:"N" help:"Skip this many."`
	Limit     int    `env:"-" default:"100" placeholder:"N" help:"List at most this many (${default})."`
}

func (*previewCommand) Help() string { return selectionHelp }

func (c *previewCommand) Run(ctx context.Context) error {
	choice, err := c.choice()
	if err != nil {
		return err
	}
	listing := Listing{Names: c.Names, Documents: c.Documents, Page: share.Page{Contains: c.Contains, Offset: c.Offset, Limit: &c.Limit}}
	return c.with(ctx, func(client *Client) error { return client.Preview(choice, listing) })
}

type publishCommand struct {
	folderFlags
	selectionFlags
	yesFlag
	waitFlag
}

func (*publishCommand) Help() string { return selectionHelp }

func (c *publishCommand) Run(ctx context.Context) error {
	choice, err := c.choice()
	if err != nil {
		return err
	}
	return c.with(ctx, func(client *Client) error { return client.Publish(choice, c.Yes, c.Wait) })
}

type publicationCommand struct {
	folderFlags
	Check bool `env:"-" help:"First compare it with your documents."`
}

func (c *publicationCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Publication(c.Check) })
}

type withdrawCommand struct{ folderFlags }

func (c *withdrawCommand) Run(ctx context.Context) error { return c.with(ctx, (*Client).Withdraw) }
