package bench

import (
	"bufio"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/test/harness"
)

// process is the built binary, running as a sidecar.
type process struct {
	harness.Journalist
	b   *testing.B
	dir string
	pid int
}

func startSidecar(b *testing.B) *process {
	p := &process{b: b, dir: filepath.Join(b.TempDir(), "data")}
	command := exec.Command(harness.Build(b), "sidecar", "--json", "--no-tor", "--exit-with-stdin", "--data-dir", p.dir, "--key-file", p.dir+".key")
	command.Stderr = os.Stderr
	input, err := command.StdinPipe()
	require.NoError(b, err)
	output, err := command.StdoutPipe()
	require.NoError(b, err)
	require.NoError(b, command.Start())
	b.Cleanup(func() { _ = input.Close(); _ = command.Wait() })
	line, err := bufio.NewReader(output).ReadBytes('\n')
	require.NoError(b, err)
	require.NoError(b, json.Unmarshal(line, &p.Journalist))
	p.pid = command.Process.Pid
	return p
}

func (p *process) status() (status journalist.Status) {
	p.Call(p.b, "GET", "/status", nil, &status)
	return status
}

func (p *process) await(what string, done func(journalist.Status) bool) {
	for deadline := time.Now().Add(10 * time.Minute); !done(p.status()); time.Sleep(500 * time.Millisecond) {
		require.True(p.b, time.Now().Before(deadline), "still waiting for %s: %+v", what, p.status())
	}
}

// memoryMB reads VmRSS, the resident size, or VmHWM, its peak so far.
func (p *process) memoryMB(field string) float64 {
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", p.pid))
	require.NoError(p.b, err)
	_, rest, _ := strings.Cut(string(status), field+":")
	var kibibytes float64
	_, err = fmt.Sscan(rest, &kibibytes)
	require.NoError(p.b, err)
	return kibibytes * 1024 / 1e6
}

// cpu is the time that the process's threads have run.
func (p *process) cpu() (total time.Duration) {
	threads, err := filepath.Glob(fmt.Sprintf("/proc/%d/task/*/schedstat", p.pid))
	require.NoError(p.b, err)
	require.NotEmpty(p.b, threads)
	for _, path := range threads {
		var nanoseconds int64
		if stats, err := os.ReadFile(path); err == nil {
			_, _ = fmt.Sscan(string(stats), &nanoseconds)
		}
		total += time.Duration(nanoseconds)
	}
	return total
}

func (p *process) vaultMB() float64 {
	vault, err := os.Stat(filepath.Join(p.dir, "vault.db"))
	require.NoError(p.b, err)
	return float64(vault.Size()) / 1e6
}
