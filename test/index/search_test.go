//go:build index

package index

import (
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/datashare-network/datashare-network/test/harness"
)

func holding(documents []Generated, names []string) int {
	count := 0
	for _, d := range documents {
		if !slices.ContainsFunc(names, func(name string) bool { return !slices.Contains(d.Names, name) }) {
			count++
		}
	}
	return count
}

func TestSearchOfPublishedIndicesIsExact(t *testing.T) {
	large, small, own := NewProject(t, "large", 3), NewProject(t, "small", 1), NewProject(t, "own", 1)
	largeDocuments, smallDocuments := large.Generate(2_200, 120), small.Generate(50, 30)
	own.Generate(5, 30)
	small.Mention(smallDocuments[0].Document, "PERSON", "Hidden Source", Fields{"hidden": true, "isHidden": Absent{}})
	small.Mention(Document{ID: "deleted"}, "PERSON", "Orphaned Person", nil)
	small.Flush()

	demo := harness.StartDemo(t, "--journalist", "ada="+own.URL(), "--journalist", "bo="+large.URL(), "--journalist", "cy="+small.URL())
	asker := demo.Journalist("ada")
	owners := map[string][]Generated{demo.Journalist("bo").Nym: largeDocuments, demo.Journalist("cy").Nym: smallDocuments}

	queries := [][]string{
		{"Hidden Source"}, {"Orphaned Person"}, {Person(0)}, {Person(29)}, {Person(119)}, {Person(3), Person(4)},
		largeDocuments[0].Names, largeDocuments[2].Names[:3], largeDocuments[len(largeDocuments)-1].Names, smallDocuments[2].Names,
	}
	searches := make([]string, len(queries))
	for i, names := range queries {
		searches[i] = asker.Search(t, names...)
	}
	for i, names := range queries {
		want := map[string]int{}
		for nym, documents := range owners {
			if count := holding(documents, names); count > 0 {
				want[nym] = count
			}
		}
		if got := asker.Matches(t, searches[i], len(owners)); !maps.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", names, got, want)
		}
	}
	if strings.Contains(strings.ToLower(demo.Log()), "orla") {
		t.Error("a name was logged")
	}
}
