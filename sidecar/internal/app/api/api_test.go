package api

import (
	"context"
	"encoding/json"
	"io"
	"log/slog"
	"net/http"
	"net/http/httptest"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const testURL = "http://127.0.0.1:4000"

type fixture struct {
	*Server
	t   *testing.T
	now time.Time
	log strings.Builder
}

func newFixture(t *testing.T) *fixture {
	store := table.NewMemory()
	member, err := journalist.Open(t.Context(), journalist.Config{Store: store, Filters: &filtercache.Memory{}, Transport: tor.LoopbackOnly()})
	require.NoError(t, err)
	f := &fixture{t: t, now: time.Now()}
	f.Server = New(Config{
		Journalist: member, Share: share.New(share.Config{Member: member, Store: store}), URL: testURL, Token: "right", SourceKind: "none",
		Tor:      func() tor.Status { return tor.Status{State: TorOff} },
		Diagnose: func(context.Context) []Check { panic("Ida Verne") },
		Now:      func() time.Time { return f.now },
		Log:      slog.New(slog.NewTextHandler(&f.log, &slog.HandlerOptions{Level: slog.LevelDebug})),
	})
	return f
}

func (f *fixture) request(method, path, body string, edit ...func(*http.Request)) *httptest.ResponseRecorder {
	request := httptest.NewRequest(method, testURL+path, strings.NewReader(body))
	request.Header.Set("Authorization", "Bearer right")
	for _, change := range edit {
		change(request)
	}
	recorder := httptest.NewRecorder()
	f.ServeHTTP(recorder, request)
	return recorder
}

func (f *fixture) problem(status int, answer *httptest.ResponseRecorder) (problem wire.Problem) {
	f.t.Helper()
	require.Equal(f.t, status, answer.Code, answer.Body.String())
	require.Equal(f.t, server.ProblemType, answer.Header().Get("Content-Type"))
	require.NoError(f.t, json.Unmarshal(answer.Body.Bytes(), &problem))
	require.Equal(f.t, []any{status, http.StatusText(status)}, []any{problem.Status, problem.Title})
	return problem
}

func header(name, value string) func(*http.Request) {
	return func(r *http.Request) { r.Header.Set(name, value) }
}

var anonymous = header("Authorization", "")

func TestRoutesAreThoseOfTheSpecification(t *testing.T) {
	document, err := openapi3.NewLoader().LoadFromFile("../../../../schemas/sidecar.openapi.yaml")
	require.NoError(t, err)
	routes := []string{"POST /session", "GET /sign-in/callback", "GET /", "HEAD /", "GET /page.js", "HEAD /page.js", "GET /page.css", "HEAD /page.css"}
	for path, item := range document.Paths.Map() {
		for method := range item.Operations() {
			routes = append(routes, method+" "+Prefix+strings.NewReplacer("{", ":", "}", "").Replace(path))
		}
	}
	var served []string
	for _, route := range newFixture(t).router.Routes() {
		served = append(served, route.Method+" "+route.Path)
	}
	assert.ElementsMatch(t, routes, served)
}

func TestGuards(t *testing.T) {
	f := newFixture(t)
	status := func(edit func(*http.Request)) *httptest.ResponseRecorder {
		return f.request("GET", Prefix+"/status", "", edit)
	}
	for _, host := range []string{"rebound.example", "127.0.0.1.example:4000", "localhost.example", "0.0.0.0:4000", "192.0.2.1", ""} {
		assert.EqualValues(t, "bad_host", f.problem(403, status(func(r *http.Request) { r.Host = host })).Code, host)
	}
	for _, host := range []string{"localhost:4000", "LOCALHOST", "[::1]:4000", "127.0.0.1"} {
		assert.Equal(t, 200, status(func(r *http.Request) { r.Host = host }).Code, host)
	}
	for _, origin := range []string{"null", "https://site.example", "http://127.0.0.1:4001", "https://127.0.0.1:4000"} {
		assert.EqualValues(t, "bad_origin", f.problem(403, status(header("Origin", origin))).Code, origin)
	}
	assert.Equal(t, 200, status(header("Origin", testURL)).Code)
	for _, credentials := range []string{"", "Bearer", "Bearer ", "Bearer righ", "Bearer rightt", "Basic right", "right"} {
		f.problem(401, status(header("Authorization", credentials)))
	}
	f.problem(404, f.request("GET", Prefix+"/nonesuch", ""))
	f.problem(404, f.request("GET", "/nonesuch", ""))
	wrongMethod := f.request("PATCH", Prefix+"/searches", "")
	f.problem(405, wrongMethod)
	assert.Contains(t, wrongMethod.Header().Get("Allow"), "POST")
	assert.Empty(t, f.log.String())
}

func TestAPanicIsContainedAndItsValueIsNotLogged(t *testing.T) {
	f := newFixture(t)
	assert.NotContains(t, f.problem(500, f.request("POST", Prefix+"/checks", "")).Detail, "Verne")
	assert.Contains(t, f.log.String(), "panic")
	assert.NotContains(t, f.log.String(), "Verne")
}

type endless struct{ read int }

func (e *endless) Read(p []byte) (int, error) { e.read += len(p); return len(p), nil }

func TestLargeBodiesAreRefusedUnread(t *testing.T) {
	f := newFixture(t)
	for path, limit := range map[string]int{Prefix + "/searches": MaxBody, Prefix + "/preview": MaxSelectionBody, "/session": maxTicketBody} {
		for declared, mostRead := range map[int]int{limit + 1: 0, -1: limit + 1} {
			body := &endless{}
			f.problem(413, f.request("POST", path, "", func(r *http.Request) { r.Body, r.ContentLength = io.NopCloser(body), int64(declared) }))
			assert.Equal(t, mostRead, body.read)
		}
	}
}

func TestATicketOpensThePageOnce(t *testing.T) {
	f := newFixture(t)
	redeem := func(address string) *httptest.ResponseRecorder {
		return f.request("POST", "/session", `{"ticket":"`+strings.TrimPrefix(address, testURL+"/#ticket=")+`"}`, anonymous)
	}
	oldest, second := f.PageAddress(), f.PageAddress()
	var newest string
	for range MaxTickets - 1 {
		newest = f.PageAddress()
	}
	f.problem(401, redeem(oldest))
	f.problem(401, redeem(""))
	assert.JSONEq(t, `{"token":"right"}`, redeem(second).Body.String())
	f.problem(401, redeem(second))
	f.now = f.now.Add(DefaultTicketLife)
	f.problem(401, redeem(newest))
}

func TestThePageAndItsFilesNeedNoToken(t *testing.T) {
	f := newFixture(t)
	files := regexp.MustCompile(`(?:src|href)="\.?/?([\w.-]+)"`).FindAllStringSubmatch(f.request("GET", "/", "", anonymous).Body.String(), -1)
	require.NotEmpty(t, files)
	for _, file := range files {
		assert.Equal(t, 200, f.request("GET", "/"+file[1], "", anonymous).Code, file[1])
	}
}

func TestAStrangersSignInIsRefusedAndNotRepeated(t *testing.T) {
	answer := newFixture(t).request("GET", callbackPath+"?state=Verne&code=Verne", "", anonymous, header("Origin", "null"))
	assert.Equal(t, 404, answer.Code)
	assert.Contains(t, answer.Body.String(), "was not started here")
	assert.NotContains(t, answer.Body.String(), "Verne")
}

func TestASidecarWithoutASourceSaysSo(t *testing.T) {
	f := newFixture(t)
	assert.JSONEq(t, `{"kind":"none","projects":[]}`, f.request("GET", Prefix+"/catalog", "").Body.String())
	assert.JSONEq(t, `{"names":[]}`, f.request("POST", Prefix+"/suggestions", `{"prefix":"a"}`).Body.String())
	assert.EqualValues(t, "no_source", f.problem(409, f.request("POST", Prefix+"/preview", `{"everything":true}`)).Code)
}

var badBodies = []struct{ path, body, complaint string }{
	{"/searches", ``, "one JSON object"},
	{"/searches", `["Verne"]`, "one JSON object"},
	{"/searches", `{"names":["Verne"`, "not valid JSON"},
	{"/searches", "{\"names\":[\"Verne\xff\"]}", "not valid JSON in UTF-8"},
	{"/searches", `{"names":["Verne\ud83d"]}`, "surrogate"},
	{"/searches", `{"names":["Verne"]} {}`, "goes on after"},
	{"/searches", `{"Verne":1,"Verne":2}`, "repeats a field"},
	{"/searches", `{}`, `"names" is missing`},
	{"/searches", `{"names":"Verne"}`, `"names" must be a list`},
	{"/searches", `{"names":["Verne",{"Verne":1}]}`, `"names/1" must be a name, or a list`},
	{"/searches", `{"names":[["Verne",null]]}`, `"names/0/1" is null`},
	{"/searches", `{"Verne":null}`, "Its fields are: names, similar, surname, literal."},
	{"/preview", `{"everything":true,"nevershare":["Verne"]}`, "unknown field"},
	{"/preview", `{"everything":true,"neverShare":null}`, `"neverShare" is null`},
	{"/publication", `{"selection":{"Verne":1}}`, `"selection" has an unknown field`},
	{"/publication", `{"selection":{"everything":"Verne"}}`, `"selection/everything" must be true or false`},
	{"/publication", `{"preview":"Verne","selection":{}}`, "either"},
	{"/preview/names", `{"limit":1.5}`, `"limit" must be a whole number`},
}

func TestBadJSONIsRefusedByFieldAndNeverQuoted(t *testing.T) {
	f := newFixture(t)
	for _, bad := range badBodies {
		detail := f.problem(400, f.request("POST", Prefix+bad.path, bad.body)).Detail
		assert.Contains(t, detail, bad.complaint, bad.body)
		assert.NotContains(t, detail, "Verne", bad.body)
	}
}

func FuzzDecode(f *testing.F) {
	for _, bad := range badBodies {
		f.Add([]byte(bad.body))
	}
	f.Add([]byte(`{"names":["Ida Verne",["\ud83d\ude42","Ида"]]}`))
	f.Fuzz(func(t *testing.T, body []byte) {
		request, err := decode[SearchRequest](body, []string{"names"})
		if err != nil {
			require.Equal(t, wire.CodeMalformed, wire.CodeOf(err))
			require.NotContains(t, err.Error(), "Verne")
			return
		}
		encoded, err := json.Marshal(request)
		require.NoError(t, err)
		again, err := decode[SearchRequest](encoded, []string{"names"})
		require.NoError(t, err)
		require.Equal(t, request, again)
	})
}
