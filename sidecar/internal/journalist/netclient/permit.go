package netclient

import (
	"errors"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// ErrNotPermitted marks a request that belongs to another identity. It was not sent.
var ErrNotPermitted = errors.New("this identity may not make that request")

// Permit lists the routes that one identity may call, and the kinds of entry that it may post.
type Permit struct {
	Routes []string
	Posts  []wire.Kind
}

// For returns a client that makes only the permitted requests, and gives no way to the transport.
func (c *Client) For(permit Permit) *Client { return &Client{whole: c, permit: permit} }

func (p Permit) allows(r request) bool {
	if post, posts := r.body.(wire.Post); posts {
		return slices.Contains(p.Posts, post.Entry.Kind)
	}
	return slices.Contains(p.Routes, r.route)
}
