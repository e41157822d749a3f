package api

import (
	"bytes"
	"errors"
	"net/http"
	"slices"

	"github.com/go-json-experiment/json"
	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

func (s *Server) searchRoutes() []route {
	return []route{
		{http.MethodGet, "/searches", answer(http.StatusOK, plain(s.searches))},
		{http.MethodPost, "/searches", withBody(http.StatusCreated, MaxBody, s.search, "names")},
		{http.MethodGet, "/searches/:id", answer(http.StatusOK, byID(s.Journalist.GetSearch))},
		{http.MethodDelete, "/searches/:id", noContent(func(c echo.Context) error { return s.Journalist.DeleteSearch(c.Param("id")) })},
	}
}

type Searches struct {
	Searches []querier.Search `json:"searches"`
}

func (s *Server) searches() (Searches, error) {
	all, err := s.Journalist.Searches()
	return Searches{all}, err
}

type SearchRequest struct {
	Names []Term `json:"names"`
}

func (s *Server) search(_ echo.Context, request SearchRequest) (querier.Search, error) {
	names := make([][]string, len(request.Names))
	for i, term := range request.Names {
		names[i] = term
	}
	return s.Journalist.Search(names)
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
