package corpus

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"net/url"
	"time"

	"github.com/elastic/go-elasticsearch/v8/esapi"
)

const (
	pageSize = 2_000
	// scrollLife is how long the server keeps a scroll between two pages.
	scrollLife   = 10 * time.Minute
	clearTimeout = 5 * time.Second
)

type object = map[string]any

func encode(body object) io.Reader {
	// Bodies are made of maps, slices, strings and numbers, which always encode.
	encoded, _ := json.Marshal(body)
	return bytes.NewReader(encoded)
}

func clause(kind, field string, value any) object { return object{kind: object{field: value}} }
func allOf(clauses ...object) object              { return clause("bool", "filter", clauses) }
func ofType(kind string) object                   { return clause("term", "type", kind) }

// anyOf needs at least one clause: the server reads none as "everything".
func anyOf(clauses ...object) object {
	return object{"bool": object{"should": clauses, "minimum_should_match": 1}}
}

type hit[S any] struct {
	ID      string `json:"_id"`
	Routing string `json:"_routing"`
	Source  *S     `json:"_source"`
}

// page is the answer to a search whose records have the source S and whose aggregations are A.
type page[S, A any] struct {
	ScrollID string                                   `json:"_scroll_id"`
	TimedOut bool                                     `json:"timed_out"`
	Shards   *struct{ Total, Successful, Failed int } `json:"_shards"`
	Hits     struct {
		Total struct {
			Value    int
			Relation string
		}
		Hits []hit[S]
	}
	Aggregations A
}

// complete refuses the partial answers that a server sends with status 200.
func (p *page[S, A]) complete() error {
	switch {
	case p.Shards == nil:
		return errNotASearchServer
	case p.TimedOut:
		return failure(ErrUnavailable, "the search server timed out before it had found everything: try again when it is less busy")
	case p.Shards.Failed > 0 || p.Shards.Successful < p.Shards.Total || p.Shards.Total == 0:
		return failure(ErrUnavailable, "only %d of the index's %d shards answered: check the cluster's health, then try again",
			p.Shards.Successful, p.Shards.Total)
	}
	return nil
}

func searchRequest(project string, body object) esapi.SearchRequest {
	return esapi.SearchRequest{
		Index:                     []string{url.PathEscape(project)},
		Body:                      encode(body),
		AllowPartialSearchResults: new(false),
	}
}

// aggregate returns the aggregations over a query's records, and the number of those records.
func aggregate[A any](ctx context.Context, s *server, project string, query, aggregations object) (A, int, error) {
	var answer page[struct{}, A]
	body := object{"size": 0, "track_total_hits": true, "query": query, "aggs": aggregations}
	err := s.call(ctx, searchRequest(project, body), &answer)
	if err == nil {
		err = answer.complete()
	}
	return answer.Aggregations, answer.Hits.Total.Value, err
}

// scroll visits every record that matches a query, or fails. A scroll is the one
// way to page through a snapshot that all supported servers share.
func scroll[S any](ctx context.Context, s *server, project string, query object, fields []string, visit func(h hit[S], total int) error) error {
	first := searchRequest(project, object{
		"size": pageSize, "sort": []string{"_doc"}, "track_total_hits": true, "query": query, "_source": fields,
	})
	first.Scroll = scrollLife
	var scrollID string
	defer func() { s.clearScroll(ctx, scrollID) }()

	var request esapi.Request = first
	for seen, total := 0, 0; ; {
		var answer page[S, struct{}]
		if err := s.call(ctx, request, &answer); err != nil {
			return err
		}
		if answer.ScrollID != "" {
			scrollID = answer.ScrollID
		}
		if err := answer.complete(); err != nil {
			return err
		}
		if seen == 0 {
			if total = answer.Hits.Total.Value; answer.Hits.Total.Relation != "eq" {
				return failure(ErrUnavailable, "the search server gave no exact count of records: use Elasticsearch 7.9 or later, or OpenSearch")
			}
		}
		hits := answer.Hits.Hits
		if seen += len(hits); seen > total || (seen < total && len(hits) == 0) {
			return failure(ErrUnavailable, "the search server announced %d records but sent %d: check the cluster's health, then try again", total, seen)
		}
		for _, h := range hits {
			if h.Source == nil {
				return failure(ErrMalformed, "the index does not keep its records' _source, as Datashare's do: index the documents again with Datashare")
			}
			if err := visit(h, total); err != nil {
				return err
			}
		}
		if seen == total {
			return nil
		}
		request = esapi.ScrollRequest{Scroll: scrollLife, Body: encode(object{"scroll_id": scrollID})}
	}
}

// clearScroll frees a scroll, even after a cancellation. If that fails, the scroll expires by itself.
func (s *server) clearScroll(ctx context.Context, id string) {
	if id == "" {
		return
	}
	ctx, cancel := context.WithTimeout(context.WithoutCancel(ctx), clearTimeout)
	defer cancel()
	_ = s.call(ctx, esapi.ClearScrollRequest{Body: encode(object{"scroll_id": []string{id}})}, &struct{}{})
}
