package namefile

import (
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// Entry is a row of a list on which no name may be missed.
type Entry struct {
	// Text is the row's cells, with tabs between them.
	Text string
	// Otherwise is the same in the other encodings that the file may be in.
	Otherwise []string
}

// Entries returns every row of every sheet, hidden ones too. It leaves out only a header
// that can hold no name.
func (f *File) Entries() []Entry {
	var entries []Entry
	others := f.otherDecodings()
	for _, s := range f.sheets {
		var parts []int
		header := findHeader(s.rows)
		for i, r := range s.rows {
			if i == header {
				parts = nameColumns(r.roles())
			}
			if i == header && r.onlyTitles() {
				continue
			}
			entry := Entry{Text: rowText(r, parts)}
			entry.Otherwise = unmangled(entry.Text)
			for _, other := range others {
				text := rowText(other[r.number], parts)
				if text != entry.Text && text != "" && !slices.Contains(entry.Otherwise, text) {
					entry.Otherwise = append(entry.Otherwise, text)
				}
			}
			entries = append(entries, entry)
		}
	}
	return entries
}

// unmangled undoes what a spreadsheet does when it opens UTF-8 as Windows-1252, as in "JÃ¼rgen".
func unmangled(text string) []string {
	original, err := charmap.Windows1252.NewEncoder().String(text)
	if err != nil || original == text || !utf8.ValidString(original) {
		return nil
	}
	return []string{original}
}

// rowText puts a name whose parts have a column each back together.
func rowText(r row, parts []int) string {
	cells := r.filled()
	if len(parts) > 1 {
		cells = []string{joinTitled(r, parts)}
		for column, cell := range r.cells {
			if cell != "" && !slices.Contains(parts, column) {
				cells = append(cells, cell)
			}
		}
	}
	return strings.TrimSpace(strings.ReplaceAll(strings.Join(cells, "\t"), "\n", "\t"))
}

// otherDecodings returns the rows, by number, as each encoding that was not guessed would have them.
func (f *File) otherDecodings() (decodings []map[int]row) {
	// The guess is sure enough of a text this long, which would take much memory twenty times over.
	const longest = 1 << 20
	if !f.EncodingGuessed || len(f.legacy) > longest {
		return nil
	}
	for _, offered := range f.Encodings {
		other, err := Read(f.legacy, Options{Encoding: offered.Encoding, Separator: f.options.Separator})
		if err != nil {
			continue
		}
		rows := map[int]row{}
		for _, r := range other.sheets[0].rows {
			rows[r.number] = r
		}
		decodings = append(decodings, rows)
	}
	return decodings
}
