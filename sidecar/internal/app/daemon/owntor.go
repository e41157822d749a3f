package daemon

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"net/http"
	"slices"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

var heldStatus = tor.Status{
	State: tor.Starting, Code: "tor_held",
	Problem: "Tor starts when you join. Where using Tor is dangerous or blocked, add bridges first.",
}

// switchedTor is a tor client that can start late, and start again with other bridges.
// While it has no client, requests fail: it never falls back to connecting without the bridges.
type switchedTor struct {
	config tor.Config
	log    *slog.Logger

	mu     sync.Mutex
	pasted []string
	held   bool
	closed bool
	client *tor.Client
	// failure is why there is no client, unless it is held.
	failure error
}

func newSwitchedTor(config tor.Config, pasted []string, held bool, log *slog.Logger) (*switchedTor, error) {
	s := &switchedTor{config: config, log: log, pasted: pasted}
	s.held = held && s.isOwned()
	err := s.restart()
	// She must be able to reach the page, to replace bridges whose transport has been uninstalled.
	if errors.Is(err, tor.ErrNoTransport) && config.Check() == nil {
		return s, nil
	}
	return s, err
}

func (s *switchedTor) isOwned() bool { return s.config.SOCKS == "" }

func (s *switchedTor) configWith(pasted []string) tor.Config {
	config := s.config
	if s.isOwned() {
		config.Bridges = slices.Concat(pasted, config.Bridges)
	}
	return config
}

// restart needs the lock.
func (s *switchedTor) restart() error {
	if s.client != nil {
		_ = s.client.Close() // never fails
		s.client = nil
	}
	switch {
	case s.closed:
		s.failure = errors.New("it has been shut down")
	case s.held:
		s.failure = s.configWith(s.pasted).Check()
	default:
		s.client, s.failure = tor.Start(s.configWith(s.pasted), s.log)
	}
	return s.failure
}

// useBridges changes nothing unless the bridges are usable and save has stored them.
func (s *switchedTor) useBridges(pasted []string, save func() error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := s.configWith(pasted).Check()
	if err != nil {
		return refuseBridges(err)
	}
	err = save()
	if err != nil || (slices.Equal(pasted, s.pasted) && s.failure == nil) {
		return err
	}
	s.pasted = pasted
	_ = s.restart() // the status tells
	return nil
}

// release starts a tor that was held, and reports whether it was.
func (s *switchedTor) release() bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.held {
		return false
	}
	s.held = false
	_ = s.restart() // the status tells
	return true
}

func (s *switchedTor) current() (*tor.Client, tor.Status) {
	s.mu.Lock()
	defer s.mu.Unlock()
	switch {
	case s.client != nil:
		return s.client, s.client.Status()
	case s.failure != nil:
		problem := fmt.Sprintf("Tor is not running: %v.", s.failure)
		return nil, tor.Status{State: tor.Down, Code: tor.CodeFailed, Problem: problem}
	}
	return nil, heldStatus
}

func (s *switchedTor) wait(ctx context.Context) error {
	client, status := s.current()
	if client == nil {
		return fmt.Errorf("%w: %s", tor.ErrUnavailable, status.Problem)
	}
	return client.Wait(ctx)
}

func (s *switchedTor) RoundTrip(request *http.Request) (*http.Response, error) {
	if s.release() {
		_ = s.wait(request.Context()) // the request fails for the same cause
	}
	client, status := s.current()
	if client == nil {
		return nil, fmt.Errorf("%w: %s", tor.ErrUnavailable, status.Problem)
	}
	return client.Transport().RoundTrip(request)
}

func (s *switchedTor) close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.closed = true
	_ = s.restart()
}
