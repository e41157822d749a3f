package bench

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestRunChecksItselfAndLeavesNothing(t *testing.T) {
	temporary := t.TempDir()
	t.Setenv("TMPDIR", temporary)
	report, err := Run(t.Context(), Config{Documents: 10, Owners: 3, Searches: 3})
	require.NoError(t, err)
	assert.Equal(t, filter.Size(10*NamesPerDocument), report.FilterBytes)
	assert.Positive(t, min(report.PublishSeconds, report.ProcessSeconds, report.AnswerSeconds))
	left, err := os.ReadDir(temporary)
	require.NoError(t, err)
	assert.Empty(t, left)
}

func TestSizesPastTheLimitsAreRefused(t *testing.T) {
	for _, config := range []Config{{0, 1, 1}, {MaxDocuments + 1, 1, 1}, {1, MaxOwners + 1, 1}, {1, 1, MaxSearches + 1}} {
		_, err := Run(t.Context(), config)
		assert.ErrorContains(t, err, "give 1 to")
	}
}

func TestTheScenariosNamesHaveDistinctKeys(t *testing.T) {
	seen := map[string]bool{}
	for _, spelled := range distinctNames(1000) {
		for _, key := range matchKeys(spelled) {
			seen[key] = true
		}
	}
	assert.Equal(t, 1000*NamesPerDocument, len(seen))
}

func TestWrongCountsVoidTheTiming(t *testing.T) {
	owners := []owner{{holding: []uint32{7}, perName: []int{2, 1}}}
	nyms := []wire.Nym{owners[0].Identity.Nym()}
	right := []search.Match{{Documents: []uint32{7}, PerName: []int{2, 1}}}
	require.NoError(t, checkMatches(owners, nyms, right))
	assert.ErrorIs(t, checkMatches(owners, []wire.Nym{{}}, right), errWrongCounts)
	for _, wrong := range []search.Match{
		{}, {Documents: []uint32{8}, PerName: []int{2, 1}}, {Documents: []uint32{7}, PerName: []int{1, 1}}, {Documents: []uint32{7}, PerName: []int{50, 1}},
	} {
		assert.ErrorIs(t, checkMatches(owners, nyms, []search.Match{wrong}), errWrongCounts)
	}
}

func TestCorpusComputesARepeatedNameOnce(t *testing.T) {
	path := filepath.Join(t.TempDir(), "fictional.jsonl")
	require.NoError(t, os.WriteFile(path, []byte(`{"id":"a","entities":[{"mention":"Tess Harrow","category":"PERSON"},{"mention":"Olaf Quill","category":"PERSON"}]}
{"id":"b","entities":[{"mention":"TESS HARROW","category":"PERSON"}]}
`), 0o600))
	published, err := Corpus(t.Context(), path)
	require.NoError(t, err)
	assert.Equal(t, []int{2, 3, 2}, []int{published.Documents, published.Tags, published.DistinctNames})
}
