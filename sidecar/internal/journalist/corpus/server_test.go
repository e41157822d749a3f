package corpus

import (
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync/atomic"
	"testing"
)

// These tests cover addresses, and the faults that a real server will not show on demand.

func TestBadAddresses(t *testing.T) {
	for _, location := range []string{
		"", "htp://me:secret@127.0.0.1:9200", "http://me:secret@", "http://me:secret/x@127.0.0.1", "http://me:1/secret@127.0.0.1",
		"http://me:secret#@127.0.0.1", "http://:secret@127.0.0.1", "http://127.0.0.1/secret*", "http://127.0.0.1/_all",
		"http://127.0.0.1/a,,b", "http://127.0.0.1/prefix/secret", "http://127.0.0.1/a?secret", "http://127.0.0.1/remote:secret",
		"http://127.0.0.1/" + strings.Join(numbered("p%d", MaxProjects+1), ","),
	} {
		_, err := Open(location, Options{})
		wantError(t, err, ErrMalformed, "")
	}
	_, err := Open("http://127.0.0.1", Options{CAFile: "ca.pem"})
	wantError(t, err, ErrMalformed, "https://")
	wantRefusal(t, open(t, "https://127.0.0.1:1", Options{CAFile: fictional}), everything, ErrMalformed, "no certificate")
	wantRefusal(t, open(t, "https://127.0.0.1:1", Options{CAFile: "missing.pem"}), everything, ErrUnavailable, "CA file")
}

func TestNoProxyFromTheEnvironment(t *testing.T) {
	if transport, err := directTransport(""); err != nil || transport.Proxy != nil {
		t.Fatal("the transport may use a proxy", err)
	}
}

const (
	allShards = `"_shards":{"total":2,"successful":2,"failed":0}`
	oneHit    = `{"_id":"a","_source":{"mention":"Secret","category":"PERSON","join":{"parent":"a"}}}`
)

func pageOf(status string, total int, hits ...string) string {
	return fmt.Sprintf(`{"_scroll_id":"s",%s,"hits":{"total":{"value":%d,"relation":"eq"},"hits":[%s]}}`, status, total, strings.Join(hits, ","))
}

func answering(status int, body string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

// scripted serves one project, and answers searches with each of the handlers in turn.
func scripted(t *testing.T, searches ...http.HandlerFunc) (source Source, cleared *atomic.Int32) {
	var next atomic.Int32
	cleared = new(atomic.Int32)
	fake := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		switch {
		case strings.HasSuffix(r.URL.Path, "/_mapping"):
			answering(200, `{"p":{"mappings":{"properties":{"join":{"type":"join","relations":{"Document":"NamedEntity"}}}}}}`)(w, r)
		case r.Method == http.MethodDelete:
			cleared.Add(1)
		case int(next.Add(1)) > len(searches):
			t.Error("one request too many")
		default:
			searches[next.Load()-1](w, r)
		}
	}))
	t.Cleanup(fake.Close)
	return open(t, strings.Replace(fake.URL, "//", "//me:secret@", 1), Options{}), cleared
}

func TestAFaultOnALaterPageIsAnError(t *testing.T) {
	documents, firstPage := answering(200, pageOf(allShards, 1, oneHit)), answering(200, pageOf(allShards, 2, oneHit))
	source, _ := scripted(t, documents, firstPage, firstPage, documents)
	if got := summary(read(t, source, everything)); got != "a: Secret" {
		t.Fatalf("without a fault: %s", got)
	}
	for want, fault := range map[string]http.HandlerFunc{
		"timed out":                      answering(200, pageOf(allShards+`,"timed_out":true`, 2, oneHit)),
		"only 1 of the index's 2":        answering(200, pageOf(`"_shards":{"total":2,"successful":1,"failed":1,"failures":["secret"]}`, 2, oneHit)),
		"only 2 of the index's 3":        answering(200, pageOf(`"_shards":{"total":3,"successful":2,"failed":0}`, 2, oneHit)),
		"announced 2 records but sent 1": answering(200, pageOf(allShards, 2)),
		"announced 2 records but sent 3": answering(200, pageOf(allShards, 2, oneHit, oneHit)),
		"HTTP 404, search_phase":         answering(404, `{"error":{"type":"search_phase_execution_exception","reason":"secret"}}`),
		"HTTP 503, no cause":             answering(503, `{"error":{"type":"secret \u001b[2J"}}`),
		"HTTP 403":                       answering(403, "secret"),
		"redirects":                      http.RedirectHandler("/secret", http.StatusTemporaryRedirect).ServeHTTP,
		"not that of Elasticsearch":      answering(200, "<html>secret"),
		"not of Datashare itself":        answering(200, "{}"),
		"more than 64 MiB":               answering(200, strings.Repeat(" ", MaxAnswerBytes+1)),
		"cannot reach":                   func(http.ResponseWriter, *http.Request) { panic(http.ErrAbortHandler) },
	} {
		t.Run(want, func(t *testing.T) {
			source, cleared := scripted(t, documents, firstPage, fault)
			wantRefusal(t, source, everything, ErrUnavailable, want)
			if cleared.Load() != 2 {
				t.Errorf("%d of 2 scrolls were cleared", cleared.Load())
			}
		})
	}
}

func TestUnusableFirstPages(t *testing.T) {
	source, _ := scripted(t, answering(200, pageOf(allShards, MaxDocuments+1, oneHit)))
	wantRefusal(t, source, everything, ErrTooLarge, "more than 100000 documents")
	source, _ = scripted(t, answering(200, strings.Replace(pageOf(allShards, 1, oneHit), `"eq"`, `"gte"`, 1)))
	wantRefusal(t, source, everything, ErrUnavailable, "no exact count")
	source, _ = scripted(t, answering(200, pageOf(allShards, 1, `{"_id":"a"}`)))
	wantRefusal(t, source, everything, ErrMalformed, "_source")
	source, _ = scripted(t, answering(200, pageOf(allShards, 1, oneHit)), answering(200, pageOf(allShards, 1, `{"_source":{"mention":"Secret"}}`)))
	wantRefusal(t, source, everything, ErrMalformed, "does not name its document")
}
