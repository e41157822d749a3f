package corpus

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
)

func collect(t testing.TB, source Source, selection Selection) *Collection {
	t.Helper()
	collected, err := source.Collect(t.Context(), selection, nil)
	require.NoError(t, err)
	sifted, err := collected.Sift(t.Context(), selection, nevershare.New(nevershare.Entries(selection.NeverShare)), nil)
	require.NoError(t, err)
	return sifted.Collection
}

func counts(c *Collection) map[string]int {
	counted := map[string]int{}
	for number := range c.Names() {
		counted[c.Name(number).Spelling] = c.Holders(number)
	}
	return counted
}

// wantNamesAlike holds names only to the counts that reading by document gives.
func wantNamesAlike(t *testing.T, source Source, selection Selection) {
	t.Helper()
	byDocument := collect(t, source, selection)
	selection.NamesOnly = true
	byName := collect(t, source, selection)
	require.Equal(t, counts(byDocument), counts(byName), "%+v", selection)
	require.Empty(t, byName.documents)
}

func TestEveryDroppedNameHasItsReason(t *testing.T) {
	source := fileOf(t, `{"id":"a","entities":[{"mention":"Ida Verne"},{"mention":"TessHarrow"},{"mention":"His","category":"PERSON"},`+
		`{"mention":"sie","category":"PER"},{"mention":"Ella","category":"PERSON"},{"mention":"US","category":"LOCATION"},`+
		`{"mention":"May 4","category":"DATE"},{"mention":"Brexit","category":"EVENT"},{"mention":"Ida Verne","category":"TITLE"},`+
		`{"mention":"?!"},{"mention":"Sam Deepwell","isHidden":true},{"mention":"Once Only"},{"mention":"Ticked Off"}]}
{"id":"b","entities":[{"mention":"Ida Verne"},{"mention":"Ella","category":"PERSON"},{"mention":"US","category":"LOCATION"}]}
{"id":"c","entities":[{"mention":"Once Only"},{"mention":"Left Behind"}]}`)
	for _, namesOnly := range []bool{false, true} {
		sifted := collect(t, source, Selection{
			Everything: true, NamesOnly: namesOnly, NeverShare: []string{"Tess Harrow"}, MinDocuments: 2,
			ExcludedNames: []string{"OFF, Ticked"}, ExcludedDocumentIDs: []string{"c"},
		})
		require.Equal(t, map[string]int{"Ida Verne": 2, "Ella": 2, "US": 2}, counts(sifted))
		dropped := map[Reason]string{}
		for _, d := range sifted.Dropped {
			require.Len(t, d.Examples, d.Names)
			dropped[d.Reason] = spellings(d.Examples)
		}
		require.Equal(t, map[Reason]string{
			NeverShared: "TessHarrow", Excluded: "Ticked Off", Pronoun: "His, sie", ExcludedDocument: "Left Behind", Rare: "Once Only",
			Hidden: "Sam Deepwell", OtherCategory: "May 4", UnknownCategory: "Brexit", NoKey: "?!",
		}, dropped)
	}
}

func TestSiftingAgainFollowsEachChangeOfTheList(t *testing.T) {
	collected, err := Static{{Names: people("Ida Verne", "SamDeepwell", "Tess Harrow")}}.Collect(t.Context(), everything, nil)
	require.NoError(t, err)
	for _, step := range [][2]string{
		{"", "Ida Verne, SamDeepwell, Tess Harrow"}, {"Ida Verne", "SamDeepwell, Tess Harrow"},
		{"Ida Verne; Sam Deepwell", "Tess Harrow"}, {"Sam Deepwell", "Ida Verne, Tess Harrow"},
		{"Tess Harrow", "Ida Verne, SamDeepwell"},
	} {
		sifted, err := collected.Sift(t.Context(), everything, nevershare.New(nevershare.Entries(step[:1])), nil)
		require.NoError(t, err)
		require.Equal(t, "1: "+step[1], summary(sifted.spelledOut()))
	}
}

func TestNamesOnlyHasNoLimitOnDocuments(t *testing.T) {
	source := slices.Repeat(Static{{Names: people("Ida Verne", "VERNE, Ida")}}, MaxDocuments+1)
	wantRefusal(t, source, everything, ErrNeedsNamesOnly, "share the names only")
	collected := collect(t, source, Selection{Everything: true, NamesOnly: true})
	require.Equal(t, []int{MaxDocuments + 1, MaxDocuments + 1}, []int{collected.DocumentCount(), collected.Holders(0)})
	require.Len(t, collected.spellings, 2)
}

func TestACollectionSurvivesBeingStored(t *testing.T) {
	var source Static
	for i, name := range numbered("Agent %d", partLength+50) {
		source = append(source, Document{Title: name, Names: people(name, fmt.Sprint("AGENT ", i%7), "Sam Deepwell")})
	}
	for _, namesOnly := range []bool{false, true} {
		kept := collect(t, source, Selection{Everything: true, NamesOnly: namesOnly, ExcludedNames: []string{"Sam Deepwell"}})
		again, err := Assemble(func(yield func(Part, error) bool) {
			for part := range kept.Parts() {
				require.NotContains(t, fmt.Sprint(part), "Deepwell")
				yield(part, nil)
			}
		})
		require.NoError(t, err)
		require.Equal(t, counts(kept), counts(again))
		require.Equal(t, kept.spelledOut(), again.spelledOut())
		require.Equal(t, kept.Digest(), again.Digest())
	}
}

