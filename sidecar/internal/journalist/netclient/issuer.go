package netclient

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Issuer is one issuer's address.
type Issuer struct {
	Client  *Client
	Address string
}

func (i Issuer) to(route string, body any) request {
	return request{address: i.Address, route: route, body: body, limit: wire.MaxSmallBody}
}

func (i Issuer) Join(ctx context.Context, asked wire.JoinRequest) error {
	return i.Client.send(ctx, i.to(wire.RouteJoin, asked))
}

func (i Issuer) StartSignIn(ctx context.Context, asked wire.SignInRequest) (string, error) {
	return call[string](ctx, i.Client, i.to(wire.RouteSignInStart, asked))
}

func (i Issuer) EndSignIn(ctx context.Context, code wire.SignInCode) error {
	return i.Client.send(ctx, i.to(wire.RouteSignInEnd, code))
}

func (i Issuer) Allowance(ctx context.Context, asked wire.AllowanceRequest) (wire.Allowance, error) {
	return call[wire.Allowance](ctx, i.Client, i.to(wire.RouteAllowance, asked))
}

func (i Issuer) Commitments(ctx context.Context, asked wire.CommitmentsRequest) (wire.Commitments, error) {
	return call[wire.Commitments](ctx, i.Client, i.to(wire.RouteCommitments, asked))
}

func (i Issuer) Tokens(ctx context.Context, asked wire.TokensRequest) ([][]byte, error) {
	return call[[][]byte](ctx, i.Client, i.to(wire.RouteTokens, asked))
}
