package tornet

import (
	"context"
	"fmt"
	"net"
	"net/textproto"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"
)

// These are the names that the product uses in its tor's data folder.
const (
	portFile   = "control-port"
	cookieFile = "control_auth_cookie"
)

// Stream is a connection to an onion service, as tor reported it.
type Stream struct {
	// Circuit is unique across restarts of tor.
	Circuit string
	// Target is host:port.
	Target string
}

// Watcher follows the tor in a data folder, whoever owns it, across restarts.
// It shares no code with the product's controller.
type Watcher struct {
	dataDir string

	mu      sync.Mutex
	pid     int // zero while no tor is attached
	streams []Stream
}

// Watch can be called before the tor starts. Streams from before it attaches are missed, so call PID first.
func Watch(t testing.TB, dataDir string) *Watcher {
	w := &Watcher{dataDir: dataDir}
	var running sync.WaitGroup
	running.Go(func() {
		for ctx := t.Context(); ctx.Err() == nil; time.Sleep(50 * time.Millisecond) {
			w.follow(ctx)
		}
	})
	t.Cleanup(running.Wait)
	return w
}

// Attached reports whether the watched tor is running.
func (w *Watcher) Attached() bool { return w.currentPID() != 0 }

// PID waits until a tor is attached, and returns its process id.
func (w *Watcher) PID(t testing.TB) (pid int) {
	t.Helper()
	Eventually(t, "a tor in "+w.dataDir, func() bool {
		pid = w.currentPID()
		return pid != 0
	})
	return pid
}

// Kill ends the watched tor without warning, and waits until it has gone.
func (w *Watcher) Kill(t testing.TB) {
	t.Helper()
	pid := w.PID(t)
	process, err := os.FindProcess(pid)
	check(t, err)
	check(t, process.Kill())
	Eventually(t, "tor to die", func() bool { return w.currentPID() != pid })
}

// Streams returns the streams that have succeeded so far.
func (w *Watcher) Streams() []Stream {
	w.mu.Lock()
	defer w.mu.Unlock()
	return slices.Clone(w.streams)
}

// Circuits counts the distinct circuits of streams. With one for each, no two shared a circuit.
func Circuits(streams []Stream) int {
	seen := map[string]bool{}
	for _, stream := range streams {
		seen[stream.Circuit] = true
	}
	return len(seen)
}

// GetInfo asks the watched tor, and returns the value.
func (w *Watcher) GetInfo(t testing.TB, key string) string {
	t.Helper()
	w.PID(t)
	conn, err := w.connect(t.Context())
	check(t, err)
	defer conn.Close()
	answer, err := ask(conn, "GETINFO "+key)
	check(t, err)
	return answer
}

func (w *Watcher) currentPID() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.pid
}

func (w *Watcher) setPID(pid int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.pid = pid
}

func (w *Watcher) connect(ctx context.Context) (*textproto.Conn, error) {
	port, err := os.ReadFile(filepath.Join(w.dataDir, portFile))
	if err != nil {
		return nil, err
	}
	cookie, err := os.ReadFile(filepath.Join(w.dataDir, cookieFile))
	if err != nil {
		return nil, err
	}
	socket, err := net.Dial("tcp", strings.TrimSpace(strings.TrimPrefix(string(port), "PORT=")))
	if err != nil {
		return nil, err
	}
	context.AfterFunc(ctx, func() { _ = socket.Close() })
	conn := textproto.NewConn(socket)
	if _, err := ask(conn, fmt.Sprintf("AUTHENTICATE %x", cookie)); err != nil {
		_ = conn.Close()
		return nil, err
	}
	return conn, nil
}

func ask(conn *textproto.Conn, command string) (string, error) {
	if err := conn.PrintfLine("%s", command); err != nil {
		return "", err
	}
	var answer []string
	for {
		line, err := conn.ReadLine()
		switch {
		case err != nil:
			return "", err
		case strings.HasPrefix(line, "250 "):
			return strings.Join(answer, "\n"), nil
		case strings.HasPrefix(line, "250-"):
			_, value, _ := strings.Cut(line, "=")
			answer = append(answer, value)
		case strings.HasPrefix(line, "250+"):
			block, err := conn.ReadDotLines()
			if err != nil {
				return "", err
			}
			answer = append(answer, block...)
		default:
			return "", fmt.Errorf("tor answered %q", line)
		}
	}
}

// follow records the streams of one tor process.
func (w *Watcher) follow(ctx context.Context) {
	conn, err := w.connect(ctx)
	if err != nil {
		return
	}
	defer conn.Close()
	answer, _ := ask(conn, "GETINFO process/pid")
	pid, _ := strconv.Atoi(answer)
	if _, err := ask(conn, "SETEVENTS STREAM"); err != nil {
		return
	}
	w.setPID(pid)
	defer w.setPID(0)
	for {
		line, err := conn.ReadLine()
		if err != nil {
			return
		}
		// 650 STREAM id status circuit target ...
		if words := strings.Fields(line); len(words) >= 6 && words[3] == "SUCCEEDED" && strings.Contains(words[5], ".onion:") {
			w.mu.Lock()
			w.streams = append(w.streams, Stream{Circuit: fmt.Sprint(pid, "/", words[4]), Target: words[5]})
			w.mu.Unlock()
		}
	}
}
