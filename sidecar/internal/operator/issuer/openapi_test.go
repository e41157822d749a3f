package issuer

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/labstack/echo/v4"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type specification struct{ *openapi3.T }

func loadSpecification(t testing.TB) specification {
	document, err := openapi3.NewLoader().LoadFromFile("../../../../schemas/issuer.openapi.yaml")
	require.NoError(t, err)
	require.NoError(t, document.Validate(t.Context()))
	return specification{document}
}

func (s specification) routes() (routes []string) {
	for _, path := range slices.Sorted(maps.Keys(s.Paths.Map())) {
		routes = append(routes, s.Servers[0].URL+path)
	}
	return routes
}

func (s specification) operation(route string) *openapi3.Operation {
	return s.Paths.Value(strings.TrimPrefix(route, s.Servers[0].URL)).Post
}

func (s specification) request(route string) *openapi3.Schema {
	return s.operation(route).RequestBody.Value.Content[wire.ContentType].Schema.Value
}

// serve requires the answer to be one that the specification describes.
func (s specification) serve(t testing.TB, handler http.Handler, request *http.Request) *httptest.ResponseRecorder {
	answer := httptest.NewRecorder()
	handler.ServeHTTP(answer, request)
	require.NotEqual(t, http.StatusInternalServerError, answer.Code)
	responses := s.operation(request.URL.Path).Responses
	described := responses.Status(answer.Code)
	if described == nil {
		described = responses.Default()
	}
	if len(described.Value.Content) == 0 {
		require.Empty(t, answer.Body.Bytes())
		return answer
	}
	media := described.Value.Content[answer.Header().Get("Content-Type")]
	require.NotNil(t, media, "%s answers %d in another media type", request.URL.Path, answer.Code)
	if answer.Code == http.StatusOK {
		value, err := wire.Decode[any](answer.Body.Bytes())
		require.NoError(t, err)
		require.True(t, fits(media.Schema.Value, value), "the answer of %s", request.URL.Path)
	} else {
		var problem any
		require.NoError(t, json.Unmarshal(answer.Body.Bytes(), &problem))
		require.NoError(t, media.Schema.Value.VisitJSON(problem))
	}
	return answer
}

func itemSchema(array *openapi3.Schema, n int) *openapi3.Schema {
	if array.Items != nil {
		return array.Items.Value
	}
	return array.PrefixItems[min(n, len(array.PrefixItems)-1)].Value
}

// fits validates decoded CBOR, whose byte strings JSON Schema cannot see.
func fits(schema *openapi3.Schema, value any) bool {
	switch value := value.(type) {
	case []any:
		if !schema.Type.Is("array") || uint64(len(value)) < schema.MinItems || uint64(len(value)) > *schema.MaxItems {
			return false
		}
		for n, item := range value {
			if !fits(itemSchema(schema, n), item) {
				return false
			}
		}
		return true
	case []byte:
		return schema.Format == "binary" && schema.VisitJSON(strings.Repeat("x", len(value))) == nil
	case uint64:
		return schema.VisitJSON(float64(value)) == nil
	case string:
		return schema.Format != "binary" && schema.VisitJSON(value) == nil
	}
	return false
}

// generate draws a value at the edges of its schema, and now and then just beyond them.
func generate(random *rand.Rand, schema *openapi3.Schema, credential []byte) any {
	edge := func(low, high uint64) uint64 {
		if random.IntN(16) == 0 {
			return []uint64{max(low, 1) - 1, high + 1}[random.IntN(2)]
		}
		return []uint64{low, min(low+1, high), min(low+1, high), high}[random.IntN(4)]
	}
	switch {
	case random.IntN(200) == 0:
		return []any{nil, true, int64(-1), "text", []byte{1}}[random.IntN(5)]
	case len(schema.Examples) > 0:
		return schema.Examples[0]
	case schema.Type.Is("integer"):
		return edge(uint64(*schema.Min), uint64(*schema.Max))
	case schema.Type.Is("array"):
		items := make([]any, edge(schema.MinItems, *schema.MaxItems))
		for n := range items {
			items[n] = generate(random, itemSchema(schema, n), credential)
		}
		if schema.Items != nil && len(items) > 0 { // or a long list would never be valid
			return slices.Repeat(items[:1], len(items))
		}
		return items
	}
	length := int(edge(schema.MinLength, *schema.MaxLength))
	if schema.Format != "binary" {
		return strings.Repeat("a", length)
	}
	if length == len(credential) && random.IntN(4) > 0 {
		return credential
	}
	return slices.Repeat([]byte{1}, length)
}

