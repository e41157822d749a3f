package issuer

import (
	"bytes"
	"context"
	"crypto/ed25519"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Revoker posts the organisation's revocations to the hub.
type Revoker struct {
	Transport http.RoundTripper
	Hub       string
	Access    wire.AccessKey
	Key       ed25519.PrivateKey
}

// Revoke ends a pseudonym for good. Repeating it is harmless.
func (r Revoker) Revoke(ctx context.Context, nym wire.Nym, reason wire.Reason) error {
	answer, err := r.post(ctx, wire.RouteIdentity, nym)
	if err != nil {
		return err
	}
	// A hostile hub could otherwise have the organisation revoke anyone it likes.
	identity, err := wire.Decode[wire.Identity](answer)
	if err != nil || identity.Nym() != nym {
		return errors.New("the hub answered with another pseudonym's identity, so nothing was revoked: have the hub examined")
	}
	_, err = r.post(ctx, wire.RouteRevoke, wire.Revoke(r.Key, identity, reason))
	return err
}

func (r Revoker) post(ctx context.Context, route string, body any) ([]byte, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, r.Hub+route, bytes.NewReader(wire.Encode(body)))
	if err != nil {
		return nil, err
	}
	request.Header.Set("Content-Type", wire.ContentType)
	request.Header.Set("Authorization", r.Access.Authorization())
	// Not through a client, which would follow the hub's redirects.
	response, err := r.Transport.RoundTrip(request)
	if err != nil {
		return nil, fmt.Errorf("cannot reach the hub: %w", err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(io.LimitReader(response.Body, wire.MaxSmallBody))
	if err != nil || response.StatusCode == http.StatusOK || response.StatusCode == http.StatusNoContent {
		return answer, err
	}
	var problem wire.Problem
	_ = json.Unmarshal(answer, &problem)
	if problem.Code == wire.CodeRevoked {
		return nil, nil
	}
	return nil, fmt.Errorf("the hub refused with status %d: %.300q", response.StatusCode, problem.Detail)
}
