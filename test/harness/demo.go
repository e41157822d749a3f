package harness

import (
	"bufio"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"
)

// Demo is a running `demo --json`.
type Demo struct {
	Journalists []*Journalist `json:"journalists"`

	t       testing.TB
	logPath string
	kill    func()
}

// StartDemo runs `demo --json` with more arguments, waits until it is ready, and
// kills it when the test ends. It adds a temporary --data-dir unless one is given.
func StartDemo(t testing.TB, args ...string) *Demo {
	t.Helper()
	if !slices.Contains(args, "--data-dir") {
		args = append([]string{"--data-dir", filepath.Join(t.TempDir(), "demo")}, args...)
	}
	demo := &Demo{t: t, logPath: filepath.Join(t.TempDir(), "demo.log")}
	log, err := os.Create(demo.logPath)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	command := exec.Command(Build(t), append([]string{"demo", "--json"}, args...)...)
	command.Stderr = log
	output, err := command.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	if err := command.Start(); err != nil {
		t.Fatal(err)
	}
	demo.kill = sync.OnceFunc(func() {
		_ = command.Process.Kill()
		_ = command.Wait()
	})
	t.Cleanup(func() {
		demo.kill()
		if t.Failed() {
			t.Logf("the demo's log:\n%s", demo.Log())
		}
	})

	timeout := time.AfterFunc(Patience, demo.kill)
	defer timeout.Stop()
	ready, err := bufio.NewReader(output).ReadBytes('\n')
	if err == nil {
		err = json.Unmarshal(ready, demo)
	}
	if err != nil {
		t.Fatalf("the demo printed no ready line: %v", err)
	}
	return demo
}

// Journalist returns the journalist with this name.
func (d *Demo) Journalist(name string) *Journalist {
	d.t.Helper()
	i := slices.IndexFunc(d.Journalists, func(j *Journalist) bool { return j.Name == name })
	if i < 0 {
		d.t.Fatalf("the demo has no journalist %q", name)
	}
	return d.Journalists[i]
}

// Kill ends the demo without warning and waits for it.
func (d *Demo) Kill() { d.kill() }

// Log returns what the demo has written to standard error.
func (d *Demo) Log() string {
	d.t.Helper()
	log, err := os.ReadFile(d.logPath)
	if err != nil {
		d.t.Error(err)
	}
	return string(log)
}
