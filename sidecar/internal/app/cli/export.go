package cli

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/export"
)

type exportCommand struct {
	folderFlags
	subjectFlags
	yesFlag
	Language string `env:"-" enum:"en,fr,es" default:"en" help:"Of the titles and notes: en, fr or es."`
	File     string `arg:"" help:"A new file whose name ends in .csv or .xlsx."`
}

const exportWarning = "The file is not encrypted. Whoever can read it sees the names, and which pseudonyms hold them."

func (e *exportCommand) Run(ctx context.Context) error { return e.with(ctx, e.export) }

func (e *exportCommand) export(c *Client) error {
	format := strings.ToLower(strings.TrimPrefix(filepath.Ext(e.File), "."))
	if format != export.CSV && format != export.XLSX {
		return errors.New("the file's name must end in .csv or .xlsx")
	}
	request := api.ExportRequest{Search: e.Search, List: e.List, Format: format, Language: e.Language}
	made, err := call[export.File](c, post, "/exports", request)
	if err != nil {
		return err
	}
	if e.Yes {
		c.note("%s", exportWarning)
	}
	err = c.Confirm(e.Yes, exportWarning)
	if err != nil {
		return err
	}
	err = writeNew(e.File, made.Content)
	if err != nil {
		return err
	}
	return c.Done("Saved.")
}

// writeNew makes a file that only she can read, and leaves none if it fails.
func writeNew(path string, content []byte) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if errors.Is(err, fs.ErrExist) {
		return errors.New("that file exists, and was left as it is: give another name")
	}
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	err = errors.Join(err, file.Close())
	if err != nil {
		return errors.Join(err, os.Remove(path))
	}
	return nil
}
