package corpus

import (
	"net/http"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

func TestTextToCompleteIsBounded(t *testing.T) {
	for _, longest := range []string{strings.Repeat("ab ", maxPrefixWords), strings.Repeat("a", names.MaxLength)} {
		_, err := Static{}.Suggest(t.Context(), nil, longest, 1)
		require.NoError(t, err)
		_, err = Static{}.Suggest(t.Context(), nil, longest+"c", 1)
		require.ErrorIs(t, err, ErrTooLarge)
	}
}

type silentServer struct{}

func (silentServer) RoundTrip(request *http.Request) (*http.Response, error) {
	<-request.Context().Done()
	return nil, request.Context().Err()
}

func TestASilentServerIsGivenUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		source, err := Open("http://127.0.0.1:9200", Options{Transport: silentServer{}})
		require.NoError(t, err)
		started := time.Now()
		_, err = source.Check(t.Context())
		require.ErrorIs(t, err, ErrUnavailable)
		require.Equal(t, requestTimeout, time.Since(started))
	})
}
