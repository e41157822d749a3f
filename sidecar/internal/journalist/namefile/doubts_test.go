package namefile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

func entryTexts(t *testing.T, content []byte) (texts []string) {
	t.Helper()
	file, err := Read(content, Options{})
	require.NoError(t, err)
	for _, entry := range file.Entries() {
		texts = append(texts, entry.Text)
	}
	return texts
}

func TestAnEntryThatResemblesATitleIsKept(t *testing.T) {
	for _, line := range []string{
		"Sam Deepwell (real name)", "Tess Harrow - maiden name", "Tess Harrow (vrai nom)", "Tess Harrow (nombre real)",
		"Name - Tess Harrow", "Kim Nom", "Target", "Tess Harrow (real name)\tsource", "Name\tKim Nom",
	} {
		for _, lines := range [][]string{{line}, {line, "Zoë Marsh"}, {"Olga Berg", line, "Ivan Petrov"}} {
			require.Equal(t, lines, entryTexts(t, []byte(strings.Join(lines, "\n"))))
		}
	}
	require.Equal(t, []string{"Tess Harrow (real name)\tsource"}, entryTexts(t, []byte("Tess Harrow (real name),source")))
	require.Equal(t, []string{"Kim Nom"}, entryTexts(t, []byte("Full name,Notes\nKim Nom,")))
}

// namesOf returns a text's names with bars between them.
func namesOf(t *testing.T, text string, options Options) string {
	t.Helper()
	return strings.Join(listOf(t, []byte(text), options).Names, "|")
}

func TestAFirstNameIsNotTakenForAHeader(t *testing.T) {
	for text, want := range map[string]string{
		"Tess Harrow,unknown\nOlga Berg,1980":               "Tess Harrow|Olga Berg",
		"Tess Harrow,b. 1970\nOlga Berg,1980":               "Tess Harrow|Olga Berg",
		"王伟,n/a\n李娜,1980":                                   "王伟|李娜",
		"Brand Name Ltd\nOlga Berg":                         "Brand Name Ltd|Olga Berg",
		"Kim Nom\nOlga Berg":                                "Kim Nom|Olga Berg",
		"Target\nQuist":                                     "Target|Quist",
		"Tess Harrow,Person\nAcme Ltd,Ship\nIvan Petrov,MP": "Tess Harrow|Acme Ltd|Ivan Petrov",
		"Target,Country\nQuist,SE":                          "Quist",
		"Client Name\nOlga Berg":                            "Olga Berg",
		"Political Party,Politician\nGreen Left,Olga Berg":  "Olga Berg",
	} {
		require.Equal(t, want, namesOf(t, text, Options{}), "%q", text)
	}
}

func TestARowThatIsLeftOutIsQuotedAndCanBeTaken(t *testing.T) {
	for _, c := range []struct{ text, left, every string }{
		{"Wiranto,retired\nOlga Berg,1980", "Wiranto, retired", "Wiranto|Olga Berg"},
		{"Persona\nOlga Berg", "Persona", "Persona|Olga Berg"},
		{"Olga Berg,1\nTotal,1", "Total, 1", "Olga Berg|Total"},
		{"Olga Berg\n---\nUnknown", "Unknown", "Olga Berg|Unknown"},
	} {
		list := listOf(t, []byte(c.text), Options{})
		require.Equal(t, []string{"Olga Berg"}, list.Names)
		require.Equal(t, []string{c.left}, list.SkippedText)
		require.Equal(t, c.every, namesOf(t, c.text, Options{EveryRow: true}))
	}
	require.Equal(t, "Quist|Total|Tarn", namesOf(t, "Quist,1\nTotal,2\nTarn,3", Options{}))
	require.Equal(t, "Quist|Total", namesOf(t, "Quist\nTotal", Options{}))
}

