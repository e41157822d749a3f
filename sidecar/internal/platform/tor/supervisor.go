package tor

import (
	"context"
	"encoding/hex"
	"fmt"
	"os"
	"path/filepath"
	"time"

	"github.com/gofrs/flock"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

const (
	firstRestartDelay = time.Second
	maxRestartDelay   = time.Minute
	pingPeriod        = 15 * time.Second
	stallTimeout      = 2 * time.Minute
)

// supervisor keeps one tor running, for a client or for a service.
type supervisor struct {
	*monitor
	config    setup
	socksPort string
	// serviceID, if set, must be published before the state is Ready.
	serviceID string
	// prepare runs on each new tor, just after its network is switched on.
	prepare func(context.Context, *control) error
	// onFailure, if set, is told why each tor ended.
	onFailure func(error)

	defaults []byte
}

// begin reports what no restart would mend, and otherwise starts supervising.
func (s *supervisor) begin() (err error) {
	if s.config.ExtraConfig != "" {
		if s.defaults, err = os.ReadFile(s.config.ExtraConfig); err != nil {
			return fmt.Errorf("cannot read the extra tor configuration: %w", err)
		}
	}
	if s.config.DataDir, err = filepath.Abs(s.config.DataDir); err == nil {
		err = atomicfile.MkdirAll(s.config.DataDir)
	}
	if err != nil {
		return fmt.Errorf("cannot create tor's data folder: %w", err)
	}
	s.config.DataDir, err = readablePath(s.config.DataDir)
	if err != nil {
		return err
	}
	// tor's own lock comes too late to protect the files that we write for it.
	lock := flock.New(filepath.Join(s.config.DataDir, lockFile), flock.SetPermissions(0o600))
	if locked, err := lock.TryLock(); err != nil {
		return fmt.Errorf("cannot lock tor's data folder: %w", err)
	} else if !locked {
		return fmt.Errorf("tor's data folder %s is in use: give each client and each service its own", s.config.DataDir)
	}
	s.start(func(ctx context.Context) {
		defer lock.Close()
		s.keepRunning(ctx)
	})
	return nil
}

func (s *supervisor) keepRunning(ctx context.Context) {
	var delay time.Duration
	for {
		began := time.Now()
		err := s.runOnce(ctx)
		if ctx.Err() != nil {
			return
		}
		s.set(down(codeOf(err), fmt.Sprintf("Tor is not running, and will be started again: %v.", err)))
		if s.onFailure != nil {
			s.onFailure(err)
		}
		delay = restartDelay(delay, time.Since(began))
		select {
		case <-time.After(delay):
		case <-ctx.Done():
			return
		}
	}
}

// restartDelay doubles while tor keeps failing, and starts over after a good run.
func restartDelay(previous, ranFor time.Duration) time.Duration {
	if previous == 0 || ranFor > maxRestartDelay {
		return firstRestartDelay
	}
	return min(2*previous, maxRestartDelay)
}

// runOnce returns when its tor has gone.
func (s *supervisor) runOnce(ctx context.Context) error {
	tor, err := launch(s.config, s.config.torrc(s.socksPort), s.defaults)
	if err != nil {
		return err
	}
	conn, cookie, err := tor.dialControl(ctx)
	if err != nil {
		tor.stop(0)
		return tor.explain(err)
	}
	state, lastChange := progress{unpublished: s.serviceID}, time.Now()
	prepared := false
	c := newControl(conn, func(event string) {
		before := state
		if state.apply(event); state != before && prepared {
			lastChange = time.Now()
			s.set(state.status())
		}
	})
	if err = s.takeOver(ctx, c, cookie); err == nil {
		prepared = true
	}
	for err == nil {
		if state.status().State != Ready && state.problem.code == "" && time.Since(lastChange) > stallTimeout {
			state.problem = stalled
		}
		s.set(state.status())
		err = c.listen(ctx, pingPeriod)
	}
	// At once, so that no request goes to a port that tor no longer holds.
	s.set(down(CodeStopped, problemStopped))
	c.close()
	tor.stop(exitTimeout)
	return tor.explain(err)
}

// takeOver makes tor exit with this connection, even if we are killed, and only then lets it go online.
func (s *supervisor) takeOver(ctx context.Context, c *control, cookie []byte) error {
	events := "SETEVENTS STATUS_CLIENT STATUS_GENERAL NETWORK_LIVENESS"
	if s.serviceID != "" {
		events += " HS_DESC"
	}
	for _, line := range []string{"AUTHENTICATE " + hex.EncodeToString(cookie), "TAKEOWNERSHIP", events, "SETCONF DisableNetwork=0"} {
		if _, err := c.command(ctx, line); err != nil {
			return err
		}
	}
	return s.prepare(ctx, c)
}
