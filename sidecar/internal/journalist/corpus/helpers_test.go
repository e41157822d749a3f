package corpus

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var everything = Selection{Everything: true}

func open(t testing.TB, location string, options Options) Source {
	t.Helper()
	source, err := Open(location, options)
	if err != nil {
		t.Fatal(err)
	}
	return source
}

func fileOf(t testing.TB, content string) Source {
	t.Helper()
	path := filepath.Join(t.TempDir(), "leak.jsonl")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return open(t, path, Options{})
}

func read(t testing.TB, source Source, selection Selection) []Document {
	t.Helper()
	documents, err := source.Read(t.Context(), selection, nil)
	if err != nil {
		t.Fatal(err)
	}
	return documents
}

func spellings(names []Name) string {
	var list []string
	for _, name := range names {
		list = append(list, name.Spelling)
	}
	slices.Sort(list)
	return strings.Join(list, ", ")
}

// summary writes documents as "id: spelling, spelling; id: …".
func summary(documents []Document) string {
	var list []string
	for _, d := range documents {
		list = append(list, d.ID+": "+spellings(d.Names))
	}
	return strings.Join(list, "; ")
}

// wantError also checks that the text is safe to log: the tests put "secret" in whatever must not be.
func wantError(t testing.TB, err, kind error, text string) {
	t.Helper()
	if !errors.Is(err, kind) || !strings.Contains(err.Error(), text) {
		t.Fatalf("got error %v, want %q of the kind %q", err, text, kind)
	}
	if strings.Contains(strings.ToLower(err.Error()), "secret") {
		t.Fatalf("the error leaks: %v", err)
	}
}

func wantRefusal(t testing.TB, source Source, selection Selection, kind error, text string) {
	t.Helper()
	documents, err := source.Read(t.Context(), selection, nil)
	wantError(t, err, kind, text)
	if documents != nil {
		t.Fatalf("%d documents came with the error", len(documents))
	}
}

func numbered(format string, count int) []string {
	list := make([]string, count)
	for i := range list {
		list[i] = fmt.Sprintf(format, i)
	}
	return list
}