func TestNamesAreTakenWholeAndAGuessIsCalledOne(t *testing.T) {
	for _, c := range []struct {
		text, want string
		guessed    bool
	}{
		{"Nombre,Apellido paterno,Apellido materno\nMaría,García,López\nMaría,Ruiz,Soto", "María García López|María Ruiz Soto", false},
		{"Given name(s),Family name(s)\nTess,Harrow", "Tess Harrow", false},
		{"First Name*,Surname(s)\nTess,Harrow", "Tess Harrow", false},
		{"Client surname,Client first name\nHarrow,Tess", "Tess Harrow", true},
		{"Name,Spouse surname\nTess Harrow,Berg", "Tess Harrow", false},
		{"Surname,Keresztnév\nHarrow,Tess", "Harrow", true},
		{"姓,名\n王,伟", "王 伟", false},
		{"First name,Last name\n伟,王\nTess,Harrow", "王 伟|Tess Harrow", false},
		{"Harrow\tTess\nBerg\tOlga", "Harrow Tess|Berg Olga", true},
		{"Quist,Norway\nTarn,Norway", "Quist|Tarn", true},
		{"van der Berg, Jan Willem\nGarcía López, María José", "van der Berg, Jan Willem|García López, María José", false},
		{"Tess Harrow; Ida Verne; Olga Berg\nIvan Petrov; Li Na", "Tess Harrow|Ida Verne|Olga Berg|Ivan Petrov|Li Na", true},
		{"王伟、李娜\n张伟明、陈平", "王伟|李娜|张伟明|陈平", true},
		{"محمد الخطيب، سارة حداد", "محمد الخطيب|سارة حداد", false},
		{"الخطيب، محمد\nحداد، سارة", "الخطيب، محمد|حداد، سارة", false},
		{"3 Ivan Petrov\n4.Anna Lind\n21 Rivers Ltd", "Ivan Petrov|Anna Lind|21 Rivers Ltd", false},
		{"Tess Harrow <t@example.org>\nOlga Berg", "Tess Harrow|t@example.org|Olga Berg", false},
	} {
		require.Equal(t, c.want, namesOf(t, c.text, Options{}), "%q", c.text)
		require.Equal(t, c.guessed, listOf(t, []byte(c.text), Options{}).ColumnGuessed, "%q", c.text)
	}
	require.Equal(t, names.Key("王伟"), names.Key("王 伟"))
	require.Equal(t, []string{"王 伟"}, entryTexts(t, []byte("姓,名\n王,伟")))
}

func TestColumnsCanBeJoinedOrAllTaken(t *testing.T) {
	const text = "García López;María José\nRuiz Soto;Ana Luz"
	require.Equal(t, "María José García López|Ana Luz Ruiz Soto", namesOf(t, text, Options{Columns: []int{2, 1}}))
	require.Equal(t, "García López|María José|Ruiz Soto|Ana Luz", namesOf(t, text, Options{EveryCell: true}))
	_, err := Read([]byte(text), Options{Columns: []int{0}})
	require.ErrorContains(t, err, "count from 1")
}

func TestShortUTF16WithoutAMarkIsAGuess(t *testing.T) {
	for _, text := range []string{"王一\n李一", "王伟", "李明", "王伟\n李娜", "Иван", "محمد", "Tess Harrow"} {
		for _, order := range byteOrders {
			content, err := order.encoding.NewEncoder().Bytes([]byte(text))
			require.NoError(t, err)
			list := listOf(t, content, Options{})
			require.Equal(t, strings.Split(text, "\n"), list.Names, order.name)
			require.True(t, list.EncodingGuessed)
			require.Equal(t, list.Names, listOf(t, content, Options{Encoding: order.name}).Names)
		}
	}
	rare, err := byteOrders[0].encoding.NewEncoder().Bytes([]byte("龚淼"))
	require.NoError(t, err)
	file, err := Read(rare, Options{})
	require.NoError(t, err)
	require.Contains(t, file.Entries()[0].Otherwise, "龚淼")
}
