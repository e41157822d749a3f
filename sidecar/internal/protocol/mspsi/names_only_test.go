package mspsi

import (
	"encoding/json"
	"fmt"
	"os"
	"strings"
	"testing"
	"testing/cryptotest"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

func TestFactAndNamesOnlyVectors(t *testing.T) {
	var v struct {
		Owner hexWords
		Facts []struct {
			Fact Fact
			Tag  hexWords
		}
		Names []struct {
			Pretag, Tag        hexWords
			Documents, AtLeast int
			Number             uint32
		}
	}
	require.NoError(t, json.Unmarshal(must(os.ReadFile("../../../../schemas/vectors/publications.json")), &v))
	require.Len(t, v.Facts, 3)
	require.Len(t, v.Names, 3)
	owner := Owner(v.Owner)
	holding := func(tag hexWords) *filter.Filter {
		return must(filter.Parse(must(filter.Build([]filter.Tag{filter.Tag(tag)}, 1))))
	}
	for _, stated := range v.Facts {
		require.True(t, States(holding(stated.Tag), owner, stated.Fact))
		require.False(t, States(holding(stated.Tag), Owner{1}, stated.Fact), "a copied filter states nothing")
	}
	for _, name := range v.Names {
		pretag := Pretag(name.Pretag)
		require.Equal(t, name.Number, place(owner, pretag, levelOf(name.Documents)))
		require.Equal(t, name.AtLeast, CoarseCount(holding(name.Tag), owner, pretag))
	}
}

func TestAReaderOfDocumentsSeesNamesOnlyKeysApart(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	var keys []string
	var counted []Counted
	for i, documents := range []int{1, 1, 9, 10, 10, 99, 100, 100, 1_000_000} {
		keys = append(keys, fmt.Sprint("key ", i))
		counted = append(counted, Counted{keys[i], documents})
	}
	published := must(PublishNames(t.Context(), Owner{}, counted, nil, "a fact"))
	require.True(t, ValidShape(published.Documents, len(published.Filter)))
	unblinder, query := ask(t, append(keys, "absent")...)
	tags := must(filter.Parse(published.Filter))
	var counts []int
	numbers := map[uint32]bool{}
	for _, pretag := range must(unblinder.Pretags(must(Evaluate(published.Secret, query)))) {
		counts = append(counts, CoarseCount(tags, Owner{}, pretag))
		for _, number := range Holders(tags, published.Documents, Owner{}, pretag) {
			require.False(t, numbers[number], "two names seem to share a document")
			numbers[number] = true
		}
	}
	require.Equal(t, []int{1, 1, 1, 10, 10, 10, 100, 100, 100, 0}, counts)
	require.Len(t, numbers, len(keys))
}

func TestNamesOnlyLimits(t *testing.T) {
	_, err := PublishNames(t.Context(), Owner{}, make([]Counted, MaxTags), nil, "a fact")
	require.ErrorIs(t, err, ErrTooLarge)
	_, err = PublishNames(t.Context(), Owner{}, []Counted{{strings.Repeat("k", MaxKeySize+1), 1}}, nil)
	require.ErrorIs(t, err, ErrKeySize)
}
