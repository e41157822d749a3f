package api

import (
	"net/http"

	"github.com/labstack/echo/v4"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func (s *Server) newsRoutes() []route {
	return []route{
		{http.MethodGet, "/news", answer(http.StatusOK, plain(s.Journalist.News))},
		{http.MethodPost, "/news/seen", noContent(s.markSeen)},
		{http.MethodGet, "/preferences", answer(http.StatusOK, plain(s.Journalist.Preferences))},
		{http.MethodPut, "/preferences", withBody(http.StatusOK, MaxBody, s.putPreferences)},
	}
}

func (s *Server) markSeen(c echo.Context) error {
	body, err := readBody(c, MaxBody)
	if err != nil {
		return err
	}
	seen, err := decode[journalist.Seen](body, nil)
	if err != nil {
		return err
	}
	return s.Journalist.MarkNewsSeen(seen)
}

// PreferencesChange has the fields that are to change.
type PreferencesChange struct {
	WatchShare        *int    `json:"watchShare,omitempty"`
	Notifications     *bool   `json:"notifications,omitempty"`
	Language          *string `json:"language,omitempty"`
	RecoveryCodeSaved *bool   `json:"recoveryCodeSaved,omitempty"`
}

func (c PreferencesChange) apply(to *journalist.Preferences) {
	overwrite(&to.WatchShare, c.WatchShare)
	overwrite(&to.Notifications, c.Notifications)
	overwrite(&to.Language, c.Language)
	overwrite(&to.RecoveryCodeSaved, c.RecoveryCodeSaved)
}

func overwrite[T any](field, given *T) {
	if given != nil {
		*field = *given
	}
}

// putPreferences shows a notification when she turns them on, so that she never waits for ones that cannot come.
func (s *Server) putPreferences(c echo.Context, change PreferencesChange) (journalist.Preferences, error) {
	current, err := s.Journalist.Preferences()
	if err != nil {
		return current, err
	}
	wanted := current
	change.apply(&wanted)
	texts, known := notifications[wanted.Language]
	if known && wanted.Notifications && !current.Notifications {
		err = s.notify(c.Request().Context(), texts.turnedOn)
	}
	if err != nil {
		return current, wire.Refuse(http.StatusUnprocessableEntity, "no_notifications",
			"This computer did not show a notification (%s), so they stay off. Start the sidecar from your desktop.", err)
	}
	return s.Journalist.ChangePreferences(change.apply)
}
