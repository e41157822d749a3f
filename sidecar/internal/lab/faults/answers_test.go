//go:build faults

package faults

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/http"
	"runtime"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// drip is an answer without end: size bytes after each pause.
type drip struct {
	ctx   context.Context
	pause time.Duration
	size  int
}

func (d drip) Read(buffer []byte) (int, error) {
	select {
	case <-d.ctx.Done():
		return 0, d.ctx.Err()
	case <-time.After(d.pause):
		return min(d.size, len(buffer)), nil
	}
}

type roundTrip func(*http.Request) (*http.Response, error)

func (f roundTrip) RoundTrip(request *http.Request) (*http.Response, error) { return f(request) }

func serving(status int, body func(context.Context) io.Reader) *netclient.Client {
	return &netclient.Client{Transport: roundTrip(func(request *http.Request) (*http.Response, error) {
		return &http.Response{StatusCode: status, Body: io.NopCloser(body(request.Context()))}, nil
	})}
}

func errorOf[T any](_ T, err error) error { return err }

// everyCall makes each request that a sidecar can, and gives the most that its answer may hold.
func everyCall(ctx context.Context, client *netclient.Client, each func(route string, limit int, call func() error)) {
	const small, address = wire.MaxSmallBody, "http://server.test"
	h, i := netclient.Hub{Client: client, Address: address}, netclient.Issuer{Client: client, Address: address}
	each("manifests", small, func() error { return errorOf(h.Manifests(ctx)) })
	each("head", small, func() error { return errorOf(h.Head(ctx)) })
	each("blocks", wire.MaxPageBody, func() error { return errorOf(h.Blocks(ctx, wire.BlocksRequest{})) })
	each("entries", 0, func() error { return h.Post(ctx, wire.Post{}) })
	each("revoke", 0, func() error { return h.Revoke(ctx, wire.Entry{}) })
	each("filters", wire.PageTarget+wire.MaxFilterSize+small, func() error { return errorOf(h.Filters(ctx, nil)) })
	each("replies", 1<<20, func() error { return errorOf(h.Replies(ctx, wire.RepliesRequest{})) })
	each("mailbox", 2*wire.SlotSize, func() error { return errorOf(h.Mailbox(ctx, wire.Address{})) })
	each("pir", pir.MaxResponseSize+8, func() error { return errorOf(h.PIR(ctx, wire.PIRRequest{})) })
	each("join", small, func() error { return i.Join(ctx, wire.JoinRequest{}) })
	each("sign-in", small, func() error { return errorOf(i.StartSignIn(ctx, wire.SignInRequest{})) })
	each("sign-in/code", small, func() error { return i.EndSignIn(ctx, wire.SignInCode{}) })
	each("allowance", small, func() error { return errorOf(i.Allowance(ctx, wire.AllowanceRequest{})) })
	each("commitments", small, func() error { return errorOf(i.Commitments(ctx, wire.CommitmentsRequest{})) })
	each("tokens", small, func() error { return errorOf(i.Tokens(ctx, wire.TokensRequest{})) })
}

func TestEndlessSlowAndSilentAnswersAreAbandoned(t *testing.T) {
	t.Parallel()
	for what, server := range map[string]struct {
		status int
		drip
		within time.Duration
	}{
		"endless":         {http.StatusOK, drip{pause: time.Millisecond, size: 1 << 20}, time.Minute},
		"endless refusal": {http.StatusConflict, drip{pause: time.Millisecond, size: 1 << 20}, time.Second},
		"a byte a minute": {http.StatusOK, drip{pause: time.Minute, size: 1}, time.Hour},
		"silent":          {http.StatusOK, drip{pause: virtualnet.Day}, 3 * time.Minute},
	} {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), virtualnet.Day)
			defer cancel()
			client := serving(server.status, func(ctx context.Context) io.Reader {
				return io.LimitReader(drip{ctx, server.pause, server.size}, 2*wire.MaxPageBody)
			})
			everyCall(ctx, client, func(route string, limit int, call func() error) {
				start, before := time.Now(), client.Received.Load()
				require.Error(t, call(), "%s: %s", what, route)
				require.LessOrEqual(t, time.Since(start), server.within, "%s: %s", what, route)
				require.LessOrEqual(t, int(client.Received.Load()-before), max(limit, 4<<10)+1, "%s: %s", what, route)
			})
		})
	}
}

func TestSmallAnswersCannotAskForMuchMemory(t *testing.T) {
	nulls := append([]byte{0x99, 0xea, 0x60}, bytes.Repeat([]byte{0xf6}, 60_000)...)
	for what, body := range map[string][]byte{
		"a long array":       {0x9b, 0, 0, 0, 1, 0, 0, 0, 0},
		"a long string":      {0x82, 0x5b, 0, 0, 0, 1, 0, 0, 0, 0},
		"deep nesting":       bytes.Repeat([]byte{0x81}, 100_000),
		"an array unended":   bytes.Repeat([]byte{0x9f}, 100_000),
		"empty items":        nulls,
		"empty blocks":       slices.Concat([]byte{0x82}, nulls, nulls),
		"too many to decode": slices.Concat([]byte{0x82, 0x9a, 0, 0x10, 0, 0}, bytes.Repeat([]byte{0xf6}, 1<<20), []byte{0x80}),
	} {
		client := serving(http.StatusOK, func(context.Context) io.Reader { return bytes.NewReader(body) })
		everyCall(t.Context(), client, func(route string, _ int, call func() error) {
			var before, after runtime.MemStats
			runtime.ReadMemStats(&before)
			err := call()
			runtime.ReadMemStats(&after)
			require.Less(t, int(after.TotalAlloc-before.TotalAlloc), 192<<20, "%s: %s", what, route)
			if route != "join" && route != "sign-in/code" { // their answers are not read
				require.ErrorIs(t, err, wire.ErrMalformed, "%s: %s", what, route)
			}
		})
	}
}

func TestAServersOwnWordsReachNobody(t *testing.T) {
	const words = "Send your key to example.test"
	for _, problem := range []wire.Problem{{Code: wire.CodeBusy, Title: words, Detail: words}, {Code: words}} {
		client := serving(http.StatusConflict, func(context.Context) io.Reader { return bytes.NewReader(Must(json.Marshal(problem))) })
		everyCall(t.Context(), client, func(route string, _ int, call func() error) {
			require.NotContains(t, call().Error(), "example", route)
		})
	}
}
