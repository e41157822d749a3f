package api

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
)

const (
	notifyGap = 30 * time.Second
	// pageSilence is how long without a call for the status means that no page is open.
	// Browsers slow a hidden tab to one call a minute.
	pageSilence = 3 * time.Minute
)

// notifications are fixed texts, so that none can hold a name, a message or a pseudonym.
var notifications = map[string]struct{ news, turnedOn string }{
	"en": {"There is something new.", "Notifications are on."},
	"fr": {"Il y a du nouveau.", "Les notifications sont activées."},
	"es": {"Hay novedades.", "Las notificaciones están activadas."},
}

// attention is when a page last asked, and how much news she is known to have been told of.
type attention struct {
	mutex    sync.Mutex
	lookedAt time.Time
	told     int
}

func (a *attention) look(now time.Time, count int) {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.lookedAt, a.told = now.Round(0), count
}

// claim reports whether there is more news than she knows of, and no page to show it.
func (a *attention) claim(now time.Time, count int) bool {
	a.mutex.Lock()
	defer a.mutex.Unlock()
	a.told = min(a.told, count)
	if count == a.told || now.Sub(a.lookedAt).Abs() < pageSilence {
		return false
	}
	a.told = count
	return true
}

// Reminders are the part of the status that every page shows.
type Reminders struct {
	News              int  `json:"news"`
	RecoveryCodeSaved bool `json:"recoveryCodeSaved"`
}

func (s *Server) reminders(status journalist.Status) (Reminders, error) {
	count, err := s.Journalist.CountNews(status)
	if err != nil {
		return Reminders{}, err
	}
	s.attention.look(s.Now(), count)
	chosen, err := s.Journalist.Preferences()
	return Reminders{count, chosen.RecoveryCodeSaved}, err
}

// Announce shows a desktop notification when there is news and no page is open, until ctx ends.
func (s *Server) Announce(ctx context.Context) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(notifyGap):
		}
		err := s.announce(ctx)
		if err != nil {
			s.Log.Warn("a notification could not be shown", "error", err)
		}
	}
}

func (s *Server) announce(ctx context.Context) error {
	chosen, err := s.Journalist.Preferences()
	if err != nil || !chosen.Notifications {
		return err
	}
	unseen, err := s.Journalist.News()
	if err != nil || !s.attention.claim(s.Now(), unseen.Count) {
		return err
	}
	return s.notify(ctx, notifications[chosen.Language].news)
}

func (s *Server) notify(ctx context.Context, text string) error {
	if s.Notify == nil {
		return errors.New("this sidecar has no desktop")
	}
	return s.Notify(ctx, text)
}
