package namefile

import (
	"archive/zip"
	"bytes"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"
)

// All names here are fictional.
var pair = []string{"Tess Harrow", "Jürgen Obrecht"}

func listOf(t *testing.T, content []byte, options Options) List {
	t.Helper()
	file, err := Read(content, options)
	require.NoError(t, err)
	list, err := file.List()
	require.NoError(t, err)
	return list
}

func workbook(t *testing.T, sheets ...[][]any) []byte {
	book := excelize.NewFile()
	for i, rows := range sheets {
		name := "Sheet" + string(rune('1'+i))
		_, err := book.NewSheet(name)
		require.NoError(t, err)
		for number, cells := range rows {
			start, _ := excelize.CoordinatesToCellName(1, number+1)
			require.NoError(t, book.SetSheetRow(name, start, &cells))
		}
	}
	content, err := book.WriteToBuffer()
	require.NoError(t, err)
	return content.Bytes()
}

func TestTheColumnOfNamesIsFoundHoweverItWasSaved(t *testing.T) {
	for _, text := range []string{
		"Tess Harrow\nJürgen Obrecht",
		"\ufeffName\r\n\r\nTess  Harrow \r\nJürgen Obrecht\r\nHARROW, Tess\r\n\x1a",
		"1. Tess Harrow\r2) Jürgen Obrecht\r",
		"# mine\n- Tess Harrow\n• Jürgen Obrecht\n",
		"Tess Harrow, Jürgen Obrecht\n",
		"\x1b[32mTess Harrow\x1b[0m\nJürgen Obrecht",
		"Tess Harrow\tsource\nJürgen Obrecht\tlawyer\n",
		"Tess Harrow, source\nJürgen Obrecht, lawyer\n",
		"SE,Tess Harrow\nDE,Jürgen Obrecht\n",
		"Tess Harrow;;\nJürgen Obrecht;;\n",
		"List of names, 2026;;\n;;\nId;Name;Country\n1;Tess Harrow;SE\n2;Jürgen Obrecht;DE\n3;#N/A;\nTotal;;2\n",
		"sep=^\nPays^Nom complet\nSuède^Tess Harrow\nAllemagne^Jürgen Obrecht\n",
		"Nom;Prénom\nHarrow;Tess\nObrecht;Jürgen\n",
		"Surname,Party,First name\nHarrow,Green Left,Tess\nObrecht,Free List,Jürgen\n",
		"Name,Surname\nTess Harrow,Harrow\nJürgen Obrecht,Obrecht\n",
		"| Name | Role |\n|---|---|\n| Tess Harrow | x |\n| Jürgen Obrecht | y |\n",
		"Name            Role\nTess Harrow     source\nJürgen Obrecht  lawyer\n",
		"Note,Name\n\"two\nlines, and a comma\",Tess Harrow\n,\"Jürgen Obrecht\"\n",
		"Name,Note\nTess Harrow,\"unclosed\nJürgen Obrecht,x\n",
		"Tess Harrow,Person\nJürgen Obrecht,Person\n",
		"Sorszám;Képviselő\n1;Tess Harrow\n2;Jürgen Obrecht\n",
		"File name,Client name\na.pdf,Tess Harrow\nb.pdf,Jürgen Obrecht\n",
	} {
		require.Equal(t, pair, listOf(t, []byte(text), Options{}).Names, "%q", text)
		for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
			for _, mark := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
				wide, err := unicode.UTF16(order, mark).NewEncoder().Bytes([]byte(text))
				require.NoError(t, err)
				require.Equal(t, pair, listOf(t, wide, Options{}).Names, "%q in UTF-16", text)
			}
		}
	}
}

func TestACommaInsideANameSplitsNothing(t *testing.T) {
	typed := []string{"Harrow, Tess", "Quist Holdings, Inc.", "Ida Verne"}
	content := []byte(strings.Join(typed, "\n"))
	require.Equal(t, typed, listOf(t, content, Options{}).Names)
	require.Equal(t, []string{"Tess", "Inc."}, listOf(t, content, Options{Separator: ",", Column: 2}).Names)
}

