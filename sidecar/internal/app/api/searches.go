package api

import (
	"bytes"
	"errors"
	"net/http"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func (s *Server) searchRoutes() []route {
	deleteSearch := func(c echo.Context) error { return s.Journalist.DeleteSearch(c.Param("id")) }
	return slices.Concat(s.listRoutes(), s.newsRoutes(), []route{
		{http.MethodPost, "/search-plans", withBody(http.StatusOK, MaxBody, given(planSearch), "names")},
		{http.MethodPost, "/comparisons", withBody(http.StatusOK, MaxBody, given(compare), "searched", "mention")},
		{http.MethodGet, "/searches", answer(http.StatusOK, plain(s.searches))},
		{http.MethodPost, "/searches", withBody(http.StatusCreated, MaxBody, s.search, "names")},
		{http.MethodGet, "/searches/:id", answer(http.StatusOK, byID(s.Journalist.GetSearch))},
		{http.MethodDelete, "/searches/:id", noContent(deleteSearch)},
		{http.MethodPost, "/searches/:id/again", answer(http.StatusOK, byID(s.Journalist.SearchAgain))},
		{http.MethodPut, "/searches/:id/watch", withBody(http.StatusOK, MaxBody, s.watchSearch, "every")},
	})
}

type Searches struct {
	Searches []querier.Search `json:"searches"`
}

func (s *Server) searches() (Searches, error) {
	all, err := s.Journalist.Searches()
	return Searches{all}, err
}

type SearchRequest struct {
	Names   []Term `json:"names"`
	Similar bool   `json:"similar,omitempty"`
	Surname bool   `json:"surname,omitempty"`
	Literal bool   `json:"literal,omitempty"`
}

func (r SearchRequest) parts() ([][]string, querier.Options) {
	names := make([][]string, len(r.Names))
	for i, term := range r.Names {
		names[i] = term
	}
	return names, querier.Options{Similar: r.Similar, Surname: r.Surname, Literal: r.Literal}
}

func planSearch(request SearchRequest) (querier.SearchPlan, error) {
	return querier.PlanSearch(request.parts())
}

func (s *Server) search(_ echo.Context, request SearchRequest) (querier.Search, error) {
	return s.Journalist.SearchWith(request.parts())
}

func (s *Server) watchSearch(c echo.Context, request WatchRequest) (querier.Search, error) {
	return s.Journalist.WatchSearch(c.Param("id"), request.Every)
}

type ComparisonRequest struct {
	Searched string `json:"searched"`
	Mention  string `json:"mention"`
}

// Comparison says whether a search for one spelling finds the other, and the Reverse.
type Comparison struct {
	Verdict     similar.Verdict `json:"verdict"`
	Reverse     similar.Verdict `json:"reverse"`
	SearchedKey string          `json:"searchedKey"`
	MentionKey  string          `json:"mentionKey"`
}

func compare(request ComparisonRequest) (Comparison, error) {
	searched, mention := request.Searched, request.Mention
	_, err := search.NewTerms([][]string{{searched}, {mention}})
	if err != nil {
		return Comparison{}, wire.Refuse(http.StatusUnprocessableEntity, "bad_names", "%s", err)
	}
	return Comparison{
		Verdict: similar.Compare(searched, mention), Reverse: similar.Compare(mention, searched),
		SearchedKey: names.Key(searched), MentionKey: names.Key(mention),
	}, nil
}

// Term is a name's spellings. In JSON, a single one may stand without a list.
type Term []string

var errTerm = errors.New("neither a string nor a list of strings")

func (t *Term) UnmarshalJSON(text []byte) error {
	if bytes.HasPrefix(text, []byte(`"`)) {
		text = slices.Concat([]byte("["), text, []byte("]"))
	}
	if json.Unmarshal(text, (*[]string)(t)) != nil {
		return errTerm
	}
	return nil
}
