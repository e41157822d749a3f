// Package namefile reads files of names as people save them: text, CSV and xlsx.
//
// Read turns a file into rows. List then takes one column of them, for searching or sharing, and
// Entries takes every cell, for a never-share list. Nothing is written to disk, and no error quotes
// the file.
package namefile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Limits of one file.
const (
	MaxBytes = 32 << 20
	// MaxUnpackedBytes bounds a workbook's parts together, and the text of its cells.
	MaxUnpackedBytes = 128 << 20
	// MaxCells counts the empty cells to the left of a filled one too.
	MaxCells = 4_000_000
	// mostColumns are described, or joined.
	mostColumns = 200
)

// The formats of a File.
const (
	Text     = "text"
	CSV      = "csv"
	Workbook = "xlsx"
)

// Every error wraps one of these.
var (
	ErrTooLarge   = errors.New("the file is too large")
	ErrUnreadable = errors.New("the file cannot be read")
)

func unreadable(format string, arguments ...any) error {
	return fmt.Errorf("%w: %s", ErrUnreadable, fmt.Sprintf(format, arguments...))
}

var (
	errTooManyBytes = fmt.Errorf("%w: the limit is %d MiB, so split it", ErrTooLarge, MaxBytes>>20)
	errTooManyCells = fmt.Errorf("%w: the limit is %d cells, so remove columns or split it", ErrTooLarge, MaxCells)
	// ErrEmpty also matches ErrUnreadable.
	ErrEmpty = unreadable("it holds no name, so check that it is the right file and was saved")
)

// Options overrule what would be guessed.
type Options struct {
	// Encoding is one of Encodings. A file that marks its own encoding ignores it.
	Encoding string `json:"encoding,omitempty"`
	// Separator is one character, or "none" to take each line whole.
	Separator string `json:"separator,omitempty"`
	// Sheet and Column count from 1.
	Sheet  int `json:"sheet,omitempty"`
	Column int `json:"column,omitempty"`
	// Columns hold the parts of one name, and are joined in this order.
	Columns []int `json:"columns,omitempty"`
	// EveryCell takes each cell as a name of its own.
	EveryCell bool `json:"everyCell,omitempty"`
	// EveryRow takes no row for a header, a total or a placeholder.
	EveryRow bool `json:"everyRow,omitempty"`
}

// Form says how a file was read.
type Form struct {
	Format string `json:"format"`
	// Encoding is empty for a workbook.
	Encoding        string `json:"encoding,omitempty"`
	EncodingGuessed bool   `json:"encodingGuessed"`
	// Encodings are offered after a guess, likeliest first.
	Encodings []Decoding `json:"encodings,omitempty"`
	Separator string     `json:"separator,omitempty"`
	// Sheets are a workbook's, by name.
	Sheets []string `json:"sheets,omitempty"`
}

// File is the rows of a file.
type File struct {
	Form
	options Options
	sheets  []sheet
	// legacy is the content, if its encoding was guessed.
	legacy []byte
}

type sheet struct {
	hidden bool
	rows   []row
}

// row has at least one filled cell.
type row struct {
	// number is the line of a text, or the row of a sheet.
	number int
	cells  []string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) filled() (cells []string) {
	for _, cell := range r.cells {
		if cell != "" {
			cells = append(cells, cell)
		}
	}
	return cells
}

// colourCode is what output copied from a terminal has around its words.
var colourCode = regexp.MustCompile(`\x1b\[[0-9;]*m`)

func (s *sheet) add(number int, cells []string) {
	end := 0
	for i, cell := range cells {
		if strings.Contains(cell, "\x1b") {
			cell = colourCode.ReplaceAllString(cell, "")
		}
		cells[i] = strings.TrimFunc(cell, isPadding)
		if cells[i] != "" {
			end = i + 1
		}
	}
	if end > 0 {
		s.rows = append(s.rows, row{number, cells[:end]})
	}
}

// isPadding covers the byte-order marks inside joined files, and DOS's end-of-file mark.
func isPadding(r rune) bool {
	return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' || r == '\u200b'
}

// Load returns a file's content, unless it is too large. Its errors leave the path out.
func Load(path string) ([]byte, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, notOpened(err)
	}
	defer file.Close()
	content, err := io.ReadAll(io.LimitReader(file, MaxBytes+1))
	if err != nil {
		return nil, notOpened(err)
	}
	if len(content) > MaxBytes {
		return nil, errTooManyBytes
	}
	return content, nil
}

func notOpened(err error) error {
	if located, ok := errors.AsType[*fs.PathError](err); ok {
		err = located.Err
	}
	return unreadable("%v, so check its path", err)
}

// Read tells the format from the content, whatever the file is called.
func Read(content []byte, options Options) (*File, error) {
	if len(content) > MaxBytes {
		return nil, errTooManyBytes
	}
	if options.Sheet < 0 || options.Column < 0 || slices.ContainsFunc(options.Columns, func(n int) bool { return n < 1 }) {
		return nil, unreadable("sheets and columns count from 1")
	}
	if len(options.Columns) > mostColumns {
		return nil, unreadable("at most %d columns can be joined", mostColumns)
	}
	f := &File{options: options}
	read := f.readText
	if bytes.HasPrefix(content, []byte(zipMark)) {
		read = f.readWorkbook
	}
	err := read(content)
	if err != nil {
		return nil, err
	}
	if !slices.ContainsFunc(f.sheets, func(s sheet) bool { return len(s.rows) > 0 }) {
		return nil, ErrEmpty
	}
	return f, nil
}

const (
	zipMark    = "PK\x03\x04"
	saveAdvice = "so save it as plain text, CSV or xlsx"
)

// foreignFormats would pass for text whose names are spelt in some other way.
var foreignFormats = []struct{ mark, what string }{
	{"\xd0\xcf\x11\xe0", "an old Office file (xls, doc) or one with a password"},
	{"%PDF-", "a PDF"},
	{`{\rtf`, "rich text (RTF)"},
	{"\x1f\x8b", "compressed"},
	{"\x89PNG", "a picture"},
	{"\xff\xd8\xff", "a picture"},
	{"<?xml", "XML"},
	{"<!DOCTYPE", "a web page"},
	{"<html", "a web page"},
	{"<table", "a web page"},
}

// jsonStart is a line that opens a JSON object or a list of strings or objects.
var jsonStart = regexp.MustCompile(`(?m)^\s*(?:\{\s*"[^"\n]*"\s*:|\[\s*[{"])`)

// IsJSON reports whether a text is JSON, even below a comment. Its lines must not be taken for names.
func IsJSON(text []byte) bool { return jsonStart.Match(text[:min(len(text), 1<<10)]) }

func refuseForeign(content []byte) error {
	content = bytes.TrimLeft(content, "\ufeff \t\r\n")
	for _, format := range foreignFormats {
		start := content[:min(len(content), len(format.mark))]
		if string(start) == format.mark || (format.mark[0] == '<' && strings.EqualFold(string(start), format.mark)) {
			return unreadable("it is %s, %s", format.what, saveAdvice)
		}
	}
	if IsJSON(content) {
		return unreadable("it is JSON, %s", saveAdvice)
	}
	return nil
}
