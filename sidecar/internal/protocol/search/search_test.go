package search

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// These people are fictional.
var people = []string{
	"Quillon Abel Marsh", "Ida Renate Verne", "Tess Maud Harrow", "Jurgen Karl Obrecht", "Kofi Yaw Talvik", "Mireille Anne Quist",
	"Anders Per Brannstrom", "Sam Lee Deepwell", "Zoe Ruth Falkner", "Omar Said Benkirane", "Nils Olaf Gartmann",
}

func alone(list ...string) [][]string { return slices.Collect(slices.Chunk(list, 1)) }

func widened(t *testing.T, spelled [][]string, surname bool) (Terms, []int) {
	terms, err := NewTerms(spelled)
	require.NoError(t, err)
	unserved := terms.Widen(spelled, surname)
	return terms, unserved
}

func keysAt(terms Terms, slots []int) (keys []string) {
	for _, slot := range slots {
		keys = append(keys, terms.Keys[slot])
	}
	return keys
}

func TestExactSpellingsComeFirstAndTheRestIsSharedFairly(t *testing.T) {
	for count := 1; count <= mspsi.Slots; count++ {
		terms, unserved := widened(t, alone(people[:count]...), false)
		require.LessOrEqual(t, len(terms.Keys), mspsi.Slots)
		most := len(slices.MaxFunc(terms.Similar, func(a, b []int) int { return len(a) - len(b) }))
		for i, name := range people[:count] {
			asked, got := similar.Asked(name), keysAt(terms, terms.Similar[i])
			require.Equal(t, names.Key(name), terms.Keys[i])
			require.True(t, slices.Equal(asked[:len(got)], got), "the best keys come first")
			require.Equal(t, len(got) == 0, slices.Contains(unserved, i))
			if len(got) < len(asked) {
				require.Len(t, terms.Keys, mspsi.Slots, "a slot is wasted")
				require.GreaterOrEqual(t, len(got), most-1)
			}
		}
		require.Len(t, unserved, max(2*count-mspsi.Slots, 0))
	}
}

func TestTheSurnameAloneIsAskedOnlyByChoice(t *testing.T) {
	for _, chosen := range []bool{false, true} {
		terms, _ := widened(t, alone("Ida Verne", "Tess Harrow"), chosen)
		require.Equal(t, chosen, slices.Contains(keysAt(terms, terms.Similar[1]), similar.Surname("Tess Harrow")))
	}
	_, unserved := widened(t, alone("Ida Verne", "ida@example.org"), true)
	require.Equal(t, []int{1}, unserved)
}

func TestAPackedNameAsksItsBestKeys(t *testing.T) {
	list := append(slices.Clone(people), "ida@example.org", "Tarn Holdings")
	require.Len(t, Pack(list, false), 2)
	require.LessOrEqual(t, len(Pack(list, true)), (len(list)+1)/2)
	var packed []string
	for _, group := range Pack(list, true) {
		var members []string
		for _, position := range group {
			members = append(members, list[position])
		}
		terms, _ := widened(t, alone(members...), false)
		for i, name := range members {
			asked := similar.Asked(name)
			require.Subset(t, keysAt(terms, terms.Similar[i]), asked[:min(len(asked), ListKeys)])
		}
		packed = append(packed, members...)
	}
	require.ElementsMatch(t, list, packed)
}

func matchAgainst(t *testing.T, terms Terms, published mspsi.Publication) Match {
	blinds, query, err := mspsi.Blind(terms.Keys)
	require.NoError(t, err)
	evaluated, err := mspsi.Evaluate(published.Secret, query)
	require.NoError(t, err)
	matcher, err := Question{terms, blinds}.Matcher()
	require.NoError(t, err)
	match, err := matcher.Match(Answer{Evaluated: evaluated}, published.Filter, published.Documents)
	require.NoError(t, err)
	return match
}

var twoNames = Terms{
	Keys: []string{"a", "b", "~a", "~b"}, Names: [][]int{{0}, {1}}, Similar: [][]int{{2}, {3}}, SimilarVersion: 1,
}

func TestSimilarKeysCountOnlyUnderTheVersionAsked(t *testing.T) {
	documents := [][]string{{"a", "~a", "b", "~b"}, {"a", "~a", "~b"}, {"~a", "~b"}, {"~a"}, {"b"}}
	for version, want := range map[int]Spellings{0: ExactOnly, 1: SimilarToo, 2: OtherVersion, 4711: OtherVersion} {
		published, err := mspsi.Publish(t.Context(), mspsi.Owner{}, documents, nil, Facts{Similar: version}.Stated()...)
		require.NoError(t, err)
		match := matchAgainst(t, twoNames, published)
		require.Equal(t, want, match.Spellings)
		require.Equal(t, published.Numbers[:1], match.Documents)
		require.Equal(t, []int{2, 2}, match.PerName)
		if want != SimilarToo {
			require.Empty(t, match.Similar)
			continue
		}
		require.ElementsMatch(t, published.Numbers[1:3], match.Similar)
		require.Equal(t, []int{2, 2}, match.SimilarPerName)
		require.ElementsMatch(t, published.Numbers[:4], match.Holders[0])
	}
}

func TestNamesOnlyGivesCoarseCountsAndNoDocument(t *testing.T) {
	keys := []mspsi.Counted{
		{Key: "a", Documents: 12}, {Key: "~a", Documents: 50}, {Key: "b", Documents: 3}, {Key: "~b", Documents: 300},
	}
	published, err := mspsi.PublishNames(t.Context(), mspsi.Owner{}, keys, nil, Facts{Similar: 1, NamesOnly: true}.Stated()...)
	require.NoError(t, err)
	want := Match{NamesOnly: true, Spellings: SimilarToo, PerName: []int{10, 1}, SimilarPerName: []int{0, 100}}
	require.Equal(t, want, matchAgainst(t, twoNames, published))
}

func TestRowsAreToldFromNames(t *testing.T) {
	for _, row := range []string{"12\tIda Verne\tSE", "12;Ida Verne;SE", "12,Ida Verne,SE", "Ida Verne | SE | 1970", `"Ida Verne","SE","MP"`} {
		require.True(t, IsRow(row) && LooksLikeRow(row), row)
	}
	for _, doubtful := range []string{"Ida Verne\tSE", "Ida Verne;SE", "Ida Verne,SE", "Ida Verne, 1970-01-02", "Ida Verne\nTess Harrow"} {
		require.True(t, !IsRow(doubtful) && LooksLikeRow(doubtful), doubtful)
	}
	for _, name := range []string{"Verne, Ida", "Verne, Ida, Jr.", "Tarn Holdings, Inc.", "Ida\nVerne", "\tIda Verne;;\r\n", "Tarn Co.,Ltd"} {
		require.False(t, IsRow(name), name)
		require.Equal(t, name == "Tarn Co.,Ltd", LooksLikeRow(name), name)
	}
}