func TestAListSaysWhatItTookAndLeft(t *testing.T) {
	content := workbook(t, [][]any{{"Read me"}}, [][]any{
		{"Politicians"}, {}, {"Id", "Full name"}, {1, pair[0]}, {2, pair[1]}, {3, "HARROW, Tess"}, {4, "-"},
	})
	list := listOf(t, content, Options{})
	require.Equal(t, pair, list.Names)
	require.Equal(t, 1, list.Duplicates)
	require.Equal(t, []int{1, 7}, list.SkippedRows)
	require.Equal(t, [2]int{2, 3}, [2]int{list.Sheet, list.HeaderRow})
	require.Equal(t, Column{2, "Full name", []string{pair[0], pair[1], "HARROW, Tess"}, true}, list.Columns[1])
	require.Equal(t, []string{"Read me"}, listOf(t, content, Options{Sheet: 1}).Names)
}

func TestALegacyCodePageIsGuessedAndCanBeChosen(t *testing.T) {
	for name, text := range map[string]string{
		"windows-1252": "Jürgen Obrecht\nZoë Brännström",
		"windows-1250": "Łucja Wróblęcka\nJiří Dvořáček",
		"windows-1251": "Тесса Харрова\nИван Обрехтов",
		"windows-1253": "Ελένη Παπαδάκη\nΝίκος Βερνής",
		"windows-1254": "Ayşe Yıldırım\nÇağrı Doğaner",
		"windows-1255": "דוד הרוני\nמרים אברבן",
		"windows-1256": "ليلى الحارو\nمحمد عبد الورد",
		"koi8-r":       "Тесса Харрова\nИван Обрехтов",
		"macintosh":    "Jürgen Obrecht\nZoë Brännström",
		"gb18030":      "王小岚\n李建梧",
		"shift_jis":    "山田 花子\n佐藤 一郎",
		"euc-kr":       "김하로\n박지베",
	} {
		content, err := codePages[slices.Index(Encodings(), name)].encoding.NewEncoder().Bytes([]byte(text))
		require.NoError(t, err)
		list := listOf(t, content, Options{})
		require.Equal(t, strings.Split(text, "\n"), list.Names, name)
		require.True(t, list.EncodingGuessed)
		require.Equal(t, Decoding{name, list.Names[0]}, list.Encodings[0])
		require.False(t, listOf(t, content, Options{Encoding: name}).EncodingGuessed)
	}
	require.Equal(t, []string{"Jьrgen"}, listOf(t, []byte("J\xfcrgen"), Options{Encoding: "windows-1251"}).Names)
	require.Equal(t, []string{"Zoë Brännström", "Jürgen"}, listOf(t, []byte("Zoë Brännström\nJ\xfcrgen"), Options{}).Names)
}

func TestEntriesMissNoCellSheetOrEncoding(t *testing.T) {
	entries := func(content []byte) []Entry {
		file, err := Read(content, Options{})
		require.NoError(t, err)
		return file.Entries()
	}
	require.Equal(t, []Entry{{Text: "Mine"}, {Text: "Tess Harrow\tvia Ida Verne"}, {Text: "Name\tSam Deepwell"}},
		entries(workbook(t,
			[][]any{{"Mine"}, {"Surname", "Notes", "First name"}, {"Harrow", "via Ida Verne", "Tess"}},
			[][]any{{"Name", "Sam Deepwell"}})))
	misread := entries([]byte("Ida \xc8erne\n"))[0]
	require.Equal(t, "Ida Èerne", misread.Text)
	require.Contains(t, misread.Otherwise, "Ida Černe")
}

func TestHiddenSheetsAndChartsHideNoEntry(t *testing.T) {
	book, err := excelize.OpenReader(bytes.NewReader(workbook(t, [][]any{{pair[0]}}, [][]any{{"Name"}, {pair[1]}})))
	require.NoError(t, err)
	require.NoError(t, book.SetSheetVisible("Sheet2", false))
	chart := &excelize.Chart{Type: excelize.Col, Series: []excelize.ChartSeries{{Values: "Sheet1!$A$1"}}}
	require.NoError(t, book.AddChartSheet("Chart", chart))
	content, err := book.WriteToBuffer()
	require.NoError(t, err)
	file, err := Read(content.Bytes(), Options{})
	require.NoError(t, err)
	require.Equal(t, []Entry{{Text: pair[0]}, {Text: pair[1]}}, file.Entries())
	require.Equal(t, pair[:1], listOf(t, content.Bytes(), Options{}).Names)
}

