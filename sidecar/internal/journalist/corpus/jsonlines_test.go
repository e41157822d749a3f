package corpus

import (
	"errors"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const twoLines = `{"id": "one", "entities": [{"mention": "Zoë 𠮷田", "category": "PERSON"}]}
{"id": 12345678901234567890, "title": 1984, "tags": "kept", "extra": {}, "entities": [{"mention": "Nettle Works", "category": "org"}]}
`

func encoded(t testing.TB, as encoding.Encoding, text string) string {
	t.Helper()
	result, err := as.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	crlf := strings.ReplaceAll(twoLines, "\n", "\r\n")
	for name, content := range map[string]string{
		"plain":             twoLines,
		"no last line end":  strings.TrimSpace(twoLines),
		"CRLF and DOS end":  crlf + "\x1a",
		"CR":                strings.ReplaceAll(twoLines, "\n", "\r"),
		"blank lines":       "\n" + strings.ReplaceAll(twoLines, "\n", " \n\t\n\n"),
		"marks, joined":     "\ufeff" + strings.ReplaceAll(twoLines, "\n", "\n\ufeff"),
		"UTF-16LE":          encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), crlf),
		"UTF-16BE":          encoded(t, unicode.UTF16(unicode.BigEndian, unicode.UseBOM), crlf),
		"UTF-16LE, no mark": encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM), crlf),
		"UTF-16BE, no mark": encoded(t, unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), crlf),
		"UTF-32LE":          encoded(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), crlf),
		"UTF-32BE":          encoded(t, utf32.UTF32(utf32.BigEndian, utf32.UseBOM), crlf),
	} {
		t.Run(name, func(t *testing.T) {
			documents := read(t, fileOf(t, content), Selection{Projects: []string{"leak"}, Tags: []string{"kept"}, DocumentIDs: []string{"one"}})
			if got := summary(documents); got != "12345678901234567890: Nettle Works; one: Zoë 𠮷田" {
				t.Error(got)
			}
		})
	}
}

func TestBadLinesAreNamedByNumber(t *testing.T) {
	for line, want := range map[string]string{
		`{"id": "secret", "entities": [`:                         "is not valid JSON at byte 30",
		`{"id": "x", "entities": []} {"id": "secret"}`:           "is not valid JSON",
		`[{"id": "secret", "entities": []}]`:                     "is not a JSON object",
		`{"title": "secret", "entities": []}`:                    `has no "id"`,
		`{"id": ["secret"], "entities": []}`:                     "has a field of the wrong type",
		`{"id": "secret"}`:                                       `has no "entities"`,
		`{"id": "x", "entities": ["Secret"]}`:                    `has "entities" of the wrong shape`,
		`{"id": "x", "entities": [{"name": "Secret"}]}`:          `has no "mention" in entity 1`,
		"{\"id\": \"secret\", \"entities\": [], \"x\":\"\xe9\"}": "is not UTF-8",
		`{"id": "one", "entities": []}`:                          "has the same id as line 1",
	} {
		wantRefusal(t, fileOf(t, strings.ReplaceAll(twoLines+"\n"+line, "\n", "\r\n")), everything, ErrMalformed, "line 4 "+want)
	}
	wantRefusal(t, fileOf(t, "\n"+strings.Repeat("x", MaxLineBytes+3)), everything, ErrMalformed, "line 2 is longer than 16 MiB")
}

func TestLineEndsSplitAcrossReads(t *testing.T) {
	file := iotest.OneByteReader(strings.NewReader(strings.ReplaceAll(twoLines, "\n", "\r\n") + "bad"))
	wantError(t, scanLines(file, "p", func(record) error { return nil }), ErrMalformed, "line 3 ")
}

func TestUnreadableFiles(t *testing.T) {
	wantRefusal(t, open(t, filepath.Join(t.TempDir(), "user:secret@host"), Options{}), everything, ErrUnavailable, "cannot read")
	wantRefusal(t, fileOf(t, "\ufeff\r\n"), everything, ErrMalformed, "is empty")
	wantRefusal(t, open(t, t.TempDir(), Options{}), everything, ErrMalformed, "not a regular file")
	if got, err := fileOf(t, twoLines).Check(t.Context()); got != "JSON Lines file, 2 documents" {
		t.Error(got, err)
	}
	_, err := fileOf(t, twoLines+"secret").Check(t.Context())
	wantError(t, err, ErrMalformed, "line 3")
}

// FuzzJSONLines checks that any file is read or refused as malformed, and alike in UTF-8 and UTF-16.
func FuzzJSONLines(f *testing.F) {
	for _, seed := range []string{twoLines, "\xff\xfe{\x00", "\r\r\n{}", `{"id":-1e9,"path":"\\\\a/","tags":[1,null],"entities":[{"mention":"a","hidden":{}}]}`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, content string) {
		scan := func(content string) (records []record, refused bool) {
			err := scanLines(strings.NewReader(content), "p", func(r record) error {
				for folder := range ancestors(r.folder) {
					if !strings.HasPrefix(r.folder, folder) {
						t.Fatalf("%q is not above %q", folder, r.folder)
					}
				}
				records = append(records, r)
				return nil
			})
			if err != nil && !errors.Is(err, ErrMalformed) {
				t.Fatal(err)
			}
			return records, err != nil
		}
		records, refused := scan(content)
		if !utf8.ValidString(content) || strings.Contains(content, "\x00") {
			return
		}
		wide, wideRefused := scan(encoded(t, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), content))
		if refused != wideRefused || !reflect.DeepEqual(records, wide) {
			t.Fatalf("UTF-8 gave %+v, UTF-16 %+v", records, wide)
		}
	})
}
