package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type route struct {
	method, path string
	handler      echo.HandlerFunc
}

func (s *Server) routes() []route {
	const get, post, put, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete
	const ok, created, accepted = http.StatusOK, http.StatusCreated, http.StatusAccepted
	j := s.Journalist
	return []route{
		{get, "/status", answer(ok, plain(s.status))},
		{post, "/checks", answer(ok, s.checks)},
		{post, "/tickets", answer(created, plain(s.ticket))},
		{post, "/join", withBody(accepted, MaxBody, s.join, "invitation")},
		{post, "/refresh", noContent(func(echo.Context) error { return j.Refresh() })},
		{get, "/settings", answer(ok, plain(j.Settings))},
		{put, "/settings", withBody(ok, MaxBody, s.putSettings, "paused", "dailyCap", "expireAfterSeconds")},
		{remove, "/problems/:code", noContent(func(c echo.Context) error { return j.Dismiss(notice.Code(c.Param("code"))) })},
		{get, "/recovery-code", answer(ok, plain(s.recoveryCode))},
		{post, "/revocation", answer(accepted, plain(s.revoke))},
		{get, "/members", answer(ok, plain(s.members))},

		{get, "/catalog", answer(ok, s.catalog)},
		{post, "/suggestions", withBody(ok, MaxBody, s.suggest, "prefix")},
		{post, "/document-names", withBody(ok, MaxBody, s.documentNames, "project", "id")},
		{post, "/preview", withBody(accepted, MaxSelectionBody, given(s.Share.StartPreview))},
		{get, "/preview", answer(ok, func(echo.Context) (share.Preview, error) { return s.Share.Preview(), nil })},
		{post, "/preview/names", withBody(ok, MaxBody, given(s.Share.PreviewNames))},
		{post, "/preview/documents", withBody(ok, MaxBody, given(s.Share.PreviewDocuments))},
		{get, "/publication", answer(ok, plain(s.Share.Publication))},
		{post, "/publication", withBody(accepted, MaxSelectionBody, s.publish)},
		{remove, "/publication", answer(ok, plain(s.Share.Withdraw))},
		{post, "/publication/check", answer(accepted, plain(s.Share.Check))},

		{get, "/searches", answer(ok, plain(s.searches))},
		{post, "/searches", withBody(created, MaxBody, s.search, "names")},
		{get, "/searches/:id", answer(ok, byID(j.GetSearch))},
		{remove, "/searches/:id", noContent(func(c echo.Context) error { return j.DeleteSearch(c.Param("id")) })},

		{post, "/estimates", withBody(ok, MaxBody, s.estimate, "text")},
		{get, "/conversations", answer(ok, plain(s.conversations))},
		{post, "/conversations", withBody(created, MaxBody, s.converse, "search", "nym", "text")},
		{get, "/conversations/:id", answer(ok, byID(j.GetConversation))},
		{remove, "/conversations/:id", noContent(func(c echo.Context) error { return j.DeleteConversation(c.Param("id")) })},
		{post, "/conversations/:id/messages", withBody(created, MaxBody, s.send, "text")},
		{post, "/conversations/:id/read", noContent(func(c echo.Context) error { return j.MarkRead(c.Param("id")) })},
		{post, "/conversations/:id/close", answer(ok, s.changing(j.CloseConversation))},
		{post, "/conversations/:id/block", answer(ok, s.changing(j.Block))},
		{put, "/conversations/:id/expiry", withBody(ok, MaxBody, s.setExpiry, "expireAfterSeconds")},
	}
}

func plain[Answer any](work func() (Answer, error)) func(echo.Context) (Answer, error) {
	return func(echo.Context) (Answer, error) { return work() }
}

func byID[Answer any](work func(id string) (Answer, error)) func(echo.Context) (Answer, error) {
	return func(c echo.Context) (Answer, error) { return work(c.Param("id")) }
}