func archive(t *testing.T, name string, declared uint64) []byte {
	var content bytes.Buffer
	writer := zip.NewWriter(&content)
	_, err := writer.CreateRaw(&zip.FileHeader{Name: name, UncompressedSize64: declared})
	require.NoError(t, err)
	require.NoError(t, writer.Close())
	return content.Bytes()
}

func TestWhatIsNoListIsRefusedWithItsCause(t *testing.T) {
	book := workbook(t, [][]any{{pair[0]}})
	for cause, content := range map[string][]byte{
		"no name":    []byte(" \n\t\t\n"),
		"RTF":        []byte(`{\rtf1 J\'fcrgen}`),
		"a PDF":      []byte("%PDF-1.7"),
		"password":   []byte("\xd0\xcf\x11\xe0\xa1\xb1"),
		"JSON":       []byte(`["J\u00fcrgen"]`),
		"is JSON":    []byte("# mine\n{\"id\": 1}\n"),
		"not text":   []byte("\x01\x02\x03\x04\x05"),
		"docx":       archive(t, "word/document.xml", 0),
		"damaged":    book[:len(book)/2],
		"unpacked":   archive(t, "xl/workbook.xml", MaxUnpackedBytes+1),
		"32 MiB":     make([]byte, MaxBytes+1),
		"0000 cells": []byte("Name;Role\n" + strings.Repeat(";", MaxCells)),
	} {
		_, err := Read(content, Options{})
		require.ErrorContains(t, err, cause)
	}
}

func TestASheetThatWasCutShortIsRefused(t *testing.T) {
	book := workbook(t, [][]any{{pair[0]}, {pair[1]}})
	whole, err := zip.NewReader(bytes.NewReader(book), int64(len(book)))
	require.NoError(t, err)
	var cut bytes.Buffer
	writer := zip.NewWriter(&cut)
	for _, part := range whole.File {
		var content bytes.Buffer
		reader, _ := part.Open()
		_, _ = content.ReadFrom(reader)
		kept, _, _ := bytes.Cut(content.Bytes(), []byte(`<row r="2"`))
		copied, _ := writer.Create(part.Name)
		_, _ = copied.Write(kept)
	}
	require.NoError(t, writer.Close())
	_, err = Read(cut.Bytes(), Options{})
	require.ErrorContains(t, err, "damaged")
}

func TestALargeWorkbookLeavesNoTemporaryFile(t *testing.T) {
	if testing.Short() {
		t.Skip("unpacks 18 MB")
	}
	rows := make([][]any, 600)
	for i := range rows {
		rows[i] = []any{pair[0], strings.Repeat("x", 30_000+i)}
	}
	content := workbook(t, rows)
	t.Setenv("TMPDIR", os.DevNull)
	require.Equal(t, 599, listOf(t, content, Options{Column: 1}).Duplicates)
}

func TestNoWordOfATextIsLostToItsEntries(t *testing.T) {
	pieces := []string{"Harrow", "Obrecht", "Verne", " ", "  ", ",", ", ", ";", "\t", "\n", "\r\n", `"`, "|", ":", "1. "}
	rapid.Check(t, func(t *rapid.T) {
		text := "Tess " + strings.Join(rapid.SliceOf(rapid.SampledFrom(pieces)).Draw(t, "pieces"), "")
		file, err := Read([]byte(text), Options{})
		require.NoError(t, err)
		kept := ""
		for _, entry := range file.Entries() {
			kept += entry.Text + "\n"
		}
		for _, word := range pieces[:3] {
			require.Equal(t, strings.Count(text, word), strings.Count(kept, word))
		}
	})
}
