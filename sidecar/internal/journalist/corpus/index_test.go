//go:build index

package corpus

import (
	"bytes"
	"encoding/json"
	"encoding/pem"
	"fmt"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	fixture "github.com/datashare-network/datashare-network/test/index"
)

// loadFictional indexes the sample, with records around it that must change nothing.
func loadFictional(t *testing.T) {
	sample, err := os.ReadFile(fictional)
	if err != nil {
		t.Fatal(err)
	}
	projects := map[string]*fixture.Project{
		"harbour": fixture.NewProject(t, "harbour", 3), "quarry.2024": fixture.NewProject(t, "quarry.2024", 1),
	}
	for line := range bytes.Lines(sample) {
		var row struct {
			fixture.Document
			Project  string
			Entities []fixture.Fields
		}
		if err := json.Unmarshal(line, &row); err != nil {
			t.Fatal(err)
		}
		p := projects[row.Project]
		p.Duplicate(p.Add(row.Document), "/copies/"+row.ID)
		for _, fields := range row.Entities {
			if _, given := fields["isHidden"]; !given {
				fields["isHidden"] = fixture.Absent{}
			}
			p.Mention(row.Document, "", fields["mention"].(string), fields)
		}
		p.Mention(fixture.Document{ID: "gone", Root: row.ID}, "PERSON", "Orphaned Person", nil)
		p.Flush()
	}
}

func TestIndexSample(t *testing.T) {
	loadFictional(t)
	fixture.Create(t, "foreign", `{"mappings":{"properties":{"join":{"type":"join","relations":{"question":"answer"}}}}}`)
	fixture.NewProject(t, ".system", 1)
	address := fixture.Address(t)
	source := open(t, address, Options{})

	testSource(t, source)

	t.Run("check", func(t *testing.T) {
		engine, version, _ := strings.Cut(os.Getenv("INDEX_ENGINE"), "-")
		got, err := source.Check(t.Context())
		if err != nil || !strings.HasPrefix(strings.ToLower(got), engine+" "+version) || !strings.HasSuffix(got, ", 2 projects") {
			t.Error(got, err)
		}
	})
	t.Run("duplicates are not documents", func(t *testing.T) {
		wantRefusal(t, source, Selection{Folders: []string{"/copies"}}, ErrSelection, "folder 1")
		wantRefusal(t, source, Selection{DocumentIDs: []string{"duplicate-of-a", "gone"}}, ErrNotFound, "2 of the 2")
	})
	t.Run("only named indices are visible", func(t *testing.T) {
		named := open(t, address+"/quarry.2024", Options{})
		if got := summary(read(t, named, everything)); got != "a: Nettle Works; e: Joanna Pell" {
			t.Error(got)
		}
		wantRefusal(t, named, Selection{Projects: []string{"harbour"}}, ErrNotFound, "project 1")
		wantRefusal(t, open(t, address+"/harbour,secret", Options{}), everything, ErrNotFound, "number 2 in the address")
		wantRefusal(t, open(t, address+"/foreign", Options{}), everything, ErrMalformed, "lacks Datashare's mapping")
	})
	t.Run("an alias", func(t *testing.T) {
		fixture.Call(t, http.MethodPut, "/quarry.2024/_alias/quarry", "")
		if got := read(t, open(t, address+"/quarry", Options{}), everything); len(got) != 2 || got[0].Project != "quarry" || got[0].Title != "a.doc" {
			t.Errorf("%+v", got)
		}
	})
	t.Run("TLS and Basic authentication", func(t *testing.T) { testBehindProxy(t, read(t, source, everything)) })
	t.Run("a closed index", func(t *testing.T) {
		fixture.Call(t, http.MethodPost, "/harbour/_close", "")
		wantRefusal(t, source, everything, ErrUnavailable, "is closed")
		if catalog, err := source.Catalog(t.Context()); err != nil || len(catalog.Projects) != 1 {
			t.Error(catalog, err)
		}
	})
}

func testBehindProxy(t *testing.T, want []Document) {
	target, _ := url.Parse(fixture.Address(t))
	proxy := httputil.NewSingleHostReverseProxy(target)
	front := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if user, password, _ := r.BasicAuth(); user != "me" || password != "secret/@" {
			w.WriteHeader(http.StatusUnauthorized)
			return
		}
		proxy.ServeHTTP(w, r)
	}))
	front.Config.ErrorLog = log.New(io.Discard, "", 0)
	front.StartTLS()
	defer front.Close()
	caFile := filepath.Join(t.TempDir(), "ca.pem")
	if err := os.WriteFile(caFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: front.Certificate().Raw}), 0o600); err != nil {
		t.Fatal(err)
	}
	withPassword := strings.Replace(front.URL, "//", "//me:secret%2F%40@", 1)
	for _, source := range []Source{
		open(t, withPassword, Options{CAFile: caFile}),
		open(t, front.URL+"/harbour,quarry.2024", Options{Username: "me", Password: "secret/@", Transport: front.Client().Transport}),
	} {
		if got := read(t, source, everything); !reflect.DeepEqual(got, want) {
			t.Errorf("got %s", summary(got))
		}
	}
	wantRefusal(t, open(t, withPassword, Options{}), everything, ErrUnavailable, "CA file")
	wantRefusal(t, open(t, withPassword, Options{CAFile: caFile, Password: "wrong secret"}), everything, ErrUnavailable, "HTTP 401")
}

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