func TestSpecificationListsEveryRoute(t *testing.T) {
	var served []string
	for _, route := range newWorld(t, nil).open(sqlstore.Memory).Handler().(*echo.Echo).Routes() {
		require.Equal(t, http.MethodPost, route.Method)
		served = append(served, route.Path)
	}
	require.ElementsMatch(t, loadSpecification(t).routes(), served)
}

func TestGeneratedRequestsConform(t *testing.T) {
	spec, w := loadSpecification(t), newWorld(t, nil)
	config := w.configWithProviderDown()
	config.SignIn.Transport = providerThatRefusesCodes("https")
	i := w.openWith(config)
	ana := w.admit(i, "Ana")
	random := rand.New(rand.NewPCG(1, 2))
	for _, route := range spec.routes() {
		outcomes := map[bool]int{}
		for range 100 {
			value := generate(random, spec.request(route), ana.credential[:])
			body, valid := wire.Encode(value), fits(spec.request(route), value)
			status := spec.serve(t, i.Handler(), newRequest(route, body)).Code
			rejected := status == http.StatusBadRequest || status == http.StatusRequestEntityTooLarge
			// The schema cannot say that a request's fields together must fit its size.
			if !valid || len(body) <= MaxRequestSize {
				require.Equal(t, !valid, rejected, "%s answers %d to %.200x", route, status, body)
			}
			outcomes[valid]++
		}
		require.Greater(t, min(outcomes[true], outcomes[false]), 3, route)
	}
}

func TestRealExchangesConform(t *testing.T) {
	spec, w := loadSpecification(t), newWorld(t, nil)
	i := w.open(sqlstore.Memory)
	inner := i.handler
	i.handler = http.HandlerFunc(func(w http.ResponseWriter, request *http.Request) {
		answer := spec.serve(t, inner, request)
		w.WriteHeader(answer.Code)
		_, _ = answer.Body.WriteTo(w)
	})
	ana := w.admit(i, "Ana")
	require.NoError(t, ana.getSearches(i, 2))
	require.Equal(t, 2, ana.searchesIssued(i))
	requireCode(t, wire.CodeOverQuota, ana.getSearches(i, searchQuota))

	for route, limit := range map[string]int{wire.RouteJoin: MaxRequestSize, wire.RouteTokens: wire.MaxSmallBody} {
		require.Equal(t, http.StatusBadRequest, spec.serve(t, inner, newRequest(route, make([]byte, limit))).Code)
		require.Equal(t, http.StatusRequestEntityTooLarge, spec.serve(t, inner, newRequest(route, make([]byte, limit+1))).Code)
	}
}

func FuzzRequests(f *testing.F) {
	spec, w := loadSpecification(f), newWorld(f, nil)
	i, routes := w.open(sqlstore.Memory), spec.routes()
	ana := laptop{world: w, credential: wire.Credential{1}}
	require.NoError(f, ana.join(i, w.invite(i, "Ana")))
	random := rand.New(rand.NewPCG(3, 4))
	for n := range 2 * len(routes) {
		f.Add(uint8(n), wire.Encode(generate(random, spec.request(routes[n%len(routes)]), ana.credential[:])))
	}
	f.Fuzz(func(t *testing.T, route uint8, body []byte) {
		spec.serve(t, i.Handler(), newRequest(routes[int(route)%len(routes)], body))
	})
}