func given[Request, Answer any](work func(Request) (Answer, error)) func(echo.Context, Request) (Answer, error) {
	return func(_ echo.Context, request Request) (Answer, error) { return work(request) }
}

func (s *Server) status() (Status, error) {
	own, err := s.Journalist.Status()
	return Status{Version: s.Version, Status: own, Tor: s.Tor()}, err
}

func (s *Server) checks(c echo.Context) (Checks, error) {
	return Checks{s.Diagnose(c.Request().Context())}, nil
}

func (s *Server) ticket() (Ticket, error) { return Ticket{s.PageAddress()}, nil }

func (s *Server) join(_ echo.Context, request Join) (Status, error) {
	// An invitation that cannot be read is for Join to explain.
	if invitations, err := wire.ParseInvitations(request.Invitation); err == nil {
		if err := s.CanReach(invitations[0].Hub); err != nil {
			return Status{}, err
		}
	}
	if err := s.Journalist.Join(request.Invitation); err != nil {
		return Status{}, err
	}
	return s.status()
}

func (s *Server) putSettings(_ echo.Context, chosen settings.Settings) (settings.Settings, error) {
	return chosen, s.Journalist.SetSettings(chosen)
}

func (s *Server) recoveryCode() (RecoveryCode, error) {
	code, err := s.Journalist.RecoveryCode()
	return RecoveryCode{code}, err
}

func (s *Server) revoke() (Status, error) {
	if err := s.Journalist.Revoke(); err != nil {
		return Status{}, err
	}
	return s.status()
}

func (s *Server) members() (Members, error) { return Members{s.Journalist.Members()}, nil }

func (s *Server) catalog(c echo.Context) (Catalog, error) {
	projects, err := s.Share.Projects(c.Request().Context())
	return Catalog{s.SourceKind, projects}, err
}

func (s *Server) suggest(c echo.Context, request SuggestionRequest) (Names, error) {
	found, err := s.Share.Suggest(c.Request().Context(), request.Projects, request.Prefix)
	return Names{found}, err
}

func (s *Server) documentNames(c echo.Context, request DocumentRequest) (Names, error) {
	found, err := s.Share.NamesOf(c.Request().Context(), request.Project, request.ID, request.Routing)
	return Names{found}, err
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

func (s *Server) searches() (Searches, error) {
	all, err := s.Journalist.Searches()
	return Searches{all}, err
}

func (s *Server) search(_ echo.Context, request SearchRequest) (querier.Search, error) {
	names := make([][]string, len(request.Names))
	for i, term := range request.Names {
		names[i] = term
	}
	return s.Journalist.Search(names)
}

func (s *Server) estimate(_ echo.Context, request EstimateRequest) (talk.Estimate, error) {
	return s.Journalist.EstimateDelay(request.Conversation, request.Text)
}

func (s *Server) conversations() (Conversations, error) {
	all, err := s.Journalist.Conversations()
	return Conversations{all}, err
}

func (s *Server) converse(_ echo.Context, request ConversationRequest) (talk.Conversation, error) {
	return s.Journalist.Converse(request.Search, request.Nym, request.Text, request.AttachMatches)
}

func (s *Server) send(c echo.Context, request MessageRequest) (talk.Message, error) {
	return s.Journalist.Send(c.Param("id"), request.Text, request.AttachMatches)
}

// changing answers with the conversation as a change leaves it.
func (s *Server) changing(change func(id string) error) func(echo.Context) (talk.Conversation, error) {
	return byID(func(id string) (talk.Conversation, error) {
		if err := change(id); err != nil {
			return talk.Conversation{}, err
		}
		return s.Journalist.GetConversation(id)
	})
}

func (s *Server) setExpiry(c echo.Context, request Expiry) (talk.Conversation, error) {
	return s.changing(func(id string) error { return s.Journalist.SetExpiry(id, request.ExpireAfterSeconds) })(c)
}