func wantGenerated(t *testing.T, got []Document, generated []fixture.Generated) {
	t.Helper()
	want := slices.SortedFunc(slices.Values(generated), func(a, b fixture.Generated) int { return strings.Compare(a.ID, b.ID) })
	if len(got) != len(want) {
		t.Fatalf("got %d documents, want %d", len(got), len(want))
	}
	for i, d := range want {
		routing := d.Root
		if routing == "" {
			routing = d.ID
		}
		if got[i].ID != d.ID || got[i].Routing != routing || spellings(got[i].Names) != spellings(people(d.Names...)) {
			t.Fatalf("got %+v, want %+v", got[i], d)
		}
	}
}

func TestIndexBeyondTenThousandHits(t *testing.T) {
	project := fixture.NewProject(t, "large", 3)
	generated := project.Generate(2_200, 5_000)
	source := open(t, project.URL(), Options{})

	t.Run("everything, without join queries", func(t *testing.T) {
		setting := `{"transient":{"search.allow_expensive_queries":%s}}`
		fixture.Call(t, http.MethodPut, "/_cluster/settings", fmt.Sprintf(setting, "false"))
		defer fixture.Call(t, http.MethodPut, "/_cluster/settings", fmt.Sprintf(setting, "null"))
		wantGenerated(t, read(t, source, everything), generated)
	})
	t.Run("names only", func(t *testing.T) { wantNamesAlike(t, source, everything) })
	t.Run("more ids than fit a query", func(t *testing.T) {
		var ids []string
		for _, d := range generated[:batchSize+1] {
			ids = append(ids, d.ID)
		}
		wantGenerated(t, read(t, source, Selection{DocumentIDs: ids}), generated[:batchSize+1])
	})
	t.Run("an attachment", func(t *testing.T) {
		got, err := source.NamesOf(t.Context(), "large", generated[2].ID, generated[2].Root)
		if err != nil || spellings(got) != spellings(people(generated[2].Names...)) {
			t.Error(got, err)
		}
	})
	t.Run("a folder costs only its own records", func(t *testing.T) {
		records := 0
		counting := roundTripper(func(r *http.Request) (*http.Response, error) {
			response, err := http.DefaultTransport.RoundTrip(r)
			if err != nil {
				return nil, err
			}
			dump, err := httputil.DumpResponse(response, true)
			records += bytes.Count(dump, []byte(`"_source"`))
			return response, err
		})
		wantGenerated(t, read(t, open(t, project.URL(), Options{Transport: counting}), Selection{Folders: []string{"/leak/box1"}}), generated[100:200])
		if records < 100 || records > 100*(1+fixture.EntitiesPerDocument) {
			t.Errorf("fetched %d records for 100 documents", records)
		}
	})
	t.Run("no scroll is left open", func(t *testing.T) {
		if stats := fixture.Call(t, http.MethodGet, "/large/_stats/search?filter_path=_all.total.search.open_contexts", ""); !bytes.Contains(stats, []byte(`:0}`)) {
			t.Errorf("%s", stats)
		}
	})
	t.Run("a scroll that expires midway", func(t *testing.T) {
		expiring := roundTripper(func(r *http.Request) (*http.Response, error) {
			if r.Method == http.MethodPost && r.URL.Path == "/_search/scroll" {
				fixture.Call(t, http.MethodDelete, "/_search/scroll/_all", "")
			}
			return http.DefaultTransport.RoundTrip(r)
		})
		wantRefusal(t, open(t, project.URL(), Options{Transport: expiring}), everything, ErrUnavailable, "HTTP 404")
	})
}

func TestIndexChangingDuringARead(t *testing.T) {
	project := fixture.NewProject(t, "changing", 1)
	first := project.Generate(3, 20)[0]
	_, err := open(t, project.URL(), Options{}).Read(t.Context(), everything, func(done, _ int) {
		if done == 0 {
			fixture.Call(t, http.MethodDelete, "/changing/_doc/"+first.ID+"?refresh=true", "")
		}
	})
	wantError(t, err, ErrUnavailable, "1 selected document could not be found again")
}

func TestIndexVersionFollowsEveryChange(t *testing.T) {
	project := fixture.NewProject(t, "versioned", 1)
	generated := project.Generate(3, 20)
	source, met := open(t, project.URL(), Options{}), map[string]bool{}
	for change, apply := range []func(){
		func() {},
		func() {
			fixture.Call(t, http.MethodPost, "/versioned/_update/"+generated[0].ID, `{"doc":{"tags":["new"]}}`)
		},
		func() { fixture.Call(t, http.MethodDelete, "/versioned/_doc/"+generated[1].ID, "") },
		func() { project.Mention(generated[0].Document, "PERSON", "Late Comer", nil); project.Flush() },
		func() { fixture.Call(t, http.MethodPost, "/versioned/_update/"+generated[0].ID, `{"doc":{"tags":[]}}`) },
	} {
		apply()
		fixture.Call(t, http.MethodPost, "/versioned/_refresh", "")
		version, err := source.Version(t.Context(), everything)
		again, _ := source.Version(t.Context(), everything)
		if err != nil || met[version] || version != again {
			t.Fatalf("after change %d: %q, then %q, %v", change, version, again, err)
		}
		met[version] = true
	}
}

func TestIndexWithALostShard(t *testing.T) {
	fixture.Call(t, http.MethodPut, "/lost?wait_for_active_shards=0", `{
		"settings": {"number_of_shards": 2, "number_of_replicas": 0, "routing.allocation.total_shards_per_node": 1},
		"mappings": {"properties": {"join": {"type": "join", "relations": {"Document": "NamedEntity"}}}}}`)
	defer fixture.Call(t, http.MethodDelete, "/lost", "")
	fixture.Call(t, http.MethodGet, "/_cluster/health/lost?wait_for_active_shards=1", "")
	wantRefusal(t, open(t, fixture.Address(t), Options{}), everything, ErrUnavailable, "HTTP 503")
}
