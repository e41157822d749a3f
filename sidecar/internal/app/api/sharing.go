package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

func (s *Server) sharingRoutes() []route {
	return []route{
		{http.MethodGet, "/catalog", answer(http.StatusOK, s.catalog)},
		{http.MethodPost, "/suggestions", withBody(http.StatusOK, MaxBody, s.suggest, "prefix")},
		{http.MethodPost, "/document-names", withBody(http.StatusOK, MaxBody, s.documentNames, "project", "id")},
		{http.MethodPost, "/preview", withBody(http.StatusAccepted, MaxSelectionBody, given(s.Share.StartPreview))},
		{http.MethodGet, "/preview", answer(http.StatusOK, func(echo.Context) (share.Preview, error) { return s.Share.Preview(), nil })},
		{http.MethodPut, "/preview", withBody(http.StatusAccepted, MaxSelectionBody, given(s.Share.RefinePreview))},
		{http.MethodPost, "/preview/never-share", withBody(http.StatusOK, MaxBody, given(s.Share.PreviewEntries))},
		{http.MethodPost, "/preview/names", withBody(http.StatusOK, MaxBody, given(s.Share.PreviewNames))},
		{http.MethodPost, "/preview/documents", withBody(http.StatusOK, MaxBody, given(s.Share.PreviewDocuments))},
		{http.MethodGet, "/publication", answer(http.StatusOK, plain(s.Share.Publication))},
		{http.MethodPost, "/publication", withBody(http.StatusAccepted, MaxSelectionBody, s.publish)},
		{http.MethodDelete, "/publication", answer(http.StatusOK, plain(s.Share.Withdraw))},
		{http.MethodPost, "/publication/check", answer(http.StatusAccepted, plain(s.Share.Check))},
		{http.MethodPost, "/publication/removals", answer(http.StatusAccepted, plain(s.Share.PublishRemovals))},
		{http.MethodPut, "/publication/settings", withBody(http.StatusOK, MaxBody, given(s.Share.SetSettings), "publishRemovals")},
		{http.MethodGet, "/never-share", answer(http.StatusOK, plain(s.Share.NeverShare))},
		{http.MethodPost, "/never-share", withBody(http.StatusOK, MaxSelectionBody, given(s.changeNeverShare))},
		{http.MethodPost, "/uploads", withBody(http.StatusOK, MaxFileBody, given(s.upload), "content")},
		{http.MethodPost, "/name-files", withBody(http.StatusOK, MaxFileBody, given(s.listNames))},
	}
}

type Catalog struct {
	Kind     string           `json:"kind"`
	Projects []corpus.Project `json:"projects"`
}

func (s *Server) catalog(c echo.Context) (Catalog, error) {
	projects, err := s.Share.Projects(c.Request().Context())
	return Catalog{s.SourceKind, projects}, err
}

type Names struct {
	Names []share.Name `json:"names"`
}

type SuggestionRequest struct {
	Prefix   string   `json:"prefix"`
	Projects []string `json:"projects,omitempty"`
}

func (s *Server) suggest(c echo.Context, request SuggestionRequest) (Names, error) {
	found, err := s.Share.Suggest(c.Request().Context(), request.Projects, request.Prefix)
	return Names{found}, err
}

type DocumentRequest struct {
	Project string `json:"project"`
	ID      string `json:"id"`
	Routing string `json:"routing,omitempty"`
}

func (s *Server) documentNames(c echo.Context, request DocumentRequest) (Names, error) {
	found, err := s.Share.NamesOf(c.Request().Context(), request.Project, request.ID, request.Routing)
	return Names{found}, err
}

type PublishRequest struct {
	Preview   *string           `json:"preview,omitempty"`
	Selection *corpus.Selection `json:"selection,omitempty"`
}

func (s *Server) publish(_ echo.Context, request PublishRequest) (share.Publication, error) {
	switch {
	case (request.Preview == nil) == (request.Selection == nil):
		return share.Publication{}, malformed("Give either \"preview\" or \"selection\".")
	case request.Preview != nil:
		return s.Share.PublishPreview(*request.Preview)
	}
	return s.Share.Publish(*request.Selection)
}

type NeverShareChange struct {
	Add     []string  `json:"add,omitempty"`
	File    *NameFile `json:"file,omitempty"`
	Remove  []string  `json:"remove,omitempty"`
	Replace bool      `json:"replace,omitempty"`
}

func (s *Server) changeNeverShare(request NeverShareChange) (share.NeverShare, error) {
	change := share.ListChange{Add: nevershare.Entries(request.Add), Remove: request.Remove, Replace: request.Replace}
	if request.File == nil {
		return s.Share.ChangeNeverShare(change)
	}
	file, err := s.readNameFile(*request.File)
	if err != nil {
		return share.NeverShare{}, err
	}
	change.Add = append(change.Add, file.Entries()...)
	if len(change.Add) == 0 {
		return share.NeverShare{}, errOnlyTitles
	}
	list, err := s.Share.ChangeNeverShare(change)
	list.File = &file.Form
	return list, err
}
