// Package api serves one journalist's sidecar on loopback: the routes of
// schemas/sidecar.openapi.yaml, her page, and the return from a sign-in.
//
// It logs no request: paths and times would tell what she does.
package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"runtime/debug"
	"time"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/page"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Prefix comes before every route that needs the bearer token.
const Prefix = "/api/v1"

// Config needs every field down to Diagnose.
type Config struct {
	Journalist *journalist.Journalist
	Share      *share.Service
	// URL is where this handler is served, such as http://127.0.0.1:4000.
	URL, Token string
	Version    string
	// SourceKind is "index", "file" or "none".
	SourceKind string
	Tor        func() tor.Status
	// CanReach refuses a hub that this sidecar's transport could never reach.
	CanReach func(hub string) error
	Bridges  BridgeKeeper
	Diagnose func(context.Context) []Check

	// Notify shows a text on her desktop.
	Notify func(ctx context.Context, text string) error
	// TicketLife defaults to DefaultTicketLife.
	TicketLife time.Duration
	Now        func() time.Time
	Log        *slog.Logger
}

// Server is an http.Handler.
type Server struct {
	Config
	router    *echo.Echo
	tickets   tickets
	attention attention
	uploads   uploads
}

// New also tells the journalist where a sign-in returns to.
func New(config Config) *Server {
	if config.Now == nil {
		config.Now = time.Now
	}
	config.Log, config.TicketLife = server.OrDiscard(config.Log), cmp.Or(config.TicketLife, DefaultTicketLife)
	s := &Server{Config: config, router: echo.New()}
	s.router.HTTPErrorHandler = s.refuse
	s.router.Pre(s.containPanics, guard)
	for _, route := range s.routes() {
		s.router.Add(route.method, Prefix+route.path, route.handler, s.requireToken)
	}
	s.router.POST("/session", withBody(http.StatusOK, maxTicketBody, s.redeem))
	s.router.GET(callbackPath, s.finishSignIn)
	for _, path := range []string{"/", "/page.js", "/page.css"} {
		s.router.Match([]string{http.MethodGet, http.MethodHead}, path, echo.WrapHandler(page.Handler()))
	}
	config.Journalist.SetSignInRedirect(config.URL + callbackPath)
	return s
}

func (s *Server) ServeHTTP(w http.ResponseWriter, r *http.Request) { s.router.ServeHTTP(w, r) }

var (
	errNoRoute  = wire.Refuse(http.StatusNotFound, wire.CodeNotFound, "There is nothing at this path. The routes are under %s.", Prefix)
	errMethod   = wire.Refuse(http.StatusMethodNotAllowed, "bad_method", "This path does not take that method. The Allow header lists those that it does.")
	errInternal = wire.Refuse(http.StatusInternalServerError, wire.CodeInternal, "The sidecar failed. Its log says more; 'datashare-network doctor' may help.")
	errStorage  = wire.Refuse(http.StatusInternalServerError, wire.Code(notice.StorageFailing),
		"The vault cannot be read or written, so nothing was changed. Free some disk space, then run 'datashare-network doctor'.")
)

func (s *Server) refuse(err error, c echo.Context) {
	problem, known := errors.AsType[*wire.Problem](err)
	switch _, storage := errors.AsType[table.StorageError](err); {
	case known:
	case errors.Is(err, echo.ErrNotFound):
		problem = errNoRoute
	case errors.Is(err, echo.ErrMethodNotAllowed):
		problem = errMethod
	case storage:
		problem = errStorage
		s.Log.Error("the vault failed", "error", err)
	default:
		problem = errInternal
		s.Log.Error("a request failed", "error", err)
	}
	if c.Response().Committed {
		return
	}
	titled := *problem
	titled.Title = http.StatusText(titled.Status)
	body, _ := json.Marshal(titled)
	_ = c.Blob(titled.Status, server.ProblemType, body) // A client that has gone needs no answer.
}

func (s *Server) containPanics(next echo.HandlerFunc) echo.HandlerFunc {
	return func(c echo.Context) (err error) {
		defer func() {
			// The panic's value could quote a request; its type and the stack cannot.
			if cause := recover(); cause != nil {
				err = fmt.Errorf("panic of type %T in %s", cause, debug.Stack())
			}
		}()
		return next(c)
	}
}
