package namefile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// table is a sheet whose parts have been told apart.
type table struct {
	// above are the rows that are left out before the body, with a header that may be none.
	above, body []row
	header      row
	taken       []int
	// titled is true if the titles chose the columns.
	titled, guessed     bool
	everyCell, everyRow bool
}

func (f *File) newTable(rows []row) table {
	t := table{body: rows, everyRow: f.options.EveryRow}
	t.splitAtHeader()
	t.chooseColumns(f.options, f.Separator)
	if t.everyRow {
		t.above, t.body = nil, rows
	}
	return t
}

func (t *table) splitAtHeader() {
	rows := t.body
	at := findHeader(rows)
	if at < 0 {
		at = guessHeader(rows)
	}
	if at < 0 {
		return
	}
	header, body := rows[at], rows[at+1:]
	if header.isSureHeader() {
		t.above, t.header, t.body = rows[:at], header, body
		return
	}
	// Where the names are, a first row that reads as one is no header, unless it titles another column too.
	likeliest := likeliestColumn(body)
	cell := header.cell(likeliest)
	titlesAnother := slices.Max(header.roles()) >= subject && roleOf(cell) < subject &&
		slices.ContainsFunc(titleWords(cell), func(word string) bool { return titles[word] != untitled })
	if readsAsName(cell) && !titlesAnother {
		return
	}
	t.above, t.header, t.body = rows[:at+1], header, body
	t.guessed = !slices.Contains(nameColumns(header.roles()), likeliest)
}

func (t *table) chooseColumns(options Options, separator string) {
	roles, headless := t.header.roles(), t.header.number == 0
	t.taken = nameColumns(roles)
	switch {
	case options.EveryCell:
		t.takeEveryCell()
		t.guessed = false
	case len(options.Columns) > 0:
		t.taken, t.guessed = nil, false
		for _, number := range options.Columns {
			t.taken = append(t.taken, number-1)
		}
	case options.Column > 0:
		t.taken, t.guessed = []int{options.Column - 1}, false
	case headless && len(t.body) == 1:
		t.body, t.taken = downwards(t.body[0]), []int{0}
	case headless && (separator == "、" || runsAcross(t.body)):
		t.takeEveryCell()
		t.guessed = true
	case len(t.taken) == 0:
		t.taken, t.guessed = withOtherHalf(t.body, likeliestColumn(t.body)), true
	default:
		first := roles[t.taken[0]]
		halfAName := len(t.taken) == 1 && (first == given || first == family)
		loosely := func(column int) bool { return roleOf(t.header.cell(column)) != roles[column] }
		t.titled, t.guessed = true, t.guessed || halfAName || slices.ContainsFunc(t.taken, loosely)
	}
}

func (t *table) takeEveryCell() {
	t.everyCell, t.taken = true, []int{0}
	for _, r := range t.body {
		for len(t.taken) < len(r.cells) {
			t.taken = append(t.taken, len(t.taken))
		}
	}
}

// downwards makes a column of names that were typed along one line.
func downwards(r row) (column []row) {
	for _, cell := range r.filled() {
		column = append(column, row{r.number, []string{cell}})
	}
	return column
}

var (
	// bullet is what starts an item of a typed list.
	bullet = regexp.MustCompile(`^(?:[-*+–—>]\s+|[•·▪◦‣●☐☑✓]\s*|\(?\d{1,4}[.)]\s+|\(?\d{1,4}\)|\[[ xX]?\]\s*)+`)
	// numbered may be an item's number too, or the start of a name such as "3 Rivers Ltd".
	numbered = regexp.MustCompile(`^(\d{1,4})[-.):、\s]+`)
	// placeholder is what spreadsheets and their users write where there is no name.
	placeholder = regexp.MustCompile(`^(?:(?i:n/a|null|none|unknown|grand total)|NA|NaN|nan|#[A-Z/0]+[!?]?|# .*)$`)
)

// namesIn returns the names of the body's row at a position.
func (t *table) namesIn(position int) (found []string) {
	r := t.body[position]
	cells := r.cells
	if !t.everyCell {
		cells = []string{t.join(r)}
	}
	for i, cell := range cells {
		if i == 0 && t.continuesNumbering(position, cell) {
			cell = numbered.ReplaceAllString(cell, "")
		}
		name := bullet.ReplaceAllString(strings.Join(strings.Fields(cell), " "), "")
		if !lacksLetters(name) && names.Key(name) != "" && (t.everyRow || !t.standsForNoName(position, name)) {
			found = append(found, name)
		}
	}
	return found
}

// join returns a row's first name, or its only one.
func (t *table) join(r row) string {
	switch {
	case t.everyCell:
		return r.cell(0)
	case t.titled:
		return joinTitled(r, t.taken)
	}
	return joinParts(r, t.taken)
}

// continuesNumbering reports whether a cell starts with a number next to that of a neighbouring row.
func (t *table) continuesNumbering(position int, cell string) bool {
	own := leadingNumber(cell)
	numberAt := func(at int) int {
		if at < 0 || at == len(t.body) {
			return -1
		}
		return leadingNumber(t.join(t.body[at]))
	}
	return own > 0 && (numberAt(position-1) == own-1 || numberAt(position+1) == own+1)
}

// leadingNumber is -1 if there is none.
func leadingNumber(cell string) int {
	found := numbered.FindStringSubmatch(cell)
	if found == nil {
		return -1
	}
	number, _ := strconv.Atoi(found[1]) // at most four digits
	return number
}

// standsForNoName recognises a repeated header, a placeholder and a closing sum. Elsewhere, Total is a company.
func (t *table) standsForNoName(position int, name string) bool {
	if strings.EqualFold(name, "total") {
		return position == len(t.body)-1 && slices.ContainsFunc(t.body[position].filled(), lacksLetters)
	}
	return name == t.join(t.header) || placeholder.MatchString(name)
}

func (t *table) describe() []Column {
	const samples = 3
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