func namedFile(t *testing.T, name, content string) Source {
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, os.WriteFile(path, []byte(content), 0o600))
	return open(t, path, Options{})
}

func TestATableOfNamesIsASource(t *testing.T) {
	source := namedFile(t, "leak.csv", "Names, 2026;;\n\nDocument;Name;Type\na.pdf;Ida Verne;person\nb.pdf;Ida Verne;minister\n"+
		"a.pdf;J\xfcrgen Obrecht;\na.pdf;VERNE, Ida;\n;Nettle Works;Company\n")
	require.Equal(t, "a.pdf: Jürgen Obrecht, VERNE, Ida; b.pdf: Ida Verne; name:nettle works: Nettle Works", summary(read(t, source, everything)))
	wantNamesAlike(t, source, everything)
	require.True(t, collect(t, source, everything).File.EncodingGuessed)
	require.Contains(t, counts(collect(t, source, Selection{Everything: true, File: &namefile.Options{Encoding: "windows-1251"}})), "Jьrgen Obrecht")
	described, err := source.Check(t.Context())
	require.NoError(t, err)
	require.Equal(t, "table of names (csv, windows-1252), 3 documents", described)

	require.Len(t, read(t, namedFile(t, "leak.txt", "Ida Verne\nSam Deepwell\n"), everything), 2, "no two are said to occur together")
	require.Len(t, read(t, namedFile(t, "leak.txt", "\n"+twoLines), everything), 2)
	wantRefusal(t, namedFile(t, "leak", "# secret\n"+twoLines), everything, ErrMalformed, "line 1 is not a JSON object")
	wantRefusal(t, namedFile(t, "leak.xlsx", "%PDF-secret"), everything, ErrMalformed, "a PDF")
}

func TestFollowTheMoneyIsASource(t *testing.T) {
	source := open(t, "testdata/fictional.ftm.json", Options{})
	documents := read(t, source, everything)
	require.Equal(t, "co: Nettle Works Ltd, Stinging Holdings; doc: I. Verne, Ida Verne, Marrow Bay, Nettle Works, clerk@example.org; "+
		"who: Sam Deepwell, sam@example.org", summary(documents))
	require.Equal(t, "minutes.pdf", documents[1].Title)
	require.Equal(t, "doc: I. Verne, Ida Verne; who: Sam Deepwell", summary(read(t, source, Selection{Everything: true, Categories: []string{"PERSON"}})))
	require.Equal(t, "Sea Nettle", spellings(collect(t, source, everything).Dropped[0].Examples))
	wantNamesAlike(t, source, everything)
	wantRefusal(t, fileOf(t, `{"id":"s","entity_id":"a","schema":"Person","prop":"name","value":"Secret"}`), everything, ErrMalformed, "not statements")
}

func TestAFilesVersionFollowsItsContent(t *testing.T) {
	source := fileOf(t, twoLines)
	before, err := source.Version(t.Context(), everything)
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(source.(file).path, []byte(twoLines+"\n"), 0o600))
	after, err := source.Version(t.Context(), everything)
	require.NoError(t, err)
	require.NotEqual(t, before, after)
}

// busyServer refuses each request so many times, and then answers it as an index of one document with one name.
type busyServer struct {
	t                 *testing.T
	refusals, refused int
	last              string
}

func (s *busyServer) RoundTrip(request *http.Request) (*http.Response, error) {
	sent, _ := httputil.DumpRequestOut(request, true)
	if s.refused > 0 {
		require.Equal(s.t, s.last, string(sent))
	}
	answer := httptest.NewRecorder()
	s.last, s.refused = string(sent), (s.refused+1)%(s.refusals+1)
	switch {
	case s.refused > 0:
		answer.Header().Set("Retry-After", "7")
		answering(429, `{"error":{"type":"circuit_breaking_exception","reason":"secret"}}`)(answer, request)
	case strings.HasSuffix(request.URL.Path, "/_mapping"):
		answering(200, `{"p":{"mappings":{"properties":{"join":{"type":"join","relations":{"Document":"NamedEntity"}}}}}}`)(answer, request)
	case request.Method == http.MethodDelete:
	default:
		answering(200, strings.Replace(pageOf(allShards, 1, oneHit), `"_scroll_id":"s",`, "", 1))(answer, request)
	}
	return answer.Result(), nil
}

func TestABusyServerIsWaitedFor(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		started := time.Now()
		source := open(t, "http://127.0.0.1:9200", Options{Transport: &busyServer{t: t, refusals: 2}})
		require.Equal(t, "a: Secret", summary(read(t, source, everything)))
		require.Equal(t, 4*2*7*time.Second, time.Since(started))

		started = time.Now()
		source = open(t, "http://127.0.0.1:9200", Options{Transport: &busyServer{t: t, refusals: 1000}})
		wantRefusal(t, source, everything, ErrUnavailable, "stayed too busy")
		require.Equal(t, maxBusyWait, time.Since(started))
	})
}

// The collector starts near its limit, since reaching it takes too long for a unit test.
func TestSpellingLimit(t *testing.T) {
	sc, _ := newScope(Selection{Everything: true, NamesOnly: true})
	c := newCollector(sc)
	c.spellings = make([]spelling, MaxSpellings-1, MaxSpellings+1)
	require.NoError(t, c.add(&draft{}, entity{Mention: "Last One"}))
	wantError(t, c.add(&draft{}, entity{Mention: "Secret"}), ErrTooLarge, "fewer kinds of name")
}
