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
	Column    *[]int `env:"-" placeholder:"N" help:"The column to take, counted from 1. Several, as in 2,1, are joined into one name."`
	EveryCell bool   `env:"-" help:"Take each cell as a name of its own."`
	EveryRow  bool   `env:"-" help:"Take no row for a header, a total or a placeholder."`
}

func (f nameFileFlags) options() namefile.Options {
	options := namefile.Options{
		Encoding: f.Encoding, Separator: f.Separator, Sheet: f.Sheet, EveryCell: f.EveryCell, EveryRow: f.EveryRow,
	}
	switch {
	case f.Column == nil:
	case len(*f.Column) == 1:
		options.Column = (*f.Column)[0]
	default:
		options.Columns = *f.Column
	}
	return options
}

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
	c.printColumns(layout, prefix)
	if layout.Skipped > 0 {
		c.note("No name was taken from %s, such as row %d.", count(layout.Skipped, "row"), layout.SkippedRows[0])
	}
	if len(layout.SkippedText) > 0 {
		c.note("Left out: %s. If there are names among these, add %severy-row or choose another column.",
			strings.Join(layout.SkippedText, "; "), prefix)
	}
}

func (c *Console) printColumns(layout namefile.Layout, prefix string) {
	const mostLeftOut = 5
	leftOut := 0
	for _, column := range layout.Columns {
		title, sample := cmp.Or(column.Title, "no title"), strings.Join(column.Sample, "; ")
		switch {
		case column.Taken && (len(layout.Columns) > 1 || column.Title != ""):
			c.note("Column %d is taken (%s): %s", column.Number, title, sample)
		case layout.ColumnGuessed && leftOut < mostLeftOut:
			leftOut++
			c.note("Column %d is left out (%s): %s", column.Number, title, sample)
		}
	}
	if layout.EveryCell {
		c.note("Each cell is taken as a name of its own.")
	}
	if layout.ColumnGuessed {
		c.note("That is a guess. Choose another with %[1]scolumn, join two as in %[1]scolumn 1,2, or use %[1]severy-cell.",
			prefix)
	}
}
