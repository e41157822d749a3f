package namefile

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// noSeparator is the Options.Separator that takes each line whole.
const noSeparator = "none"

var (
	lineEnds = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u2028", "\n", "\u2029", "\n", "\u0085", "\n", "\ufeff", "")
	// separatorLine is how Excel is told a file's separator.
	separatorLine = regexp.MustCompile(`^"?(?i:sep)=(.)"?[,;\t]*\n`)
	// alignment is what is left of columns that were copied from a page or a PDF.
	alignment = regexp.MustCompile(` {2,}`)
	particle  = regexp.MustCompile(`^(?:\p{Ll}{2,3}[ -]){1,2}\p{Lu}`)
)

func (f *File) readText(content []byte) error {
	err := refuseForeign(content)
	if err != nil {
		return err
	}
	text, err := f.decode(content)
	if err != nil {
		return err
	}
	text = lineEnds.Replace(text)
	if isBinary(text) {
		return unreadable("it is not text, %s", saveAdvice)
	}
	err = refuseForeign([]byte(text))
	if err != nil {
		return err
	}
	text, separator, err := chooseSeparator(text, f.options.Separator)
	if err != nil {
		return err
	}
	if strings.Count(text, "\n")+strings.Count(text, string(separator)) > MaxCells {
		return errTooManyCells
	}
	f.Format, f.sheets = Text, []sheet{split(text, separator)}
	if separator != 0 {
		f.Format, f.Separator = CSV, string(separator)
	}
	return nil
}

// isControl leaves out those that texts hold.
func isControl(r rune) bool { return r < ' ' && !unicode.IsSpace(r) && r != '\x1a' && r != '\x1b' }

func isBinary(text string) bool {
	controls := 0
	for _, r := range text {
		if isControl(r) {
			controls++
		}
	}
	return controls > 1+len(text)/100
}

// chooseSeparator returns 0 for a text of one column, and the text without a line that names its separator.
func chooseSeparator(text, wanted string) (string, rune, error) {
	declared := separatorLine.FindStringSubmatch(text)
	if declared != nil {
		text = text[len(declared[0])-1:]
	}
	switch {
	case wanted == noSeparator:
		return text, 0, nil
	case wanted == "" && declared == nil:
		return text, guessSeparator(text), nil
	case wanted == "":
		wanted = declared[1]
	}
	separator, size := utf8.DecodeRuneInString(wanted)
	if size != len(wanted) || strings.ContainsRune("\"\r\n\x00\ufffd", separator) {
		return "", 0, unreadable("the separator must be one character other than a quotation mark, or %q", noSeparator)
	}
	return text, separator, nil
}

// guessSeparator prefers the one that gives a header, then the one that splits the most lines.
func guessSeparator(text string) (best rune) {
	const sampleBytes = 64 << 10
	sample := text[:min(len(text), sampleBytes)]
	bestScore := 0.0
	for _, separator := range "\t;|,，；、،؛:^~\x1f " {
		if !strings.ContainsRune(sample, separator) {
			continue
		}
		score := separatorScore(sample, separator)
		if score > bestScore {
			best, bestScore = separator, score
		}
	}
	return best
}

func separatorScore(sample string, separator rune) float64 {
	rows := split(sample, separator).rows
	wide := slices.DeleteFunc(slices.Clone(rows), func(r row) bool { return len(r.cells) < 2 })
	share := float64(len(wide)) / float64(max(len(rows), 1))
	header := findHeader(rows)
	switch {
	case header >= 0 && len(rows[header].cells) > 1:
		return 2 + share
	case len(wide) == 0 && strings.Contains(sample, string(separator)+"\n") && strings.ContainsRune("\t;,", separator):
		// One column, with empty ones after it.
		return 0.1
	case separator == '\t':
		return 2 * share
	case header >= 0, share < 0.5, !strings.ContainsRune(";|,，；、،؛\x1f", separator):
		return 0
	case (separator == ',' || separator == '،') && commasAreInNames(strings.ReplaceAll(sample, "،", ","), wide):
		return 0
	}
	return share
}

// commasAreInNames recognises typed lines such as "Harrow, Tess" and "Acme Holdings, Inc.".
func commasAreInNames(sample string, wide []row) bool {
	typed := strings.Count(sample, ", ")*2 > strings.Count(sample, ",")
	if !typed || strings.Contains(sample, `",`) {
		return false
	}
	within := 0
	for _, r := range wide {
		twoNames := strings.Contains(r.cell(0), " ") && strings.Contains(r.cell(1), " ")
		switch {
		case len(r.cells) != 2 || nameLikeness(r.cell(1)) <= 0.3:
		// Only a surname starts like "van der Berg", which speaks for the lines around it too.
		case particle.MatchString(r.cell(0)):
			within += 2
		case !twoNames && nameLikeness(r.cell(0)) > 0.3:
			within++
		}
	}
	return within*2 > len(wide)
}

// split takes a space to mean runs of them.
func split(text string, separator rune) sheet {
	if separator == ' ' {
		text, separator = alignment.ReplaceAllString(text, "\t"), '\t'
	}
	if separator != 0 {
		whole, err := splitStrictly(text, separator)
		if err == nil {
			return whole
		}
	}
	// Line by line, a stray quotation mark cannot swallow the names below it.
	var s sheet
	for i, line := range strings.Split(text, "\n") {
		s.add(i+1, splitLine(line, separator))
	}
	return s
}

func newReader(text string, separator rune) *csv.Reader {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, !unicode.IsSpace(separator)
	return reader
}

func splitStrictly(text string, separator rune) (s sheet, err error) {
	reader := newReader(text, separator)
	for {
		cells, err := reader.Read()
		if errors.Is(err, io.EOF) {
			return s, nil
		}
		if err != nil {
			return s, err
		}
		line, _ := reader.FieldPos(0)
		s.add(line, cells)
	}
}

func splitLine(line string, separator rune) []string {
	if separator == 0 {
		return []string{unquote(line)}
	}
	if strings.Contains(line, `"`) {
		cells, err := newReader(line, separator).Read()
		if err == nil {
			return cells
		}
	}
	cells := strings.Split(line, string(separator))
	for i, cell := range cells {
		cells[i] = unquote(cell)
	}
	return cells
}

func unquote(cell string) string {
	inner, opened := strings.CutPrefix(strings.TrimSpace(cell), `"`)
	inner, closed := strings.CutSuffix(inner, `"`)
	if !opened || !closed || strings.Contains(strings.ReplaceAll(inner, `""`, ""), `"`) {
		return cell
	}
	return strings.ReplaceAll(inner, `""`, `"`)
}
