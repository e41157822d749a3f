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
	// ColumnGuessed is true if there are several, and neither a title nor the caller said which to take.
	ColumnGuessed bool `json:"columnGuessed"`
	// Skipped counts the filled rows, other than the header, that gave no name. SkippedRows are the first.
	Skipped     int   `json:"skipped"`
	SkippedRows []int `json:"skippedRows"`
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
		key := names.Key(record.Name)
		if seen[key] {
			list.Duplicates++
			continue
		}
		seen[key] = true
		list.Names = append(list.Names, record.Name)
	}
	return list, err
}

var (
	// bullet is what starts an item of a typed list.
	bullet = regexp.MustCompile(`^(?:[-*+–—>]\s+|[•·▪◦‣●☐☑✓]\s*|\(?\d{1,4}[.)]\s+|\(?\d{1,4}\)|\[[ xX]?\]\s*)+`)
	// placeholder is what spreadsheets and their users write where there is no name.
	placeholder = regexp.MustCompile(`^(?:(?i:n/a|null|none|unknown|total|grand total)|NA|NaN|nan|#[A-Z/0]+[!?]?|# .*)$`)
)

// Records returns a record for each row that has a name. Each name has a match key.
func (f *File) Records() ([]Record, Layout, error) {
	number, err := f.chooseSheet()
	if err != nil {
		return nil, Layout{}, err
	}
	t := newTable(f.sheets[number-1].rows, f.options.Column)
	layout := Layout{Form: f.Form, Sheet: number, HeaderRow: t.header.number, Columns: t.describe(), SkippedRows: []int{}}
	layout.ColumnGuessed = t.guessed && len(layout.Columns) > 1
	for _, r := range t.above {
		layout.skip(r)
	}
	roles, title := t.header.roles(), joinParts(t.header, t.taken)
	documents, categories := slices.Index(roles, document), slices.Index(roles, category)
	records := make([]Record, 0, len(t.body))
	for _, r := range t.body {
		name := bullet.ReplaceAllString(joinParts(r, t.taken), "")
		if name == title || lacksLetters(name) || placeholder.MatchString(name) || names.Key(name) == "" {
			layout.skip(r)
			continue
		}
		records = append(records, Record{r.number, name, r.cell(documents), r.cell(categories)})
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

// table is a sheet whose parts have been told apart.
type table struct {
	above, body []row
	header      row
	taken       []int
	guessed     bool
}

func newTable(rows []row, wanted int) table {
	header := findHeader(rows)
	if header < 0 {
		header = guessHeader(rows)
	}
	t := table{body: rows}
	if header >= 0 {
		t.above, t.header, t.body = rows[:header], rows[header], rows[header+1:]
	}
	t.taken = nameColumns(t.header.roles())
	switch {
	case wanted > 0:
		t.taken = []int{wanted - 1}
	case header < 0 && len(rows) == 1:
		t.body, t.taken = downwards(rows[0]), []int{0}
	case len(t.taken) == 0:
		t.taken, t.guessed = []int{likeliestColumn(t.body)}, true
	}
	return t
}

// downwards makes a column of names that were typed along one line.
func downwards(r row) (column []row) {
	for _, cell := range r.filled() {
		column = append(column, row{r.number, []string{cell}})
	}
	return column
}

func (t table) describe() []Column {
	const samples, sampledRows, mostColumns = 3, 200, 200
	columns := []Column{}
	for i := range mostColumns {
		column := Column{
			Number: i + 1, Title: shorten(t.header.cell(i)), Sample: []string{}, Taken: slices.Contains(t.taken, i),
		}
		for _, r := range t.body[:min(len(t.body), sampledRows)] {
			if r.cell(i) != "" && len(column.Sample) < samples {
				column.Sample = append(column.Sample, shorten(strings.Join(strings.Fields(r.cell(i)), " ")))
			}
		}
		if column.Title != "" || len(column.Sample) > 0 {
			columns = append(columns, column)
		}
	}
	return columns
}
