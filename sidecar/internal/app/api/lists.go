package api

import (
	"cmp"
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/export"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/news"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

// MaxListBody has room for querier.MaxListNames of ordinary length.
const MaxListBody = 1 << 20

func (s *Server) listRoutes() []route {
	deleteList := func(c echo.Context) error { return s.Journalist.DeleteList(c.Param("id")) }
	return []route{
		{http.MethodPost, "/list-plans", withBody(http.StatusOK, MaxListBody, given(s.planList), "names")},
		{http.MethodGet, "/lists", answer(http.StatusOK, plain(s.lists))},
		{http.MethodPost, "/lists", withBody(http.StatusCreated, MaxListBody, given(s.Journalist.AddList), "names")},
		{http.MethodGet, "/lists/:id", answer(http.StatusOK, byID(s.Journalist.GetList))},
		{http.MethodDelete, "/lists/:id", noContent(deleteList)},
		{http.MethodPost, "/lists/:id/again", withBody(http.StatusOK, MaxBody, s.searchListAgain)},
		{http.MethodPut, "/lists/:id/watch", withBody(http.StatusOK, MaxBody, s.watchList, "every")},
		{http.MethodGet, "/watches", answer(http.StatusOK, plain(s.Journalist.Watches))},
		{http.MethodPost, "/exports", withBody(http.StatusOK, MaxBody, given(s.export), "format")},
	}
}

type ListPlanRequest struct {
	Names []string `json:"names"`
}

func (s *Server) planList(request ListPlanRequest) (querier.ListPlan, error) {
	return s.Journalist.PlanList(request.Names)
}

type Lists struct {
	Lists []querier.List `json:"lists"`
}

func (s *Server) lists() (Lists, error) {
	all, err := s.Journalist.Lists()
	return Lists{all}, err
}

type AgainRequest struct {
	Wait bool `json:"wait,omitempty"`
}

func (s *Server) searchListAgain(c echo.Context, request AgainRequest) (querier.List, error) {
	return s.Journalist.SearchListAgain(c.Param("id"), request.Wait)
}

type WatchRequest struct {
	Every string `json:"every"`
}

func (s *Server) watchList(c echo.Context, request WatchRequest) (querier.List, error) {
	return s.Journalist.WatchList(c.Param("id"), request.Every)
}

// ExportRequest names a search or a list.
type ExportRequest struct {
	Search   string `json:"search,omitempty"`
	List     string `json:"list,omitempty"`
	Format   string `json:"format"`
	Language string `json:"language,omitempty"`
}

func (s *Server) export(request ExportRequest) (export.File, error) {
	if (request.Search == "") == (request.List == "") {
		return export.File{}, malformed(`Give either "search" or "list".`)
	}
	form := export.Form{Format: request.Format, Language: cmp.Or(request.Language, news.Languages[0])}
	if request.List != "" {
		list, err := s.Journalist.GetList(request.List)
		if err != nil {
			return export.File{}, err
		}
		return form.List(list)
	}
	search, err := s.Journalist.GetSearch(request.Search)
	if err != nil {
		return export.File{}, err
	}
	return form.Search(search)
}
