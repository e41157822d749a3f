package harness

import (
	"bytes"
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// Shell runs the binary in one folder. A command line is split at spaces.
type Shell struct {
	Dir string
	// Env is added to the test's own environment.
	Env []string
	// Program, if set, is run in place of the binary that Build makes.
	Program string
}

func (s Shell) command(t testing.TB, line string) *exec.Cmd {
	program := s.Program
	if program == "" {
		program = Build(t)
	}
	command := exec.Command(program, strings.Fields(line)...)
	command.Dir, command.Env = s.Dir, append(os.Environ(), s.Env...)
	return command
}

// Try runs a command to its end. It returns its standard output, and its standard error if it failed.
func (s Shell) Try(t testing.TB, line string) (output, failure string) {
	t.Helper()
	command, complaints := s.command(t, line), new(bytes.Buffer)
	command.Stderr = complaints
	printed, err := command.Output()
	if err != nil {
		failure = err.Error() + ": " + complaints.String()
	}
	return string(printed), failure
}

// Run is Try for a command that must succeed.
func (s Shell) Run(t testing.TB, line string) string {
	t.Helper()
	output, failure := s.Try(t, line)
	if failure != "" {
		t.Fatalf("%s: %s\n%s", line, failure, output)
	}
	return output
}

// Process is a command that runs until the test ends.
type Process struct {
	PID int

	command *exec.Cmd
	logPath string
	ended   chan struct{}
}

// Start runs a command in the background. Its output is shown if the test fails.
func (s Shell) Start(t testing.TB, line string) *Process {
	t.Helper()
	p := &Process{command: s.command(t, line), logPath: filepath.Join(t.TempDir(), "output"), ended: make(chan struct{})}
	log, err := os.Create(p.logPath)
	if err != nil {
		t.Fatal(err)
	}
	defer log.Close()
	p.command.Stdout, p.command.Stderr = log, log
	if err := p.command.Start(); err != nil {
		t.Fatal(err)
	}
	p.PID = p.command.Process.Pid
	go func() {
		_ = p.command.Wait()
		close(p.ended)
	}()
	t.Cleanup(func() {
		if p.command.Process.Signal(os.Interrupt) != nil {
			p.Kill()
		}
		<-p.ended
		if output := p.Output(); t.Failed() {
			t.Logf("%s ended with:\n%s", line, output[max(0, len(output)-3000):])
		}
	})
	return p
}

// Kill ends the process without warning and waits for it.
func (p *Process) Kill() {
	_ = p.command.Process.Kill()
	<-p.ended
}

// Running reports whether the process has yet to end.
func (p *Process) Running() bool {
	select {
	case <-p.ended:
		return false
	default:
		return true
	}
}

// Output returns what the process has written so far, on both streams.
func (p *Process) Output() string {
	output, _ := os.ReadFile(p.logPath)
	return string(output)
}

// Announced waits for a line of JSON that has the field, and returns its text.
func (p *Process) Announced(t testing.TB, field string) (value string) {
	t.Helper()
	Eventually(t, "a line with "+field, func() bool {
		running := p.Running()
		for line := range strings.Lines(p.Output()) {
			var fields map[string]any
			_ = json.Unmarshal([]byte(line), &fields)
			if value, _ = fields[field].(string); value != "" {
				return true
			}
		}
		if !running {
			t.Fatalf("%v ended without announcing %s", p.command.Args, field)
		}
		return false
	})
	return value
}

// Journalist waits for a `sidecar --json` to start, and returns a client of its API.
func (p *Process) Journalist(t testing.TB) *Journalist {
	t.Helper()
	return &Journalist{URL: p.Announced(t, "url"), Token: p.Announced(t, "token")}
}

// Ready reports whether a service that was given --ops-listen is ready.
func (p *Process) Ready(t testing.TB) bool {
	t.Helper()
	response, err := client.Get("http://" + p.Announced(t, "ops") + "/readyz")
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	return response.StatusCode/100 == 2
}
