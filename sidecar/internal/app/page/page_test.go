package page

import (
	"io/fs"
	"net/http"
	"net/http/httptest"
	"strings"
	"testing"
)

func request(method, target string) *httptest.ResponseRecorder {
	recorder := httptest.NewRecorder()
	Handler().ServeHTTP(recorder, httptest.NewRequest(method, target, nil))
	return recorder
}

func TestEveryFileIsServedWithItsTypeAndMarkedAsGenerated(t *testing.T) {
	files, err := fs.ReadDir(bundle, "dist")
	if err != nil || len(files) != len(contentTypes) {
		t.Fatalf("the bundle has %d files for %d types: %v", len(files), len(contentTypes), err)
	}
	for _, file := range files {
		answer := request(http.MethodGet, "/"+file.Name())
		if answer.Code != http.StatusOK || !strings.HasPrefix(answer.Header().Get("Content-Type"), "text/") {
			t.Errorf("%s: status %d, type %q", file.Name(), answer.Code, answer.Header().Get("Content-Type"))
		}
		if !strings.Contains(answer.Body.String()[:200], "DO NOT EDIT") {
			t.Errorf("%s has no banner", file.Name())
		}
	}
}

func TestEveryAnswerIsGuarded(t *testing.T) {
	for _, c := range []struct {
		method, target string
		status         int
	}{
		{http.MethodGet, "/", http.StatusOK},
		{http.MethodHead, "/page.js", http.StatusOK},
		{http.MethodGet, "/missing", http.StatusNotFound},
		{http.MethodGet, "/../page.go", http.StatusNotFound},
		{http.MethodGet, "/.", http.StatusNotFound},
		{http.MethodPost, "/", http.StatusMethodNotAllowed},
	} {
		answer := request(c.method, c.target)
		if answer.Code != c.status {
			t.Errorf("%s %s: status %d, want %d", c.method, c.target, answer.Code, c.status)
		}
		header := answer.Header()
		policy := header.Get("Content-Security-Policy")
		if !strings.HasPrefix(policy, "default-src 'none';") || !strings.Contains(policy, "frame-ancestors 'none'") ||
			strings.Contains(policy, "unsafe") || strings.Contains(policy, "http") || strings.Contains(policy, "*") {
			t.Errorf("%s %s: loose policy %q", c.method, c.target, policy)
		}
		if header.Get("X-Content-Type-Options") != "nosniff" || header.Get("Referrer-Policy") != "no-referrer" {
			t.Errorf("%s %s: headers %v", c.method, c.target, header)
		}
	}
}
