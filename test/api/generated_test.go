package api_test

import (
	"encoding/json"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/require"
)

const generatedRequests = 700

// liveValues are ids and names that exist, so that requests get past the first look-up.
type liveValues []string

var (
	oddTexts = []string{
		"", " ", "0", "-1", "18446744073709551616", "..", "a/b", "%", "%00", "\x00", "\u202e\x1b[2J", "🙂", "ليلى", "*", "dsn1-aaaa", "<script>",
		strings.Repeat("é", 1001), strings.Repeat("long ", 900),
	}
	oddNumbers = []any{0, 1, -1, 2, 1000, 1001, 100_001, 315_360_001, 1 << 53, json.Number("9223372036854775807"), 1e30, 0.5}
	oddValues  = []any{nil, true, 7, "text", []any{}, []any{nil}, []any{[]any{[]any{}}}, object{}, object{"unknown": 1}}
)

type generator struct {
	*rand.Rand
	live liveValues
}

func pick[T any](g generator, from []T) T { return from[g.IntN(len(from))] }

func (g generator) text() string {
	if g.IntN(3) > 0 {
		return pick(g, g.live)
	}
	return pick(g, oddTexts)
}

// value mostly fits the schema.
func (g generator) value(schema *openapi3.Schema) any {
	switch {
	case g.IntN(25) == 0:
		return pick(g, oddValues)
	case len(schema.OneOf) > 0:
		return g.value(pick(g, schema.OneOf).Value)
	case len(schema.Enum) > 0 && g.IntN(5) > 0:
		return pick(g, schema.Enum)
	case schema.Type.Is("string"):
		return g.text()
	case schema.Type.Is("integer"):
		return pick(g, oddNumbers)
	case schema.Type.Is("boolean"):
		return g.IntN(2) == 0
	case schema.Type.Is("array"):
		items := make([]any, pick(g, []int{0, 1, 1, 1, 2, 11}))
		for i := range items {
			items[i] = g.value(schema.Items.Value)
		}
		return items
	}
	fields := object{}
	for _, name := range slices.Sorted(maps.Keys(schema.Properties)) {
		if required := slices.Contains(schema.Required, name); (required && g.IntN(20) > 0) || (!required && g.IntN(3) == 0) {
			fields[name] = g.value(schema.Properties[name].Value)
		}
	}
	return fields
}

func (g generator) damage(body []byte) []byte {
	at := g.IntN(len(body))
	return pick(g, [][]byte{body[:at], slices.Concat(body[:at], []byte{0xff}, body[at:]), slices.Concat(body, body)})
}

// bombard relies on send, which fails on a 5xx and on any answer that is not as specified.
// It adds that a body which the specification forbids is refused.
func bombard(c caller, live liveValues, seed uint64) {
	g := generator{rand.New(rand.NewPCG(seed, 0)), live}
	var operations []string
	for _, operation := range slices.Sorted(maps.Keys(c.spec.routes)) {
		switch {
		case operation == "revoke" || operation == "runChecks":
		case bodySchema(c.spec.routes[operation]) != nil:
			operations = append(operations, slices.Repeat([]string{operation}, 8)...)
		default:
			operations = append(operations, operation)
		}
	}
	for range generatedRequests {
		operation, id := pick(g, operations), g.text()
		schema := bodySchema(c.spec.routes[operation])
		if schema == nil {
			c.send(operation, id, nil)
			continue
		}
		body, err := json.Marshal(g.value(schema))
		require.NoError(c.t, err)
		var decoded any
		require.NoError(c.t, json.Unmarshal(body, &decoded))
		allowed := schema.VisitJSON(decoded) == nil
		if g.IntN(10) == 0 {
			body, allowed = g.damage(body), false
		}
		if status, _ := c.send(operation, id, body); !allowed {
			require.GreaterOrEqual(c.t, status, 400, "%s took %.300q", operation, body)
		}
	}
}
