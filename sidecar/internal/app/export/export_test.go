package export

import (
	"bytes"
	"encoding/csv"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/xuri/excelize/v2"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/news"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// rowsOf reads a file as a spreadsheet would, and fails on a formula.
func rowsOf(t *testing.T, file File) [][]string {
	t.Helper()
	if strings.HasSuffix(file.FileName, ".csv") {
		text, marked := bytes.CutPrefix(file.Content, []byte("\ufeff"))
		require.True(t, marked)
		rows, err := csv.NewReader(bytes.NewReader(text)).ReadAll()
		require.NoError(t, err)
		return rows
	}
	book, err := excelize.OpenReader(bytes.NewReader(file.Content))
	require.NoError(t, err)
	rows, err := book.GetRows(book.GetSheetName(0))
	require.NoError(t, err)
	for i := range rows {
		formula, err := book.GetCellFormula(book.GetSheetName(0), fmt.Sprint("A", i+1))
		require.NoError(t, err)
		require.Empty(t, formula)
	}
	return rows
}

func exported(t *testing.T, form Form, names ...querier.ListName) [][]string {
	t.Helper()
	file, err := form.List(querier.List{ID: "1", Names: names})
	require.NoError(t, err)
	return rowsOf(t, file)
}

func TestTextThatStartsLikeAFormulaStaysText(t *testing.T) {
	for name, inCSV := range map[string]string{
		"=1+1": "'=1+1", "+Ida": "'+Ida", "-Ida": "'-Ida", "@Ida": "'@Ida", "＝Ida": "'＝Ida", "\t =Ida": "\t '=Ida",
		"Ida;=1+1": "Ida;'=1+1", "Ida\n\"=1": "Ida\n\"'=1", "Zoë Talvik-Quist, 株式会社": "Zoë Talvik-Quist, 株式会社",
	} {
		require.Equal(t, inCSV, exported(t, Form{CSV, "en"}, querier.ListName{Name: name})[1][0])
		require.Equal(t, name, exported(t, Form{XLSX, "en"}, querier.ListName{Name: name})[1][0])
	}
}

func TestANoIsExportedOnlyWhenItIsTrue(t *testing.T) {
	owner := querier.Standing{Nym: "nym", Alias: "alias"}
	names := []querier.ListName{
		{Name: "held", Asked: 2, Answered: 2, Owners: []querier.Holder{
			{Standing: owner, Documents: 3, SimilarDocuments: 1}, {Standing: owner, SimilarDocuments: 2},
		}},
		{Name: "absent", Asked: 2, Answered: 2},
		{Name: "half", Asked: 2, Answered: 1},
		{Name: "stale", Asked: 2, Answered: 2, Doubts: querier.Doubts{Outdated: 1}},
		{Name: "unsent", Asked: 2},
	}
	for _, format := range []string{CSV, XLSX} {
		for language, code := range news.Languages {
			rows := exported(t, Form{format, code}, names...)
			require.Equal(t, []string{"held", exact[language], "alias", "nym", "3", "1", "2", "2"}, rows[1][:8])
			for i, want := range []phrase{similar, noMatch, noMatchSoFar, noMatchSoFar, noAnswer} {
				require.Equal(t, want[language], rows[i+2][1])
			}
			require.Equal(t, fmt.Sprintf(outdatedOwners[language], 1), rows[5][8])
		}
	}
}

func TestASearchNeverSaysThatANamesOnlyOwnerHasOneDocument(t *testing.T) {
	both := querier.Result{Standing: querier.Standing{Nym: "both"}, Documents: 1, PerName: []int{1, 1}, SimilarPerName: []int{4, 4}}
	widened := both
	widened.Documents = 4
	coarse := querier.Result{Standing: querier.Standing{Nym: "coarse", NamesOnly: true}, PerName: []int{10, 1}, SimilarPerName: []int{0, 0}}
	file, err := Form{CSV, "en"}.Search(querier.Search{
		ID: "7", Names: [][]string{{"A", "Á"}, {"B"}},
		Matches: []querier.Result{both}, Similar: []querier.Result{widened}, Partial: []querier.Result{coarse},
	})
	require.NoError(t, err)
	require.Equal(t, "datashare-network-search-7.csv", file.FileName)
	rows := rowsOf(t, file)
	require.Len(t, rows, 7)
	require.Equal(t, []string{"A | Á + B", exact[0], "", "both", "1", "4"}, rows[1][:6])
	require.Equal(t, notTold[0], rows[4][1])
	require.Equal(t, []string{"A | Á", "10", namesOnly[0]}, []string{rows[5][0], rows[5][4], rows[5][8]})
}

func TestRefusals(t *testing.T) {
	for code, form := range map[wire.Code]Form{"bad_format": {"pdf", "en"}, "bad_language": {CSV, "xx"}} {
		_, err := form.List(querier.List{})
		require.Equal(t, code, wire.CodeOf(err))
	}
	_, err := Form{CSV, "en"}.List(querier.List{Names: make([]querier.ListName, MaxRows)})
	require.Equal(t, wire.CodeTooLarge, wire.CodeOf(err))
}
