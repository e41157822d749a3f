// Package api_test holds running sidecars to schemas/sidecar.openapi.yaml.
package api_test

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"net/url"
	"regexp"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
)

type object = map[string]any

// specification knows every operation, and which have been seen to succeed.
type specification struct {
	routes    map[string]*routers.Route
	succeeded map[string]bool
}

func loadSpecification(t *testing.T) *specification {
	t.Helper()
	document, err := openapi3.NewLoader().LoadFromFile("../../schemas/sidecar.openapi.yaml")
	require.NoError(t, err)
	require.NoError(t, document.Validate(t.Context()))
	// Later versions may add fields, but this one must not send any that it does not describe.
	for _, schema := range document.Components.Schemas {
		if schema.Value.Type.Is("object") {
			schema.Value.AdditionalProperties.Has = new(false)
		}
	}
	spec := &specification{routes: map[string]*routers.Route{}, succeeded: map[string]bool{}}
	for path, item := range document.Paths.Map() {
		for method, operation := range item.Operations() {
			spec.routes[operation.OperationID] = &routers.Route{Spec: document, Path: path, PathItem: item, Method: method, Operation: operation}
		}
	}
	return spec
}

func bodySchema(route *routers.Route) *openapi3.Schema {
	if route.Operation.RequestBody == nil {
		return nil
	}
	return route.Operation.RequestBody.Value.Content.Get("application/json").Schema.Value
}

// caller calls one sidecar by operation id, and checks every answer against the specification.
type caller struct {
	t    *testing.T
	spec *specification
	*harness.Journalist
}

var (
	parameter = regexp.MustCompile(`\{\w+\}`)
	client    = &http.Client{Timeout: harness.Patience, Transport: &http.Transport{}}
)

func (c caller) send(operation, id string, body []byte) (status int, answer []byte) {
	c.t.Helper()
	route := c.spec.routes[operation]
	require.NotNil(c.t, route, operation)
	request, err := http.NewRequest(route.Method, c.URL+"/api/v1"+parameter.ReplaceAllLiteralString(route.Path, url.PathEscape(id)), bytes.NewReader(body))
	require.NoError(c.t, err)
	request.Header.Set("Authorization", "Bearer "+c.Token)
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	require.NoError(c.t, err)
	defer response.Body.Close()
	answer, err = io.ReadAll(response.Body)
	require.NoError(c.t, err)

	require.NoError(c.t, openapi3filter.ValidateResponse(c.t.Context(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route},
		Status:                 response.StatusCode, Header: response.Header, Body: io.NopCloser(bytes.NewReader(answer)),
	}), "%s %.300q", operation, body)
	require.Less(c.t, response.StatusCode, 500, "%s %.300q: %s", operation, body, answer)
	require.Equal(c.t, "no-store", response.Header.Get("Cache-Control"))
	if response.StatusCode < 400 {
		require.NotNil(c.t, route.Operation.Responses.Status(response.StatusCode), "%s answered %d", operation, response.StatusCode)
		c.spec.succeeded[operation] = true
	}
	return response.StatusCode, answer
}

func (c caller) exchange(operation, id string, body any) (status int, answer object) {
	c.t.Helper()
	var sent []byte
	if body != nil {
		var decoded any
		sent, _ = json.Marshal(body)
		require.NoError(c.t, json.Unmarshal(sent, &decoded))
		require.NoError(c.t, bodySchema(c.spec.routes[operation]).VisitJSON(decoded))
	}
	status, received := c.send(operation, id, sent)
	if len(received) > 0 {
		require.NoError(c.t, json.Unmarshal(received, &answer))
	}
	return status, answer
}

func (c caller) call(operation, id string, body any) object {
	c.t.Helper()
	status, answer := c.exchange(operation, id, body)
	require.Less(c.t, status, 300, "%s: %v", operation, answer)
	return answer
}

func (c caller) refused(code, operation, id string, body any) {
	c.t.Helper()
	_, answer := c.exchange(operation, id, body)
	require.Equal(c.t, code, answer["code"], "%s: %v", operation, answer)
}

// until repeats a call until the value at path is the one wanted.
func (c caller) until(operation, id string, wanted any, path ...any) (answer object) {
	c.t.Helper()
	harness.Eventually(c.t, operation, func() bool {
		answer = c.call(operation, id, nil)
		return at(answer, path...) == wanted
	})
	return answer
}

// at follows field names and list positions, and gives nil where they lead nowhere.
func at(value any, path ...any) any {
	for _, step := range path {
		switch container := value.(type) {
		case object:
			value = container[step.(string)]
		case []any:
			if value = nil; step.(int) < len(container) {
				value = container[step.(int)]
			}
		default:
			return nil
		}
	}
	return value
}
