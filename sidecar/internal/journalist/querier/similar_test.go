package querier_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const gluedMarsh = "QuillonMarsh"

// withSimilarKeys has one document for each mention, and says that its similar keys are of that version.
func withSimilarKeys(version int, mentions ...string) *owner.Content {
	content := &owner.Content{Documents: Documents(slices.Collect(slices.Chunk(mentions, 1))...), Facts: search.Facts{Similar: version}}
	for i, mention := range mentions {
		content.Documents[i].Keys = append(content.Documents[i].Keys, similar.Published(mention, "PERSON")...)
	}
	return content
}

func TestExactAndSimilarResultsAreKeptApart(t *testing.T) {
	net, asker, exactOnly, widened := Trio(t, Config(wire.Pooled))
	newer := net.Join("newer", []string{Verne})
	Check(t, widened.PublishContent(t.Context(), withSimilarKeys(similar.Version, Marsh, gluedMarsh, gluedMarsh, Verne), nil, nil))
	Check(t, newer.PublishContent(t.Context(), withSimilarKeys(similar.Version+1, gluedMarsh), nil, nil))
	net.Settle()

	plain := net.Results(asker, net.Ask(asker, Marsh))
	require.Empty(t, plain.Similar)
	require.Zero(t, plain.Doubts)
	found := net.Results(asker, Must(asker.SearchWith([][]string{{Marsh}}, querier.Options{Similar: true})).ID)
	require.Equal(t, Counts(plain.Matches), Counts(found.Matches))
	require.Equal(t, map[string][]int{Nym(widened): {2, 1}}, Counts(found.Similar))
	require.Equal(t, []int{2}, found.Similar[0].SimilarPerName)
	require.Equal(t, querier.Doubts{ExactOnly: 1, OtherVersion: 1}, found.Doubts)
	require.Equal(t, map[string]string{Nym(exactOnly): querier.GapExactOnly, Nym(newer): querier.GapOtherVersion}, reasons(found))
	require.ElementsMatch(t, []string{"doc-0", "doc-1", "doc-2"}, attached(net, asker, widened, found.ID))

	list := settled(net, asker, Must(asker.AddList(querier.ListRequest{Names: []string{"IdaVerne", Marsh}, Similar: true})).ID)
	require.Equal(t, Marsh, list.Names[0].Name, "exact hits come first")
	verne := list.Names[1].Owners
	require.Equal(t, []int{1, 0, 1}, []int{len(verne), verne[0].Documents, verne[0].SimilarDocuments})
}

func TestANamesOnlyOwnerIsNeverSaidToHoldOneDocumentWithEveryName(t *testing.T) {
	net := New(t, Config(wire.Pooled))
	asker, holder := net.Join("asker"), net.Join("holder", []string{Verne})
	Check(t, holder.PublishContent(t.Context(), &owner.Content{
		Names: []mspsi.Counted{{Key: names.Key(Marsh), Documents: 57}, {Key: names.Key(Verne), Documents: 2}},
		Facts: search.Facts{NamesOnly: true},
	}, nil, nil))
	net.Settle()

	one := net.Results(asker, net.Ask(asker, Marsh))
	require.Equal(t, map[string][]int{Nym(holder): {10, 10}}, Counts(one.Matches))
	require.True(t, one.Matches[0].NamesOnly)
	require.Zero(t, one.Matches[0].Attachable)
	two := net.Results(asker, net.Ask(asker, Marsh, Verne))
	require.Empty(t, two.Matches)
	require.Equal(t, map[string][]int{Nym(holder): {0, 10, 1}}, Counts(two.Partial))
	require.True(t, two.Partial[0].NamesOnly && two.Partial[0].New && two.Partial[0].CanWrite)
}
