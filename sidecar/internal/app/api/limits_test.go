package api

import (
	"encoding/json"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestItemsInABodyAreBounded(t *testing.T) {
	list := func(length int) []string { return slices.Repeat([]string{"x"}, length) }
	send := func(selection corpus.Selection) error {
		body, err := json.Marshal(PublishRequest{Selection: &selection})
		require.NoError(t, err)
		_, _, err = survey(body)
		return err
	}
	require.NoError(t, send(corpus.Selection{
		Projects: list(corpus.MaxProjects), Tags: list(corpus.MaxFilters), Folders: list(corpus.MaxFilters),
		DocumentIDs: list(corpus.MaxListLength), NeverShare: list(corpus.MaxListLength), Categories: list(4),
	}))
	require.Equal(t, wire.CodeTooLarge, wire.CodeOf(send(corpus.Selection{DocumentIDs: list(MaxBodyItems)})))
}
