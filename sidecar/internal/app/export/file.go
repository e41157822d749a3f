// Package export turns a search or a list into a spreadsheet. It writes nothing to disk.
package export

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"net/http"
	"strings"
	"unicode"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/unicode/norm"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The formats.
const (
	CSV  = "csv"
	XLSX = "xlsx"
)

// Form says how to export.
type Form struct{ Format, Language string }

// File is not encrypted. Its name holds no name that was searched for.
type File struct {
	FileName    string `json:"fileName"`
	ContentType string `json:"contentType"`
	Content     []byte `json:"content"`
}

// file takes rows whose cells are strings and whole numbers. The first row is the header.
func (f Form) file(name string, rows [][]any) (file File, err error) {
	file.FileName = "datashare-network-" + name + "." + f.Format
	switch f.Format {
	case CSV:
		file.ContentType = "text/csv; charset=utf-8"
		file.Content, err = writeCSV(rows)
	case XLSX:
		file.ContentType = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
		file.Content, err = writeWorkbook(rows)
	default:
		err = wire.Refuse(http.StatusUnprocessableEntity, "bad_format", "The format must be %s or %s.", CSV, XLSX)
	}
	return file, err
}

func writeCSV(rows [][]any) ([]byte, error) {
	// Without a byte-order mark, Excel reads the file in a legacy code page.
	content := bytes.NewBufferString("\ufeff")
	writer := csv.NewWriter(content)
	writer.UseCRLF = true
	records := make([][]string, len(rows))
	for i, row := range rows {
		for _, cell := range row {
			records[i] = append(records[i], defuse(fmt.Sprint(cell)))
		}
	}
	err := writer.WriteAll(records)
	return content.Bytes(), err
}

// defuse puts an apostrophe before whatever a spreadsheet could take for a formula. That includes what
// follows a semicolon, a tab or a line break, where a program with other settings starts a new cell.
func defuse(text string) string {
	var safe strings.Builder
	atStart := true
	for _, r := range text {
		if atStart && strings.ContainsAny(norm.NFKC.String(string(r)), "=+-@") {
			safe.WriteByte('\'')
		}
		safe.WriteRune(r)
		passedOver := r == '"' || unicode.IsSpace(r) || !unicode.IsGraphic(r)
		atStart = strings.ContainsRune(";\t\r\n", r) || (atStart && passedOver)
	}
	return safe.String()
}

// writeWorkbook stores every string in a cell of type text, which is never evaluated.
func writeWorkbook(rows [][]any) ([]byte, error) {
	const columnWidth, textFormat = 24, 49
	book := excelize.NewFile()
	defer book.Close()
	sheet := book.GetSheetName(0)
	// The text format keeps a name from becoming a formula when she edits its cell.
	asText, err := book.NewStyle(&excelize.Style{NumFmt: textFormat})
	if err != nil {
		return nil, err
	}
	lastColumn, _ := excelize.ColumnNumberToName(len(rows[0]))
	err = errors.Join(
		book.SetColStyle(sheet, "A", asText),
		book.SetColWidth(sheet, "A", lastColumn, columnWidth),
		book.SetPanes(sheet, &excelize.Panes{Freeze: true, YSplit: 1, TopLeftCell: "A2", ActivePane: "bottomLeft"}),
	)
	for i := 0; i < len(rows) && err == nil; i++ {
		err = book.SetSheetRow(sheet, fmt.Sprint("A", i+1), &rows[i])
	}
	if err != nil {
		return nil, err
	}
	content, err := book.WriteToBuffer()
	if err != nil {
		return nil, err
	}
	return content.Bytes(), nil
}
