package api

import (
	"net/http"

	"github.com/labstack/echo/v4"
)

// Bridges are the ways into Tor that the journalist has pasted.
type Bridges struct {
	Lines []string `json:"lines"`
	// Configured counts the further bridges of the sidecar's own settings.
	Configured int  `json:"configured"`
	Editable   bool `json:"editable"`
}

type BridgesRequest struct {
	Text string `json:"text"`
}

// BridgeKeeper stores bridges, and makes Tor use them.
type BridgeKeeper interface {
	Bridges() (Bridges, error)
	SetBridges(pasted string) (Bridges, error)
}

func (s *Server) bridgeRoutes() []route {
	return []route{
		{http.MethodGet, "/bridges", answer(http.StatusOK, plain(s.bridges))},
		{http.MethodPut, "/bridges", withBody(http.StatusOK, MaxBody, s.putBridges, "text")},
	}
}

func (s *Server) bridges() (Bridges, error) { return s.Bridges.Bridges() }

func (s *Server) putBridges(_ echo.Context, request BridgesRequest) (Bridges, error) {
	return s.Bridges.SetBridges(request.Text)
}
