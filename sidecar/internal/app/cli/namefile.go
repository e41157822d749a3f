package cli

import (
	"cmp"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
)

// nameFileFlags overrule what is guessed about a file of names.
type nameFileFlags struct {
	Encoding  string `env:"-" placeholder:"NAME" help:"The file's encoding, such as windows-1252, if it is guessed wrongly."`
	Separator string `env:"-" placeholder:"CHARACTER" help:"What separates its columns, or 'none' to take each line whole."`
	Sheet     int    `env:"-" placeholder:"N" help:"The sheet to take, counted from 1."`
	Column    int    `env:"-" placeholder:"N" help:"The column to take, counted from 1."`
}

func (f nameFileFlags) options() namefile.Options { return namefile.Options(f) }

// printForm offers other encodings after a guess. The flags' names start with prefix.
func (c *Console) printForm(form namefile.Form, prefix string) {
	const offered = 6
	if !form.EncodingGuessed {
		return
	}
	c.note("The encoding was guessed to be %s. Choose another with %sencoding:", form.Encoding, prefix)
	shown := map[string]bool{}
	for _, other := range form.Encodings {
		if len(shown) < offered && !shown[other.Sample] {
			shown[other.Sample] = true
			c.note("  %s: %s", other.Encoding, other.Sample)
		}
	}
}

// printLayout says how a file was read, and how to have it read otherwise.
func (c *Console) printLayout(layout namefile.Layout) { c.printLayoutFor(layout, "--") }

func (c *Console) printLayoutFor(layout namefile.Layout, prefix string) {
	c.printForm(layout.Form, prefix)
	if len(layout.Sheets) > 1 {
		c.note("Sheet %d of %d is taken (%s). Choose another with %ssheet.",
			layout.Sheet, len(layout.Sheets), layout.Sheets[layout.Sheet-1], prefix)
	}
	for _, column := range layout.Columns {
		if column.Taken && len(layout.Columns) > 1 {
			c.note("Column %d is taken (%s): %s", column.Number, cmp.Or(column.Title, "no title"), strings.Join(column.Sample, "; "))
		}
	}
	if layout.ColumnGuessed {
		c.note("That is a guess. Choose another with %scolumn.", prefix)
	}
	if layout.Skipped > 0 {
		c.note("No name was found in %s, such as row %d.", count(layout.Skipped, "row"), layout.SkippedRows[0])
	}
}
