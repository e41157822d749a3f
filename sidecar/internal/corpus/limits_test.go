package corpus

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/names"
)

func TestTextToCompleteIsBounded(t *testing.T) {
	for _, longest := range []string{strings.Repeat("ab ", maxPrefixWords), strings.Repeat("a", names.MaxLength)} {
		_, err := Static{}.Suggest(t.Context(), nil, longest, 1)
		require.NoError(t, err)
		_, err = Static{}.Suggest(t.Context(), nil, longest+"c", 1)
		require.ErrorIs(t, err, ErrTooLarge)
	}
}
