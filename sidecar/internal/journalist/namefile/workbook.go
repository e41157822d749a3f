package namefile

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

var (
	errDamaged  = unreadable("the workbook is damaged, so open it and save it again as xlsx")
	errUnpacked = fmt.Errorf("%w: the limit is %d MiB once unpacked, so remove sheets or columns, or save it as CSV",
		ErrTooLarge, MaxUnpackedBytes>>20)
)

// checkArchive goes by the sizes that an archive declares. Unpacking more than those fails.
func checkArchive(content []byte) error {
	archive, err := zip.NewReader(bytes.NewReader(content), int64(len(content)))
	if err != nil {
		return errDamaged
	}
	var unpacked uint64
	for _, part := range archive.File {
		unpacked += min(part.UncompressedSize64, MaxUnpackedBytes+1)
	}
	if unpacked > MaxUnpackedBytes {
		return errUnpacked
	}
	isWorkbook := func(part *zip.File) bool { return strings.HasSuffix(strings.ToLower(part.Name), "workbook.xml") }
	if !slices.ContainsFunc(archive.File, isWorkbook) {
		return unreadable("it is an archive or another kind of document (docx, ods, Numbers), %s", saveAdvice)
	}
	for _, part := range archive.File {
		if strings.Contains(part.Name, "worksheets/") && strings.HasSuffix(part.Name, ".xml") && !wellFormed(part) {
			return errDamaged
		}
	}
	return nil
}

// wellFormed is checked here because the library takes broken XML for the end of a sheet.
func wellFormed(part *zip.File) bool {
	content, err := part.Open()
	if err != nil {
		return false
	}
	defer content.Close()
	decoder := xml.NewDecoder(content)
	for err == nil {
		_, err = decoder.Token()
	}
	return errors.Is(err, io.EOF)
}

func (f *File) readWorkbook(content []byte) (err error) {
	defer func() {
		// The library indexes by numbers that a damaged file gives it.
		if recover() != nil {
			err = errDamaged
		}
	}()
	err = checkArchive(content)
	if err != nil {
		return err
	}
	// A part larger than UnzipXMLSizeLimit would be unpacked into a temporary file, in the clear.
	limits := excelize.Options{UnzipSizeLimit: MaxUnpackedBytes, UnzipXMLSizeLimit: MaxUnpackedBytes}
	book, err := excelize.OpenReader(bytes.NewReader(content), limits)
	if err != nil {
		return errDamaged
	}
	defer book.Close()
	f.Format, f.Sheets = Workbook, book.GetSheetList()
	left := allowance{cells: MaxCells, bytes: MaxUnpackedBytes}
	for _, name := range f.Sheets {
		read, err := readSheet(book, name, &left)
		if err != nil {
			return err
		}
		f.sheets = append(f.sheets, read)
	}
	return nil
}

// allowance is what a workbook may still hold. A small file can repeat a long text, or skip to a far cell.
type allowance struct{ cells, bytes int }

func (a *allowance) spend(cells []string) error {
	a.cells -= max(len(cells), 1)
	for _, cell := range cells {
		a.bytes -= len(cell)
	}
	switch {
	case a.cells < 0:
		return errTooManyCells
	case a.bytes < 0:
		return errUnpacked
	}
	return nil
}

func readSheet(book *excelize.File, name string, left *allowance) (sheet, error) {
	visible, _ := book.GetSheetVisible(name)
	read := sheet{hidden: !visible}
	rows, err := book.Rows(name)
	if err != nil {
		return read, errDamaged
	}
	defer rows.Close()
	for number := 1; rows.Next(); number++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return read, errDamaged
		}
		err = left.spend(cells)
		if err != nil {
			return read, err
		}
		read.add(number, cells)
	}
	if rows.Error() != nil {
		return read, errDamaged
	}
	return read, nil
}
