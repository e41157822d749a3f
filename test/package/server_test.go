//go:build extension

package packaged

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"sync"
	"testing"
)

func TestServerMode(t *testing.T) {
	const stored = `{"selection":{"projects":["hers","lost"],"tags":["lost-tag"],"neverShare":["A Source"]},"exposure":{"names":3},` +
		`"dropped":[{"examples":[{"name":"lost name"}]}],"changes":{"namesAdded":{"examples":["lost name"]}},"covered":{"examples":["lost name"]}}`
	answers := map[string]string{
		"GET /catalog":         `{"projects":[{"name":"hers"},{"name":"theirs","tags":[{"value":"their-tag"}]}]}`,
		"GET /preview":         stored,
		"GET /publication":     stored,
		"DELETE /publication":  stored,
		"GET /conversations/c": `{"messages":[{"documents":[{"project":"hers","title":"Shown"},{"project":"lost","title":"Hidden"}]}]}`,
	}
	var posted sync.Map
	server := startHost(t, install(t, nil), "mode=SERVER", "networkSecretUser=ana", attachTo(t, func(w http.ResponseWriter, r *http.Request) {
		route := r.Method + " " + strings.TrimPrefix(r.URL.Path, "/api/v1")
		if answer, found := answers[route]; found {
			fmt.Fprint(w, answer)
			return
		}
		posted.Store(route, string(must(io.ReadAll(r.Body))))
		fmt.Fprint(w, "{}")
	}))
	ana := server.as("ana~hers~not-indexed")
	ana.awaitRunning(t)

	for _, route := range []string{"GET /sidecar", "POST /start", "GET /v1/status"} {
		server.call(route, "").want(t, 401)
		server.as("ben~hers").call(route, "").want(t, 403, "forbidden")
	}

	for _, c := range []struct {
		path, body string
		status     int
		forwarded  string
	}{
		{"/preview", `{ "pro\u006aects" : ["hers"], "everything": false }`, 200, `{"projects":["hers"],"everything":false}`},
		{"/preview", `{"projects":["hers","theirs"]}`, 403, ""},
		{"/preview", `{"projects":["hers,theirs"]}`, 403, ""},
		{"/preview", `{"projects":{"a":"hers"}}`, 403, ""},
		{"/preview", `{"projects":["hers"],"everything":true}`, 403, ""},
		{"/preview", `{"projects":[],"tags":["their-tag"]}`, 403, ""},
		{"/preview", `{"tags":["their-tag"]}`, 403, ""},
		{"/preview", `{"projects":["hers"],"Projects":["theirs"]}`, 400, ""},
		{"/preview", `{"projects":["hers"],"projectſ":["theirs"]}`, 400, ""},
		{"/preview", `{"projects":["theirs"],"projects":["hers"]}`, 400, ""},
		{"/preview", `{"projects":["hers"]}{"everything":true}`, 400, ""},
		{"/preview", ``, 400, ""},
		{"/publication", `{"selection":{"projects":["hers"]}}`, 200, `{"selection":{"projects":["hers"]}}`},
		{"/publication", `{"selection":{"everything":true}}`, 403, ""},
		{"/publication", `{"Selection":{"everything":true}}`, 400, ""},
		{"/publication", `{}`, 400, ""},
		{"/suggestions", `{"prefix":"a"}`, 200, `{"prefix":"a","projects":["hers"]}`},
		{"/suggestions", `{"prefix":"a","projects":[]}`, 200, `{"prefix":"a","projects":["hers"]}`},
		{"/suggestions", `{"prefix":"a","projects":["theirs"]}`, 403, ""},
		{"/document-names", `{"project":"hers","id":"1"}`, 200, `{"project":"hers","id":"1"}`},
		{"/document-names", `{"project":"theirs","id":"1"}`, 403, ""},
		{"/document-names", `{"id":"1"}`, 403, ""},
		// These use the stored selection, which names a project that she has lost.
		{"/publication", `{"preview":"p"}`, 403, ""},
		{"/publication/check", ``, 403, ""},
		{"/preview/names", `{}`, 403, ""},
		{"/preview/documents", `{}`, 403, ""},
		{"/preview/never-share", `{}`, 403, ""},
	} {
		got := ana.call("POST /v1"+c.path, c.body)
		sent, reached := posted.LoadAndDelete("POST " + c.path)
		if got.status != c.status || reached != (c.status == 200) || reached && sent != c.forwarded {
			t.Errorf("%s %s: %d %s; forwarded %v", c.path, c.body, got.status, got.body, sent)
		}
	}
	ana.call("PUT /v1/preview", `{"projects":["theirs"]}`).want(t, 403)
	ana.call("PUT /v1/preview", `{"projects":["hers"],"namesOnly":true,"excludedNames":["A"]}`).want(t, 200)
	server.as("ana").call("POST /v1/suggestions", `{"prefix":"a"}`).want(t, 403)

	wantNone(t, ana.call("GET /v1/catalog", "").want(t, 200, "hers").body, "their")
	wantNone(t, ana.call("GET /v1/conversations/c", "").want(t, 200, "Shown").body, "Hidden")
	for _, route := range []string{"GET /v1/preview", "GET /v1/publication", "DELETE /v1/publication"} {
		wantNone(t, ana.call(route, "").want(t, 200, "A Source").body, "lost", "exposure")
	}

	restored := server.as("ana~hers~lost")
	restored.call("GET /v1/preview", "").want(t, 200, stored)
	restored.call("POST /v1/preview/names", "{}").want(t, 200)
	restored.call("POST /v1/publication", `{"preview":"p"}`).want(t, 200)
}
