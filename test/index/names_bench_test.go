//go:build index

package index

import (
	"cmp"
	"fmt"
	"net"
	"os"
	"regexp"
	"strconv"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/test/harness"
)

func freeAddress(b *testing.B) string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(b, err)
	defer listener.Close()
	return "http://" + listener.Addr().String()
}

// member starts a network, and a sidecar that has joined it, as separate processes.
func member(b *testing.B, source string) (harness.Shell, *harness.Process) {
	shell := harness.Shell{Dir: b.TempDir(), Env: []string{"DATASHARE_NETWORK_DATA_DIR=member"}}
	shell.Run(b, "network create --dir net --name Fictional --epochs 2 --traffic 0 --scheme abe --period 1s --slot-gap 1h "+
		"--boundary 4s --window 1h --retention 2h --hub "+freeAddress(b)+" --issuer "+freeAddress(b))
	shell.Start(b, "hub serve --dir net/hub")
	shell.Start(b, "issuer serve --dir net/issuer")
	sidecar := shell.Start(b, "sidecar --json --no-tor --key-file member.key --source "+source)
	sidecar.Announced(b, "url")
	invitation := shell.Run(b, "issuer invite --dir net/issuer member")
	require.NoError(b, os.WriteFile(shell.Dir+"/invitation", []byte(invitation), 0o600))
	shell.Run(b, "join --file invitation --wait")
	return shell, sidecar
}

// procNumber reads a number that Linux keeps about a process.
func procNumber(b *testing.B, p *harness.Process, file, pattern string) float64 {
	content, err := os.ReadFile(fmt.Sprintf("/proc/%d/%s", p.PID, file))
	require.NoError(b, err)
	number, err := strconv.ParseFloat(string(regexp.MustCompile(pattern).FindSubmatch(content)[1]), 64)
	require.NoError(b, err)
	return number
}

// BenchmarkIndexNamesOnly has a real sidecar share the names of an index of INDEX_ENTITIES entities. It runs once.
func BenchmarkIndexNamesOnly(b *testing.B) {
	entities, err := strconv.Atoi(cmp.Or(os.Getenv("INDEX_ENTITIES"), "30000"))
	require.NoError(b, err)
	project, names := NewProject(b, "leak", 1), map[string]bool{}
	for _, document := range project.Generate(entities/EntitiesPerDocument, entities) {
		for _, name := range document.Names {
			names[name] = true
		}
	}
	shell, sidecar := member(b, project.URL())
	cpuSeconds := func() float64 {
		const ticks = 100
		return (procNumber(b, sidecar, "stat", `\) (?:\S+ ){11}(\d+)`) + procNumber(b, sidecar, "stat", `\) (?:\S+ ){12}(\d+)`)) / ticks
	}
	step := func(name, command string) string {
		started, cpu := time.Now(), cpuSeconds()
		output := shell.Run(b, command)
		b.Logf("%s: %.1f s, %.1f CPU s, peak %.0f MB", name, time.Since(started).Seconds(), cpuSeconds()-cpu,
			procNumber(b, sidecar, "status", `VmHWM:\s+(\d+)`)/1024)
		return output
	}
	require.Contains(b, step("preview", "preview --everything --names-only --json"), fmt.Sprintf(`"names":%d,`, len(names)))
	step("publish", "publish --yes")
	step("check, with nothing changed", "publication --check")
	step("preview with similar keys", "preview --everything --names-only --similar")
	step("publish with similar keys", "publish --yes")
	b.Logf("%d names\n%s", len(names), shell.Run(b, "publication"))
}
