package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

type neverShareCommands struct {
	List   neverShareListCommand   `cmd:"" default:"withargs" help:"Show the list, and how each line is read."`
	Add    neverShareAddCommand    `cmd:"" help:"Add names from text, CSV or xlsx files, or from standard input."`
	Remove neverShareRemoveCommand `cmd:"" help:"Take lines off the list."`
}

type neverShareListCommand struct{ folderFlags }

func (c *neverShareListCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error {
		return client.showList(call[share.NeverShare](client, get, "/never-share", nil))
	})
}

type neverShareAddCommand struct {
	folderFlags
	Files    []string `arg:"" optional:"" help:"Every cell of every sheet is taken."`
	Encoding string   `env:"-" placeholder:"NAME" help:"Their encoding, such as windows-1252, if it is guessed wrongly."`
	Replace  bool     `env:"-" help:"Empty the list first."`
}

func (c *neverShareAddCommand) Run(ctx context.Context) error {
	contents, err := loadLists(c.Files, c.Encoding)
	if err != nil {
		return err
	}
	return c.with(ctx, func(client *Client) error {
		if len(c.Files) == 0 {
			typed, err := client.input("", "Type or paste the names.")
			if err != nil {
				return err
			}
			contents = [][]byte{[]byte(typed)}
		}
		if !slices.ContainsFunc(contents, func(content []byte) bool { return content != nil }) {
			return namefile.ErrEmpty
		}
		return client.showList(client.addToList(ListFiles{contents, c.Encoding, c.Replace}))
	})
}

type neverShareRemoveCommand struct {
	folderFlags
	IDs []string `arg:"" name:"id" help:"As the list shows them."`
}

func (c *neverShareRemoveCommand) Run(ctx context.Context) error {
	return c.with(ctx, func(client *Client) error {
		list, err := call[share.NeverShare](client, get, "/never-share", nil)
		if err != nil {
			return err
		}
		for i, id := range c.IDs {
			if !slices.ContainsFunc(list.Entries, func(entry share.ListEntry) bool { return entry.ID == id }) {
				return fmt.Errorf("id %d is not on the list, so nothing was removed: 'never-share' shows the ids", i+1)
			}
		}
		return client.showList(call[share.NeverShare](client, post, "/never-share", api.NeverShareChange{Remove: c.IDs}))
	})
}

// ListFiles are to be added to the never-share list.
type ListFiles struct {
	// Contents has nil for an empty file.
	Contents [][]byte
	Encoding string
	Replace  bool
}

// loadLists reads every file first, so that a bad one leaves the list as it was.
func loadLists(paths []string, encoding string) (contents [][]byte, err error) {
	for _, path := range paths {
		content, err := namefile.Load(path)
		if err == nil {
			_, err = namefile.Read(content, namefile.Options{Encoding: encoding})
		}
		if errors.Is(err, namefile.ErrEmpty) {
			content, err = nil, nil
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", path, err)
		}
		contents = append(contents, content)
	}
	return contents, nil
}

func (c *Client) upload(content []byte) (id *string, err error) {
	for piece := range slices.Chunk(content, api.MaxBody/2) {
		sent, err := call[api.Upload](c, post, "/uploads", api.UploadRequest{ID: id, Content: piece})
		if err != nil {
			return nil, err
		}
		id = &sent.ID
	}
	if id == nil {
		return nil, namefile.ErrEmpty
	}
	return id, nil
}

func (c *Client) addToList(files ListFiles) (list share.NeverShare, err error) {
	replace := files.Replace
	if replace && slices.ContainsFunc(files.Contents, func(content []byte) bool { return content == nil }) {
		return list, errors.New("a never-share file is empty, as a failed export would leave it, so the list was not replaced: " +
			"to empty it, give --replace-never-share with no file")
	}
	for i, content := range files.Contents {
		if content == nil {
			c.note("Warning: never-share file %d is empty, so it protects nobody.", i+1)
			continue
		}
		file := api.NameFile{Options: namefile.Options{Encoding: files.Encoding}}
		file.Upload, err = c.upload(content)
		if err != nil {
			return list, err
		}
		list, err = call[share.NeverShare](c, post, "/never-share", api.NeverShareChange{File: &file, Replace: replace})
		if err != nil {
			return list, err
		}
		replace = false
		c.printForm(*list.File, "--")
	}
	if replace {
		return call[share.NeverShare](c, post, "/never-share", api.NeverShareChange{Replace: true})
	}
	return list, nil
}

func shownEntry(text string) string { return strings.ReplaceAll(text, "\t", " | ") }

func (c *Client) showList(list share.NeverShare, err error) error {
	if err != nil {
		return err
	}
	rows := [][]string{{"ID", "LINE", "READ AS"}}
	for _, entry := range list.Entries {
		rows = append(rows, row(entry.ID, shownEntry(entry.Text), strings.Join(entry.Names, "; ")))
	}
	return c.show(list, func() {
		c.list(rows, "Your never-share list is empty.")
		c.say("")
		c.say("'preview --entries' shows what each line removes. 'publication --check' shows whether any of it is already published.")
	})
}
