package cli

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

type shareCommands struct {
	Catalog     catalogCommand     `cmd:"" help:"List the projects, tags and folders that you can share."`
	NeverShare  neverShareCommands `cmd:"" help:"Show or change the names that you never share."`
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
	NeverShare        []string `sep:"none" placeholder:"FILE" help:"Add the names in this text, CSV or xlsx file to your never-share list."`
	ReplaceNeverShare bool     `env:"-" help:"Empty your never-share list first."`
	Encoding          string   `env:"-" placeholder:"NAME" help:"The encoding of those files, if it is guessed wrongly."`

	NamesOnly       *bool         `env:"-" negatable:"" help:"Share each name with a coarse count, and not which occur together. Any number of documents."`
	Similar         *bool         `env:"-" negatable:"" help:"Let searches find similar spellings too."`
	MinDocuments    *int          `env:"-" placeholder:"N" help:"Leave out names found in fewer than N documents."`
	ExcludeNames    string        `env:"-" placeholder:"FILE" help:"Leave out exactly the names in this file, one a line."`
	ExcludeIDs      string        `env:"-" name:"exclude-ids" placeholder:"FILE" help:"Leave out the documents whose ids are in this file."`
	ReplaceExcluded bool          `env:"-" help:"Forget the names and documents that you left out before."`
	Source          nameFileFlags `embed:"" prefix:"source-" group:"If the source is a CSV or xlsx file"`
}

func (f selectionFlags) choice() (Choice, error) {
	choice := Choice{
		Selection: corpus.Selection{Everything: f.Everything, Projects: f.Project, Tags: f.Tag, Folders: f.Folder},
		NamesOnly: f.NamesOnly, Similar: f.Similar, MinDocuments: f.MinDocuments, ReplaceExcluded: f.ReplaceExcluded,
		List: ListFiles{Encoding: f.Encoding, Replace: f.ReplaceNeverShare},
	}
	for _, category := range f.Category {
		choice.Categories = append(choice.Categories, strings.ToUpper(category))
	}
	if f.Source != (nameFileFlags{}) {
		choice.File = new(f.Source.options())
	}
	var failures [4]error
	choice.List.Contents, failures[0] = loadLists(f.NeverShare, f.Encoding)
	choice.DocumentIDs, failures[1] = linesOf(f.IDs, "document id")
	choice.ExcludedDocumentIDs, failures[2] = linesOf(f.ExcludeIDs, "document id")
	choice.ExcludedNames, failures[3] = linesOf(f.ExcludeNames, "name")
	return choice, cmp.Or(failures[:]...)
}

// linesOf refuses an empty file: with no id, the rest of a selection would stand for whole projects.
func linesOf(path, what string) ([]string, error) {
	if path == "" {
		return nil, nil
	}
	text, err := ReadFile(path)
	if err != nil {
		return nil, err
	}
	lines := Lines(text)
	if len(lines) == 0 {
		return nil, fmt.Errorf("%s holds no %s: put one on each line", path, what)
	}
	return lines, nil
}

const selectionHelp = "With no documents chosen, it takes the latest preview, or else reads the last published selection again. " +
	"What you left out, and your choices of names only and similar spellings, stay until you change them."

type previewCommand struct {
	folderFlags
	selectionFlags
	Names     bool    `env:"-" help:"List the names."`
	Documents bool    `env:"-" help:"List the documents, with the names that single each one out."`
	Entries   bool    `env:"-" help:"List what each entry of the never-share list removed."`
	Sort      string  `env:"-" default:"commonest" enum:"commonest,rarest,name,name_descending" help:"The order of names: ${enum}."`
	Kind      *string `env:"-" enum:"person,organization,location,email" placeholder:"KIND" help:"List only names of this kind."`
	AtMost    int     `env:"-" placeholder:"N" help:"List only names found in at most N documents."`
	Contains  string  `env:"-" placeholder:"TEXT" help:"List only those with this text, which will show in your shell's history."`
	Offset    int     `env:"-" placeholder:"N" help:"Skip this many."`
	Limit     int     `env:"-" default:"100" placeholder:"N" help:"List at most this many (${default})."`
}

func (*previewCommand) Help() string { return selectionHelp }

func (c *previewCommand) Run(ctx context.Context) error {
	choice, err := c.choice()
	if err != nil {
		return err
	}
	listing := Listing{Names: c.Names, Documents: c.Documents, Entries: c.Entries, NamesPage: share.NamesPage{
		Contains: c.Contains, Offset: c.Offset, Limit: &c.Limit, Sort: &c.Sort, MaxDocuments: c.AtMost,
	}}
	if c.Kind != nil {
		listing.Category = new(strings.ToUpper(*c.Kind))
	}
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
	Check           bool  `env:"-" help:"First compare it with your documents."`
	RemoveNow       bool  `env:"-" help:"Publish it again now, less what you have deleted, hidden or listed. Nothing is added."`
	PublishRemovals *bool `env:"-" negatable:"" help:"Have removals published automatically, with the weekly record."`
}

func (c *publicationCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error { return client.Publication(c.Check, c.RemoveNow, c.PublishRemovals) })
}

type withdrawCommand struct{ folderFlags }

func (c *withdrawCommand) Run(ctx context.Context) error { return c.with(ctx, (*Client).Withdraw) }
