// Package netclient calls the hub and the issuers, and trusts neither.
// Every answer is bounded in size and time, and none of a server's own words reach the user.
package netclient

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"sync/atomic"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// connectTimeout is what tor may take to reach a service, before any byte moves.
	connectTimeout = 150 * time.Second
	// A request then gets this long, plus the time that its largest bodies take on a slow link.
	baseTimeout = 2 * time.Minute
	slowestLink = 16 << 10 // bytes a second
	// An answer that stops arriving for this long is abandoned.
	stallTimeout   = 2 * time.Minute
	maxProblemSize = 4 << 10
)

// ErrUnreachable marks a request that got no whole answer. The server may have acted on it.
var ErrUnreachable = errors.New("no answer")

// Client makes one request for each call. The transport gives each a circuit of its own.
type Client struct {
	Transport                http.RoundTripper
	Sent, Received, Requests atomic.Int64

	// A client made by For has these alone.
	whole  *Client
	permit Permit
}

type request struct {
	address, route, authorization string
	body                          any // nil makes it a GET
	limit                         int
	// proof, if set, is the value of proofHeader.
	proofHeader, proof string
}

func call[T any](ctx context.Context, client *Client, r request) (T, error) {
	data, err := client.exchange(ctx, r)
	if err != nil {
		var zero T
		return zero, err
	}
	return wire.Decode[T](data)
}

func (c *Client) send(ctx context.Context, r request) error {
	_, err := c.exchange(ctx, r)
	return err
}

func (c *Client) exchange(ctx context.Context, r request) ([]byte, error) {
	if c.whole != nil {
		if !c.permit.allows(r) {
			return nil, ErrNotPermitted
		}
		return c.whole.exchange(ctx, r)
	}
	method, body := http.MethodGet, []byte(nil)
	if r.body != nil {
		method, body = http.MethodPost, wire.Encode(r.body)
	}
	transfer := time.Duration((len(body)+r.limit)/slowestLink) * time.Second
	ctx, cancel := context.WithTimeout(ctx, connectTimeout+baseTimeout+transfer)
	defer cancel()
	outgoing, err := http.NewRequestWithContext(ctx, method, r.address+r.route, bytes.NewReader(body))
	if err != nil {
		return nil, err
	}
	outgoing.Header.Set("User-Agent", "")
	if body != nil {
		outgoing.Header.Set("Content-Type", wire.ContentType)
	}
	if r.authorization != "" {
		outgoing.Header.Set("Authorization", r.authorization)
	}
	if r.proof != "" {
		outgoing.Header.Set(r.proofHeader, r.proof)
	}
	stall := time.AfterFunc(connectTimeout+stallTimeout+time.Duration(len(body)/slowestLink)*time.Second, cancel)
	defer stall.Stop()

	// The transport is called directly, so no redirect is followed and no cookie kept.
	response, err := c.Transport.RoundTrip(outgoing)
	if err != nil {
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	}
	defer response.Body.Close()
	c.Requests.Add(1)
	c.Sent.Add(int64(len(body)))

	refused, limit := response.StatusCode/100 != 2, r.limit
	if refused {
		limit = maxProblemSize
	}
	data, err := io.ReadAll(io.LimitReader(watchedReader{response.Body, stall}, int64(limit)+1))
	c.Received.Add(int64(len(data)))
	switch {
	case err != nil:
		return nil, fmt.Errorf("%w: %w", ErrUnreachable, err)
	case refused:
		return nil, problemFrom(response.StatusCode, data)
	case len(data) > limit:
		return nil, fmt.Errorf("%w: an answer is longer than %d bytes", wire.ErrMalformed, limit)
	}
	return data, nil
}

type watchedReader struct {
	io.Reader
	stall *time.Timer
}

func (w watchedReader) Read(buffer []byte) (int, error) {
	w.stall.Reset(stallTimeout)
	return w.Reader.Read(buffer)
}

var plainCode = regexp.MustCompile(`^[a-z_]{1,32}$`)

func problemFrom(status int, data []byte) error {
	var problem wire.Problem
	if json.Unmarshal(data, &problem) != nil || !plainCode.MatchString(string(problem.Code)) {
		problem.Code = wire.CodeInternal
	}
	return wire.Refuse(status, problem.Code, "the server refused the request (%d, %s)", status, problem.Code)
}
