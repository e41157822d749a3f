//go:build extension

package packaged

import (
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/datashare-network/datashare-network/test/harness"
)

func TestForwarding(t *testing.T) {
	var reached, held atomic.Int32
	release := make(chan struct{})
	h := startHost(t, install(t, nil), attachTo(t, func(w http.ResponseWriter, r *http.Request) {
		reached.Add(1)
		switch strings.TrimPrefix(r.URL.Path, "/api/v1/searches/") {
		case "held":
			held.Add(1)
			select {
			case <-release:
			case <-t.Context().Done():
			}
		case "moved":
			http.Redirect(w, r, "/api/v1/status", http.StatusFound)
		case "huge":
			_, _ = w.Write(make([]byte, 32<<20+1))
		case "stale":
			w.WriteHeader(http.StatusUnauthorized)
		case "missing":
			http.Error(w, `{"code":"not_found"}`, http.StatusNotFound)
		default:
			w.Header().Set("Set-Cookie", "sidecar=1")
			fmt.Fprintf(w, "%s %s [%s] %s|%s%s|", r.Method, r.URL, must(io.ReadAll(r.Body)),
				r.Header.Get("Authorization"), r.Header.Get("Cookie"), r.Header.Get("Origin"))
		}
	}))
	h.awaitRunning(t)

	t.Run("every route of the API but tickets", func(t *testing.T) {
		paths := must(openapi3.NewLoader().LoadFromFile(root + "/schemas/sidecar.openapi.yaml")).Paths.Map()
		delete(paths, "/tickets")
		h.call("POST /v1/tickets", "").want(t, 404)
		for template, item := range paths {
			path := regexp.MustCompile(`\{\w+\}`).ReplaceAllString(template, "an_ID-1")
			for method, operation := range item.Operations() {
				body := ""
				if operation.RequestBody != nil {
					body = `{"text":"Ж 习 ع"}`
				}
				got := h.call(method+" /v1"+path+"?dropped=1", body)
				if got.status == 404 {
					t.Fatalf("%s %s is in the API but not in NetworkResource: add it, and to ProjectRights if it shows projects", method, template)
				}
				got.want(t, 200, fmt.Sprintf("%s /api/v1%s [%s] Bearer mock-token||", method, path, body))
				if got.header.Get("Set-Cookie") != "" || got.header.Get("Cache-Control") != "no-store" {
					t.Errorf("%s: headers %v", path, got.header)
				}
			}
		}
	})

	t.Run("refusals never reach the sidecar", func(t *testing.T) {
		before := reached.Load()
		for _, route := range []string{"GET /v1/status", "GET /sidecar", "POST /start"} {
			h.call(route, "", "Host", "rebound.example", "Origin", "http://rebound.example").want(t, 403, "networkHosts")
			h.call(route, "", "Origin", "http://other.example").want(t, 403, "another site")
			h.call(route, "", "Sec-Fetch-Site", "cross-site").want(t, 403, "another site")
		}
		h.call("POST /v1/searches", "{}", "X-DS-CSRF-TOKEN", "wrong").want(t, 403, "CSRF")
		h.call("POST /v1/preview", strings.Repeat(" ", 1<<20+1)).want(t, 413, "too_large")
		for _, path := range []string{"searches/..%2Ftickets", "searches/a%3Fb", "searches/a%20b", "searches/" + strings.Repeat("a", 129)} {
			h.call("GET /v1/"+path, "").want(t, 404)
		}
		if reached.Load() != before {
			t.Error("a refused call was forwarded")
		}
	})

	t.Run("the largest body arrives whole", func(t *testing.T) {
		body := strings.Repeat("x", 1<<20)
		if got := h.call("POST /v1/preview", body).want(t, 200); !strings.Contains(got.body, "["+body+"]") {
			t.Errorf("only %d bytes came back", len(got.body))
		}
	})

	t.Run("odd answers", func(t *testing.T) {
		if got := h.call("GET /v1/searches/missing", "").want(t, 404, `{"code":"not_found"}`); got.header.Get("Content-Type") != "application/problem+json" {
			t.Error(got.header)
		}
		h.call("GET /v1/searches/moved", "").want(t, 502)
		h.call("GET /v1/searches/huge", "").want(t, 502, "too large")
		h.call("GET /v1/searches/stale", "").want(t, 503, "sidecar_starting")
	})

	t.Run("a slow sidecar leaves the host its ten threads", func(t *testing.T) {
		const allowed = 16
		answers := make(chan answer, allowed)
		for range allowed {
			go func() { answers <- h.call("GET /v1/searches/held", "") }()
		}
		harness.Eventually(t, "the held calls", func() bool { return held.Load() == allowed })
		h.call("GET /api/users/me", "").want(t, 200)
		h.call("GET /sidecar", "").want(t, 200, "running")
		h.call("GET /v1/status", "").want(t, 503, `"busy"`)
		close(release)
		for range allowed {
			(<-answers).want(t, 200)
		}
		h.call("GET /v1/status", "").want(t, 200)
	})
	wantNone(t, h.log(), "mock-token", "Ж")
}

func TestStalledAnswerIsGivenUp(t *testing.T) {
	var dropped atomic.Bool
	h := startHost(t, install(t, nil), "networkCallSeconds=2", attachTo(t, func(w http.ResponseWriter, r *http.Request) {
		fmt.Fprint(w, "{")
		_ = http.NewResponseController(w).Flush()
		<-r.Context().Done()
		dropped.Store(true)
	}))
	h.awaitRunning(t)
	h.call("GET /v1/status", "").want(t, 504, "sidecar_slow")
	harness.Eventually(t, "the connection to close", dropped.Load)
}
