package api

import (
	"net/http"
	"strings"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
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

// ErrTorNotOurs refuses bridges that would have no effect.
var ErrTorNotOurs = wire.Refuse(http.StatusConflict, "tor_not_ours",
	"This sidecar runs no tor of its own, so bridges would do nothing here. Set them in the tor that it uses.")

func (s *Server) bridgeRoutes() []route {
	return []route{
		{http.MethodGet, "/bridges", answer(http.StatusOK, plain(s.bridges))},
		{http.MethodPut, "/bridges", withBody(http.StatusOK, MaxBody, s.putBridges, "text")},
	}
}

func (s *Server) bridges() (Bridges, error) {
	if s.Bridges == nil {
		return Bridges{Lines: []string{}}, nil
	}
	return s.Bridges.Bridges()
}

func (s *Server) putBridges(_ echo.Context, request BridgesRequest) (Bridges, error) {
	switch {
	case s.Bridges != nil:
		return s.Bridges.SetBridges(request.Text)
	case strings.TrimSpace(request.Text) != "":
		return Bridges{}, ErrTorNotOurs
	}
	return s.bridges()
}
