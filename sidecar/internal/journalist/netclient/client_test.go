package netclient

import (
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// slowToConnect answers 204 after that long.
type slowToConnect time.Duration

func (s slowToConnect) RoundTrip(request *http.Request) (*http.Response, error) {
	select {
	case <-request.Context().Done():
		return nil, request.Context().Err()
	case <-time.After(time.Duration(s)):
		return &http.Response{StatusCode: http.StatusNoContent, Body: http.NoBody}, nil
	}
}

func TestARequestWaitsAsLongAsTorMayTakeToConnect(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		post := func(delay time.Duration) error {
			hub := Hub{Client: &Client{Transport: slowToConnect(delay)}, Address: "http://hub.test"}
			return hub.Post(t.Context(), wire.Post{})
		}
		require.NoError(t, post(149*time.Second+time.Minute))
		require.ErrorIs(t, post(5*time.Minute), ErrUnreachable)
	})
}
