package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func (s *Server) memberRoutes() []route {
	return []route{
		{http.MethodGet, "/status", answer(http.StatusOK, plain(s.status))},
		{http.MethodPost, "/checks", answer(http.StatusOK, s.checks)},
		{http.MethodPost, "/tickets", answer(http.StatusCreated, plain(s.ticket))},
		{http.MethodPost, "/join", withBody(http.StatusAccepted, MaxBody, s.join, "invitation")},
		{http.MethodPost, "/refresh", noContent(func(echo.Context) error { return s.Journalist.Refresh() })},
		{http.MethodGet, "/settings", answer(http.StatusOK, plain(s.Journalist.Settings))},
		{http.MethodPut, "/settings", withBody(http.StatusOK, MaxBody, s.putSettings, "paused", "dailyCap", "expireAfterSeconds")},
		{http.MethodDelete, "/problems/:code", noContent(func(c echo.Context) error { return s.Journalist.Dismiss(notice.Code(c.Param("code"))) })},
		{http.MethodGet, "/recovery-code", answer(http.StatusOK, plain(s.recoveryCode))},
		{http.MethodPost, "/revocation", answer(http.StatusAccepted, plain(s.revoke))},
		{http.MethodGet, "/members", answer(http.StatusOK, plain(s.members))},
	}
}

// TorOff is the state of a sidecar that reaches this machine only.
const TorOff = "off"

type Status struct {
	Version string `json:"version"`
	journalist.Status
	Reminders
	Tor tor.Status `json:"tor"`
}

func (s *Server) status() (Status, error) {
	own, err := s.Journalist.Status()
	if err != nil {
		return Status{}, err
	}
	reminders, err := s.reminders(own)
	return Status{Version: s.Version, Status: own, Reminders: reminders, Tor: s.Tor()}, err
}

// The states of a Check.
const (
	CheckOK      = "ok"
	CheckWarning = "warning"
	CheckFailed  = "failed"
)

// Check is one of the doctor's findings.
type Check struct {
	Name  string `json:"name"`
	State string `json:"state"`
	// Detail says what was found and, unless all is well, what to mend.
	Detail string `json:"detail"`
	// Code and Params say the same to a page that has its own words.
	Code   string            `json:"code"`
	Params map[string]string `json:"params,omitempty"`
}

type Checks struct {
	Checks []Check `json:"checks"`
}

func (s *Server) checks(c echo.Context) (Checks, error) {
	return Checks{s.Diagnose(c.Request().Context())}, nil
}

type Ticket struct {
	URL string `json:"url"`
}

func (s *Server) ticket() (Ticket, error) { return Ticket{s.PageAddress()}, nil }

type Join struct {
	Invitation string `json:"invitation"`
}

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

type RecoveryCode struct {
	Code string `json:"code"`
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

type Members struct {
	Members []journalist.Member `json:"members"`
}

func (s *Server) members() (Members, error) { return Members{s.Journalist.Members()}, nil }
