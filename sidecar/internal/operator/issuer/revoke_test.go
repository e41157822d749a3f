package issuer

import (
	"bytes"
	"io"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestRevokeDistrustsTheHub(t *testing.T) {
	w := newWorld(t, nil)
	meant, bystander := wire.Identity{Key: wire.PublicKey{1}}, wire.Identity{Key: wire.PublicKey{2}}
	revokeAt := func(status int, answer []byte) (routes []string, err error) {
		hub := roundTripper(func(request *http.Request) (*http.Response, error) {
			routes = append(routes, request.URL.Path)
			return &http.Response{StatusCode: status, Body: io.NopCloser(bytes.NewReader(answer))}, nil
		})
		err = Revoker{Transport: hub, Hub: w.Epochs[0].Hub, Key: w.Revoker}.Revoke(t.Context(), meant.Nym(), wire.RevokedMisuse)
		return routes, err
	}
	routes, err := revokeAt(http.StatusOK, wire.Encode(meant))
	require.NoError(t, err)
	require.Equal(t, []string{wire.RouteIdentity, wire.RouteRevoke}, routes)

	routes, err = revokeAt(http.StatusOK, wire.Encode(bystander))
	require.ErrorContains(t, err, "nothing was revoked")
	require.Equal(t, []string{wire.RouteIdentity}, routes)

	_, err = revokeAt(http.StatusNotFound, []byte(`{"detail": "\u001b[2Jgone"}`))
	require.ErrorContains(t, err, "gone")
	require.NotContains(t, err.Error(), "\x1b")
}
