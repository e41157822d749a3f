package namefile

import (
	"regexp"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// Layout says where in a file its names were found. Sheets, columns and rows count from 1.
type Layout struct {
	Form
	Sheet int `json:"sheet"`
	// HeaderRow is 0 if there is none.
	HeaderRow int      `json:"headerRow"`
	Columns   []Column `json:"columns"`
	// ColumnGuessed is true if there are several, and neither a sure title nor the caller said which to take.
	ColumnGuessed bool `json:"columnGuessed"`
	// EveryCell is true if each cell was taken as a name of its own.
	EveryCell bool `json:"everyCell"`
	// Skipped counts the filled rows, other than a sure header, that gave no name. SkippedRows are the first.
	Skipped     int   `json:"skipped"`
	SkippedRows []int `json:"skippedRows"`
	// SkippedText quotes the first of them that have letters.
	SkippedText []string `json:"skippedText"`
}

// Column is one that holds something. Several are taken when a name's parts have one each.
type Column struct {
	Number int      `json:"number"`
	Title  string   `json:"title"`
	Sample []string `json:"sample"`
	Taken  bool     `json:"taken"`
}

// Record is a row's name, with what its columns of documents and kinds hold, if it has those.
type Record struct {
	Row                      int
	Name, Document, Category string
}

// List is a file's names, each once, in their order.
type List struct {
	Layout
	Names []string `json:"names"`
	// Duplicates counts the rows whose name has the match key of an earlier one.
	Duplicates int `json:"duplicates"`
}

// List takes one column of one sheet.
func (f *File) List() (List, error) {
	records, layout, err := f.Records()
	list := List{Layout: layout, Names: []string{}}
	seen := map[string]bool{}
	for _, record := range records {
		for _, name := range apartFromAddress(record.Name) {
			key := names.Key(name)
			if seen[key] {
				list.Duplicates++
				continue
			}
			seen[key] = true
			list.Names = append(list.Names, name)
		}
	}
	return list, err
}

var addressed = regexp.MustCompile(`^"?([^<>@"]*\pL[^<>@"]*?)"?\s*<([^<>\s]+@[^<>\s]+)>[,;]?$`)

// apartFromAddress divides "Name <address>", whose match key is the address alone.
func apartFromAddress(name string) []string {
	parts := addressed.FindStringSubmatch(name)
	if parts == nil || names.Key(parts[1]) == "" {
		return []string{name}
	}
	return parts[1:]
}

// Records returns a record for each name. Each has a match key.
func (f *File) Records() ([]Record, Layout, error) {
	number, err := f.chooseSheet()
	if err != nil {
		return nil, Layout{}, err
	}
	t := f.newTable(f.sheets[number-1].rows)
	layout := Layout{
		Form: f.Form, Sheet: number, HeaderRow: t.header.number, Columns: t.describe(), EveryCell: t.everyCell,
		SkippedRows: []int{}, SkippedText: []string{},
	}
	layout.ColumnGuessed = t.guessed && len(layout.Columns) > 1
	for _, r := range t.above {
		layout.skip(r)
	}
	roles := t.header.roles()
	documents, categories := slices.Index(roles, document), slices.Index(roles, category)
	records := make([]Record, 0, len(t.body))
	for i, r := range t.body {
		found := t.namesIn(i)
		if len(found) == 0 {
			layout.skip(r)
		}
		for _, name := range found {
			records = append(records, Record{r.number, name, r.cell(documents), r.cell(categories)})
		}
	}
	if len(records) == 0 {
		return nil, layout, unreadable("column %d holds no name, so fill it in or choose another column or sheet", t.taken[0]+1)
	}
	return records, layout, nil
}

func (l *Layout) skip(r row) {
	const listed = 20
	l.Skipped++
	if len(l.SkippedRows) < listed {
		l.SkippedRows = append(l.SkippedRows, r.number)
	}
	text := strings.Join(strings.Fields(strings.Join(r.filled(), ", ")), " ")
	if len(l.SkippedText) < listed && !lacksLetters(text) {
		l.SkippedText = append(l.SkippedText, shorten(text))
	}
}

// chooseSheet prefers a visible sheet, then one with a titled column of names, then the longest.
func (f *File) chooseSheet() (int, error) {
	if f.options.Sheet > len(f.sheets) {
		return 0, unreadable("it has no sheet %d, so choose from 1 to %d", f.options.Sheet, len(f.sheets))
	}
	if f.options.Sheet > 0 {
		return f.options.Sheet, nil
	}
	scores := make([]int, len(f.sheets))
	for i, s := range f.sheets {
		header := findHeader(s.rows)
		scores[i] = len(s.rows)
		if header >= 0 && header+1 < len(s.rows) {
			scores[i] = MaxCells
		}
		if !s.hidden && len(s.rows) > 0 {
			scores[i] += 2 * MaxCells
		}
	}
	return slices.Index(scores, slices.Max(scores)) + 1, nil
}
