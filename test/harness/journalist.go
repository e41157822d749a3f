package harness

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"testing"
)

var client = &http.Client{Timeout: Patience, Transport: &http.Transport{DisableKeepAlives: true}}

// Journalist is a client of one sidecar's REST API. Paths are below /api/v1.
type Journalist struct {
	Name  string `json:"name"`
	URL   string `json:"url"`
	Token string `json:"token"`
	Nym   string `json:"nym"`
	// Invitation is set for a journalist who has yet to join.
	Invitation string `json:"invitation"`
}

// Do sends body, unless it is nil, as JSON, and returns the answer whatever its status.
func (j *Journalist) Do(t testing.TB, method, path string, body any) (status int, answer []byte) {
	t.Helper()
	var sent bytes.Buffer
	if body != nil {
		if err := json.NewEncoder(&sent).Encode(body); err != nil {
			t.Fatal(err)
		}
	}
	request, err := http.NewRequest(method, j.URL+"/api/v1"+path, &sent)
	if err != nil {
		t.Fatal(err)
	}
	request.Header.Set("Authorization", "Bearer "+j.Token)
	request.Header.Set("Content-Type", "application/json")
	response, err := client.Do(request)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	if answer, err = io.ReadAll(response.Body); err != nil {
		t.Fatal(err)
	}
	return response.StatusCode, answer
}

// Call requires a 2xx status, and decodes the answer into result unless that is nil.
func (j *Journalist) Call(t testing.TB, method, path string, body, result any) {
	t.Helper()
	status, answer := j.Do(t, method, path, body)
	if status/100 != 2 {
		t.Fatalf("%s %s: %d %s", method, path, status, answer)
	}
	if result != nil {
		if err := json.Unmarshal(answer, result); err != nil {
			t.Fatalf("%s %s: %v in %s", method, path, err, answer)
		}
	}
}

// Search starts a search and returns its id.
func (j *Journalist) Search(t testing.TB, names ...string) string {
	t.Helper()
	var created struct{ ID string }
	j.Call(t, http.MethodPost, "/searches", map[string]any{"names": names}, &created)
	return created.ID
}

// Matches waits until all of so many owners have answered a search, and returns
// the number of matching documents by pseudonym.
func (j *Journalist) Matches(t testing.TB, search string, owners int) map[string]int {
	t.Helper()
	var state struct {
		Asked, Answered int
		Matches         []struct {
			Nym       string
			Documents int
		}
	}
	Eventually(t, "every reply", func() bool {
		j.Call(t, http.MethodGet, "/searches/"+search, nil, &state)
		return state.Asked == owners && state.Answered == owners
	})
	matches := map[string]int{}
	for _, match := range state.Matches {
		matches[match.Nym] = match.Documents
	}
	return matches
}
