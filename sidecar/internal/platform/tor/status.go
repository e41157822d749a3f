package tor

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"regexp"
	"strconv"
	"strings"
	"sync"
)

// The values of Status.State.
const (
	Starting = "starting"
	Ready    = "ready"
	Down     = "down"
)

// Status is fit to show and to log: it names no relay, bridge or onion address.
type Status struct {
	State string `json:"state"`
	// Progress is tor's bootstrap percentage.
	Progress int `json:"progress"`
	// Problem gives the cause and the next step. A tor that is ready can have one too, such as a lost connection.
	Problem string `json:"problem,omitempty"`
	// Code names the problem, for a page that has its own words.
	Code string `json:"code,omitempty"`
}

// The values of Status.Code.
const (
	CodeStopped       = "tor_stopped"
	CodeOffline       = "tor_offline"
	CodeClock         = "tor_clock"
	CodeStalled       = "tor_stalled"
	CodeBlocked       = "tor_blocked"
	CodeUnsigned      = "tor_unsigned"
	CodeRefusedConfig = "tor_refused_config"
	CodeNoSOCKS       = "tor_no_socks"
	CodeNoIsolation   = "tor_no_isolation"
	CodeFailed        = "tor_failed"
)

func down(code, problem string) Status { return Status{State: Down, Problem: problem, Code: code} }

// problem is an error that has a code.
type problem struct{ code, text string }

func (p problem) Error() string { return p.text }

func codeOf(err error) string {
	known, is := errors.AsType[problem](err)
	if !is {
		return CodeFailed
	}
	return known.code
}

const (
	problemStopped = "Tor has been shut down."
	problemOffline = "Tor has lost its connection. Check that this computer is online."
	problemClock   = "Tor reports that this computer's clock is wrong. Set the date, time and time zone."
	problemStalled = "Tor is making no progress. Check the connection and the clock; where Tor is blocked, use a bridge."
)

var (
	offline    = problem{CodeOffline, problemOffline}
	wrongClock = problem{CodeClock, problemClock}
	stalled    = problem{CodeStalled, problemStalled}
)

// monitor runs the goroutine that looks after a tor, and holds what it has found.
type monitor struct {
	log     *slog.Logger
	cancel  context.CancelFunc
	stopped chan struct{}

	mu      sync.Mutex
	status  Status
	changed chan struct{} // closed and replaced at each change
}

func newMonitor(log *slog.Logger) *monitor {
	if log == nil {
		log = slog.New(slog.DiscardHandler)
	}
	return &monitor{log: log, stopped: make(chan struct{}), status: Status{State: Starting}, changed: make(chan struct{})}
}

func (m *monitor) start(run func(context.Context)) {
	var ctx context.Context
	ctx, m.cancel = context.WithCancel(context.Background())
	go func() {
		defer close(m.stopped)
		run(ctx)
		m.set(down(CodeStopped, problemStopped))
	}()
}

// Close stops an owned tor, and waits until it has gone.
func (m *monitor) Close() error {
	m.cancel()
	<-m.stopped
	return nil
}

// Status never blocks on tor.
func (m *monitor) Status() Status {
	m.mu.Lock()
	defer m.mu.Unlock()
	return m.status
}

// Wait returns nil as soon as the state is Ready, or ErrUnavailable once ctx ends or Close is called.
func (m *monitor) Wait(ctx context.Context) error {
	for {
		m.mu.Lock()
		status, changed := m.status, m.changed
		m.mu.Unlock()
		if status.State == Ready {
			return nil
		}
		select {
		case <-changed:
		case <-m.stopped:
			return m.Status().unavailable()
		case <-ctx.Done():
			return fmt.Errorf("%w (%w)", status.unavailable(), ctx.Err())
		}
	}
}

func (m *monitor) set(status Status) {
	m.mu.Lock()
	old := m.status
	if status != old {
		m.status = status
		close(m.changed)
		m.changed = make(chan struct{})
	}
	m.mu.Unlock()
	switch {
	case status.Problem != old.Problem && status.Problem != "" && status.Problem != problemStopped:
		m.log.Warn("tor has a problem", "state", status.State, "problem", status.Problem)
	case status.State != old.State:
		m.log.Info("tor changed state", "state", status.State)
	}
}

func (s Status) unavailable() error {
	if s.Problem != "" {
		return fmt.Errorf("%w: %s", ErrUnavailable, s.Problem)
	}
	return fmt.Errorf("%w: it is still connecting (%d%%); try again shortly", ErrUnavailable, s.Progress)
}

// progress follows the events of one tor process (control-spec, section 4.1).
type progress struct {
	percent int
	problem problem
	// unpublished is the onion service, if any, whose descriptor no directory has accepted yet.
	unpublished string
}

var (
	percentField = regexp.MustCompile(` PROGRESS=(\d{1,3})\b`)
	reasonField  = regexp.MustCompile(` REASON=([A-Z_]{1,32})\b`)
)

// apply copies no free text from an event, since that can name a bridge or a relay.
func (p *progress) apply(event string) {
	words := strings.Fields(event)
	is := func(i int, word string) bool { return i < len(words) && words[i] == word }
	switch {
	case is(0, "STATUS_CLIENT") && is(2, "BOOTSTRAP"):
		if match := percentField.FindStringSubmatch(event); match != nil {
			if percent, _ := strconv.Atoi(match[1]); percent > p.percent && percent <= 100 {
				p.percent, p.problem = percent, problem{}
			}
		}
		if match := reasonField.FindStringSubmatch(event); match != nil && strings.Contains(event, " RECOMMENDATION=warn") {
			p.problem = problem{CodeBlocked, "Tor cannot reach its network (" + match[1] +
				"). Check the connection; where Tor is blocked, use a bridge."}
			if match[1] == "CLOCK_SKEW" {
				p.problem = wrongClock
			}
		}
	case is(0, "STATUS_GENERAL") && is(2, "CLOCK_SKEW"):
		p.problem = wrongClock
	case is(0, "NETWORK_LIVENESS") && is(1, "DOWN"):
		p.problem = offline
	case is(0, "NETWORK_LIVENESS") && is(1, "UP") && p.problem == offline,
		is(0, "STATUS_CLIENT") && is(2, "CIRCUIT_ESTABLISHED"):
		p.problem = problem{}
	case is(0, "HS_DESC") && is(1, "UPLOADED") && is(2, p.unpublished):
		p.unpublished, p.problem = "", problem{}
	}
}

// status stays Ready while tor is offline or dormant, because it takes a request to wake it.
func (p progress) status() Status {
	if p.percent == 100 && p.unpublished == "" {
		return Status{Ready, p.percent, p.problem.text, p.problem.code}
	}
	return Status{Starting, p.percent, p.problem.text, p.problem.code}
}
