//go:build index

// Package index fills the search server that scripts/suites/index starts with
// fictional records in Datashare's shape.
package index

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"os"
	"strings"
	"testing"
)

// Address returns the server's address.
func Address(t testing.TB) string {
	t.Helper()
	address := os.Getenv("INDEX_ADDRESS")
	if address == "" {
		t.Fatal("INDEX_ADDRESS is not set: run these tests with scripts/test index")
	}
	return address
}

// Call sends a request that must succeed, and returns the answer.
func Call(t testing.TB, method, path, body string) []byte {
	t.Helper()
	request, err := http.NewRequest(method, Address(t)+path, strings.NewReader(body))
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Content-Type", "application/json")
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	answer, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode/100 != 2 {
		t.Fatalf("%s %s: %d %.500s %v", method, path, response.StatusCode, answer, err)
	}
	return answer
}

// Create makes an index that lasts as long as the test.
func Create(t testing.TB, name, definition string) {
	t.Helper()
	Call(t, http.MethodPut, "/"+name, definition)
	t.Cleanup(func() { Call(t, http.MethodDelete, "/"+name, "") })
}

// projectDefinition gives the fields that the tests write the types that they have in Datashare.
const projectDefinition = `{
  "settings": {
    "number_of_shards": %d, "number_of_replicas": 0, "refresh_interval": -1, "translog.durability": "async",
    "analysis": {"normalizer": {"lower": {"type": "custom", "filter": ["lowercase"]}}}
  },
  "mappings": {"properties": {
    "type": {"type": "keyword"},
    "join": {"type": "join", "relations": {"Document": ["NamedEntity", "Duplicate"]}},

    "title": {"type": "keyword"}, "path": {"type": "keyword"}, "dirname": {"type": "keyword"},
    "tags": {"type": "keyword", "normalizer": "lower"},
    "content": {"type": "text"}, "extractionLevel": {"type": "integer"},
    "rootDocument": {"type": "keyword"}, "parentDocument": {"type": "keyword"}, "documentId": {"type": "keyword"},

    "mention": {"type": "text", "index_options": "docs"}, "mentionNorm": {"type": "keyword"},
    "category": {"type": "keyword"}, "extractor": {"type": "keyword"}, "offsets": {"type": "integer"},
    "isHidden": {"type": "boolean", "null_value": false}
  }}
}`

// Project is a Datashare index being filled. Flush makes what was added searchable.
type Project struct {
	Name string

	t       testing.TB
	pending bytes.Buffer
}

// NewProject creates a project that lasts as long as the test.
func NewProject(t testing.TB, name string, shards int) *Project {
	t.Helper()
	Create(t, name, fmt.Sprintf(projectDefinition, shards))
	return &Project{Name: name, t: t}
}

// URL is the project's address as a source.
func (p *Project) URL() string { return Address(p.t) + "/" + p.Name }

func (p *Project) put(id, routing string, source Fields) {
	action := Fields{}
	for field, value := range map[string]string{"_id": id, "routing": routing} {
		if value != "" {
			action[field] = value
		}
	}
	for _, line := range []Fields{{"index": action}, source} {
		if err := json.NewEncoder(&p.pending).Encode(line); err != nil {
			p.t.Fatal(err)
		}
	}
	if p.pending.Len() > 2<<20 {
		p.send()
	}
}

func (p *Project) send() {
	if p.pending.Len() == 0 {
		return
	}
	answer := Call(p.t, http.MethodPost, "/"+p.Name+"/_bulk?filter_path=items.*.error", p.pending.String())
	if bytes.Contains(answer, []byte("error")) {
		p.t.Fatalf("the server refused a record: %.500s", answer)
	}
	p.pending.Reset()
}

// Flush sends what was added and makes it searchable.
func (p *Project) Flush() {
	p.send()
	Call(p.t, http.MethodPost, "/"+p.Name+"/_refresh", "")
}
