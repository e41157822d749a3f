package netclient

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Hub is a hub's address and the access key to show it.
type Hub struct {
	Client  *Client
	Address string
	Access  wire.AccessKey
	// SignBatch, if set, signs each batch of replies. No other entry names a pseudonym this way.
	SignBatch func(wire.Entry) wire.Signer
	// StampFetch, if set, pays for a private fetch.
	StampFetch func(wire.PIRRequest) wire.Stamp
}

func (h Hub) open(route string, body any, limit int) request {
	return request{address: h.Address, route: route, body: body, limit: limit}
}

func (h Hub) asMember(route string, body any, limit int) request {
	r := h.open(route, body, limit)
	r.authorization = h.Access.Authorization()
	return r
}

func (h Hub) Manifests(ctx context.Context) ([]wire.SignedManifest, error) {
	return call[[]wire.SignedManifest](ctx, h.Client, h.open(wire.RouteManifests, nil, wire.MaxSmallBody))
}

func (h Hub) Revoke(ctx context.Context, revocation wire.Entry) error {
	return h.Client.send(ctx, h.open(wire.RouteRevoke, revocation, 0))
}

func (h Hub) Head(ctx context.Context) (wire.Head, error) {
	return call[wire.Head](ctx, h.Client, h.asMember(wire.RouteHead, nil, wire.MaxSmallBody))
}

func (h Hub) Blocks(ctx context.Context, asked wire.BlocksRequest) (wire.Page, error) {
	return call[wire.Page](ctx, h.Client, h.asMember(wire.RouteBlocks, asked, wire.MaxPageBody))
}

func (h Hub) Post(ctx context.Context, post wire.Post) error {
	r := h.asMember(wire.RouteEntries, post, 0)
	if h.SignBatch != nil && post.Entry.Kind == wire.KindReplies {
		r.proofHeader, r.proof = wire.HeaderSigner, wire.EncodeProof(h.SignBatch(post.Entry))
	}
	return h.Client.send(ctx, r)
}

func (h Hub) Filters(ctx context.Context, hashes []wire.Hash) ([][]byte, error) {
	const limit = wire.PageTarget + wire.MaxFilterSize + wire.MaxSmallBody
	return call[[][]byte](ctx, h.Client, h.asMember(wire.RouteFilters, hashes, limit))
}

func (h Hub) Replies(ctx context.Context, asked wire.RepliesRequest) (wire.ReplyPage, error) {
	const limit = (wire.MaxRepliesPerBatch + 1) * (wire.ReplySize + 3)
	return call[wire.ReplyPage](ctx, h.Client, h.asMember(wire.RouteReplies, asked, limit))
}

func (h Hub) Mailbox(ctx context.Context, address wire.Address) ([]byte, error) {
	return call[[]byte](ctx, h.Client, h.asMember(wire.RouteMailbox, address, wire.SlotSize+3))
}

func (h Hub) PIR(ctx context.Context, asked wire.PIRRequest) ([]byte, error) {
	r := h.asMember(wire.RoutePIR, asked, pir.MaxResponseSize+5)
	if h.StampFetch != nil {
		r.proofHeader, r.proof = wire.HeaderStamp, wire.EncodeProof(h.StampFetch(asked))
	}
	return call[[]byte](ctx, h.Client, r)
}
