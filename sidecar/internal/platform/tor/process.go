package tor

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/atomicfile"
)

const (
	launchTimeout = 2 * time.Minute
	exitTimeout   = 5 * time.Second
	maxOutput     = 16 << 10
)

// system is replaced by tests.
var system = runtime.GOOS

// process is one run of tor.
type process struct {
	config setup
	cmd    *exec.Cmd
	exited chan struct{}
	output firstBytes // never logged or shown: it can name bridges and relays
	killed bool       // by us
}

type firstBytes []byte

func (b *firstBytes) Write(p []byte) (int, error) {
	*b = append(*b, p[:min(len(p), maxOutput-len(*b))]...)
	return len(p), nil
}

func launch(config setup, torrc, defaults []byte) (*process, error) {
	err := errors.Join(
		atomicfile.Remove(config.portFile()),
		atomicfile.Remove(config.cookieFile()),
		atomicfile.WriteFile(config.torrcFile(), torrc),
		atomicfile.WriteFile(config.defaultsFile(), defaults))
	if err != nil {
		return nil, fmt.Errorf("cannot write tor's configuration: %w", err)
	}
	p := &process{config: config, exited: make(chan struct{})}
	// Naming both files keeps tor from reading the system's.
	p.cmd = exec.Command(config.Program, "--defaults-torrc", config.defaultsFile(), "-f", config.torrcFile())
	p.cmd.Dir = config.workDir
	p.cmd.Env = environment(config.Program)
	p.cmd.SysProcAttr = ownProcessGroup()
	p.cmd.Stdout, p.cmd.Stderr = &p.output, &p.output
	p.cmd.WaitDelay = time.Second // a pluggable transport may hold the pipe open
	if err := p.cmd.Start(); err != nil {
		return nil, fmt.Errorf("cannot run tor: %w", err)
	}
	go func() {
		_ = p.cmd.Wait()
		close(p.exited)
	}()
	return p, nil
}

// dialControl waits for tor to announce its control port, and returns the cookie that opens it.
func (p *process) dialControl(ctx context.Context) (net.Conn, []byte, error) {
	const cookieSize = 32
	ctx, cancel := context.WithTimeout(ctx, launchTimeout)
	defer cancel()
	for {
		announced, _ := os.ReadFile(p.config.portFile())
		cookie, _ := os.ReadFile(p.config.cookieFile())
		if address, found := strings.CutPrefix(string(announced), "PORT="); found && len(cookie) == cookieSize {
			conn, err := dialLoopback(ctx, strings.TrimSpace(address))
			if err != nil {
				return nil, nil, errControlLost
			}
			return conn, cookie, nil
		}
		select {
		case <-time.After(50 * time.Millisecond):
		case <-p.exited:
			return nil, nil, errors.New("tor exited as it started")
		case <-ctx.Done():
			return nil, nil, errors.New("tor did not open its control port")
		}
	}
}

// stop gives tor a while to exit by itself, and then kills it.
func (p *process) stop(grace time.Duration) {
	select {
	case <-p.exited:
	case <-time.After(grace):
		p.killed = p.cmd.Process.Kill() == nil
		<-p.exited
	}
}

// explain adds to cause what can be told, in our own words, about a process that has exited.
func (p *process) explain(cause error) error {
	switch {
	case p.lacksSignature():
		return problem{CodeUnsigned, fmt.Sprintf("macOS stopped tor, as it does a program that is not signed; "+
			"run the archive's installer again, or sign it with: "+
			`find "%s" -type f \( -perm -u+x -o -name "*.dylib" \) -exec codesign --force --sign - {} +`,
			filepath.Dir(p.config.Program))}
	case bytes.Contains(p.output, []byte("another Tor process")):
		return errors.New("another tor is using the same data folder; stop it")
	case bytes.Contains(p.output, []byte("Reading config failed")):
		return problem{CodeRefusedConfig, fmt.Sprintf("tor refused its configuration; %s"+
			`see why with: "%s" --verify-config --defaults-torrc "%s" -f "%s"`,
			p.suspects(), p.config.Program, p.config.defaultsFile(), p.config.torrcFile())}
	}
	return fmt.Errorf("%w (%s)", cause, p.cmd.ProcessState)
}

func (p *process) suspects() string {
	if len(p.config.Bridges) == 0 {
		return ""
	}
	return "check the bridge lines, or "
}

// lacksSignature recognises what Apple Silicon does to unsigned code: it kills a program before its first word,
// and has the loader refuse a library.
func (p *process) lacksSignature() bool {
	status, _ := p.cmd.ProcessState.Sys().(syscall.WaitStatus)
	killedAtBirth := status.Signaled() && status.Signal() == syscall.SIGKILL && !p.killed && len(p.output) == 0
	return system == "darwin" && (killedAtBirth || bytes.Contains(p.output, []byte("code signature")))
}
