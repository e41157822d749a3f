package hub

import (
	"bytes"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/labstack/echo/v4"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var description = sync.OnceValue(func() *openapi3.T {
	return must(openapi3.NewLoader().LoadFromFile("../../../../schemas/hub.openapi.yaml"))
})

func requireDescribed(t testing.TB, request *http.Request, response *httptest.ResponseRecorder, problem wire.Problem) {
	t.Helper()
	described := description().Paths.Value(request.URL.Path).GetOperation(request.Method).Responses.Status(response.Code)
	require.NotNil(t, described, "%s answered %d", request.URL.Path, response.Code)
	if response.Code == http.StatusNoContent {
		require.Zero(t, response.Body.Len())
		return
	}
	content := described.Value.Content.Get(response.Header().Get("Content-Type"))
	require.NotNil(t, content)
	if response.Code != http.StatusOK {
		require.NoError(t, content.Schema.Value.VisitJSON(map[string]any{
			"title": problem.Title, "status": float64(problem.Status), "detail": problem.Detail, "code": string(problem.Code),
		}))
		require.Equal(t, response.Code, problem.Status)
		require.Contains(t, *described.Value.Description, "`"+string(problem.Code)+"`")
	}
}

// endless counts how much of it was read.
type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) {
	e.read += len(p)
	return len(p), nil
}

func TestRoutesAreAsDescribed(t *testing.T) {
	require.NoError(t, description().Validate(t.Context()))
	require.LessOrEqual(t, len(wire.Encode(wire.PIRRequest{First: 1 << 63, Count: pir.MaxEntries, Request: make([]byte, pir.MaxRequestSize)})), wire.MaxSmallBody)
	r := newRig(t, sqlstore.Memory, testNetwork(t, wire.Pooled))
	routes := r.Handler().(*echo.Echo).Routes()
	require.Len(t, routes, description().Paths.Len())
	for _, route := range routes {
		operation := description().Paths.Value(route.Path).GetOperation(route.Method)
		require.NotNil(t, operation, route.Path)

		for _, key := range []string{"", "Bearer x", wire.AccessKey{}.Authorization(), r.net.Access(2).Authorization()} {
			request := r.request(route.Path, nil)
			request.Header.Set("Authorization", key)
			_, code := r.send(request)
			require.Equal(t, operation.Security == nil, code == wire.CodeNoAccess, route.Path)
		}
		if operation.RequestBody == nil {
			continue
		}
		limit := int(*operation.RequestBody.Value.Content.Get(wire.ContentType).Schema.Value.MaxLength)
		_, code := r.send(r.request(route.Path, make([]byte, limit)))
		require.Equal(t, wire.CodeMalformed, code)
		for declared, mostRead := range map[int]int{limit + 1: 0, -1: limit + 1} {
			request, body := r.request(route.Path, nil), new(endless)
			request.Body, request.ContentLength = io.NopCloser(body), int64(declared)
			_, code = r.send(request)
			require.Equal(t, wire.CodeTooLarge, code)
			require.LessOrEqual(t, body.read, mostRead)
		}
	}
}

func generated[T any](t *rapid.T) []byte { return wire.Encode(rapid.Make[T]().Draw(t, "value")) }

func TestGeneratedRequestsGetDescribedAnswers(t *testing.T) {
	for _, delivery := range []wire.Delivery{wire.Pooled, wire.Pairwise, wire.PIR} {
		t.Run(string(delivery), func(t *testing.T) { onEachStore(t, delivery, tryGeneratedRequests) })
	}
}

func tryGeneratedRequests(t *testing.T, r *rig) {
	query, owner, filter := r.search(), newMember(), newFilter()
	record := r.publish(accepted, owner, 1, filter)
	r.after(0)
	// Values of the right type, or a valid request that is then damaged.
	either := func(typed func(*rapid.T) []byte, valid any) *rapid.Generator[[]byte] {
		return rapid.OneOf(rapid.Custom(typed), rapid.Custom(func(t *rapid.T) []byte {
			body := wire.Encode(valid)
			body[rapid.IntRange(0, len(body)-1).Draw(t, "at")] ^= rapid.Byte().Draw(t, "flip")
			return body
		}), rapid.SliceOf(rapid.Byte()))
	}
	bodies := map[string]*rapid.Generator[[]byte]{
		wire.RouteBlocks:   either(generated[wire.BlocksRequest], wire.BlocksRequest{After: 1 << 63}),
		wire.RouteEntries:  either(generated[wire.Post], wire.Post{Entry: record, Filter: filter}),
		wire.RouteRevoke:   either(generated[wire.Entry], owner.revocation()),
		wire.RouteIdentity: either(generated[wire.Nym], owner.Nym()),
		wire.RouteFilters:  either(generated[[]wire.Hash], []wire.Hash{wire.Sum(filter)}),
		wire.RouteReplies:  either(generated[wire.RepliesRequest], wire.RepliesRequest{Query: query, From: 1 << 31}),
		wire.RouteMailbox:  either(generated[wire.Address], wire.Address{}),
		wire.RoutePIR:      either(generated[wire.PIRRequest], wire.PIRRequest{First: 1<<64 - 1, Count: 9}),
	}
	for route, path := range description().Paths.Map() {
		for seed := 0; path.Post != nil && seed < 30; seed++ {
			body := bodies[route].Example(seed)
			answer, code := r.send(r.request(route, body))
			require.NotEqual(t, wire.CodeInternal, code, "%s with %x", route, body)
			require.False(t, code != accepted && len(body) > 8 && bytes.Contains(answer, body), "a refusal quotes the request")
		}
	}
	request := r.request(wire.RouteBlocks, wire.Encode(wire.BlocksRequest{}))
	request.Header.Set("Content-Type", "text/plain")
	answer, code := r.send(request)
	require.Equal(t, wire.CodeMalformed, code)
	require.True(t, strings.Contains(string(answer), wire.ContentType))
}
