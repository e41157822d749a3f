package admin

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"net"
	"net/http"
	"os/exec"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/harness"
)

// operatorShell runs the built binary in a folder of its own, and speaks to the services that it starts.
type operatorShell struct {
	t           *testing.T
	binary, dir string
	transport   http.RoundTripper
}

func newOperatorShell(t *testing.T) operatorShell {
	return operatorShell{t: t, binary: harness.Build(t), dir: t.TempDir(), transport: &http.Transport{DisableKeepAlives: true}}
}

func (s operatorShell) command(line string) *exec.Cmd {
	command := exec.Command(s.binary, strings.Fields(line)...)
	command.Dir = s.dir
	return command
}

func (s operatorShell) run(line string) string {
	s.t.Helper()
	command, complaints := s.command(line), new(bytes.Buffer)
	command.Stderr = complaints
	output, err := command.Output()
	require.NoError(s.t, err, "%s: %s", line, complaints)
	return string(output)
}

func (s operatorShell) refuse(line, complaint string) {
	s.t.Helper()
	output, err := s.command(line).CombinedOutput()
	require.Error(s.t, err, line)
	require.Contains(s.t, string(output), complaint)
}

// serve starts a service, waits until it is ready, and returns its address for metrics.
func (s operatorShell) serve(line string) (ops string) {
	s.t.Helper()
	command := s.command(line + " --ops-listen 127.0.0.1:0")
	log, err := command.StderrPipe()
	require.NoError(s.t, err)
	require.NoError(s.t, command.Start())
	s.t.Cleanup(func() {
		assert.NoError(s.t, command.Process.Signal(syscall.SIGTERM))
		assert.NoError(s.t, command.Wait())
	})
	var started struct{ Ops string }
	for lines := bufio.NewScanner(log); started.Ops == ""; {
		require.True(s.t, lines.Scan())
		require.NoError(s.t, json.Unmarshal(lines.Bytes(), &started), lines.Text())
	}
	go io.Copy(io.Discard, log) //nolint:errcheck // it ends with the process
	harness.Eventually(s.t, "readiness", func() bool { return s.get("http://"+started.Ops+"/readyz") == "ok\n" })
	return "http://" + started.Ops
}

func (s operatorShell) get(address string) string {
	response, err := http.Get(address)
	require.NoError(s.t, err)
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	require.NoError(s.t, err)
	return string(body)
}

// post returns the answer, or the code of the refusal. It tries again while there is none.
func (s operatorShell) post(address string, access wire.AccessKey, body any) (answer []byte, code wire.Code) {
	harness.Eventually(s.t, "an answer", func() bool {
		request, err := http.NewRequest(http.MethodPost, address, bytes.NewReader(wire.Encode(body)))
		require.NoError(s.t, err)
		request.Header.Set("Content-Type", wire.ContentType)
		request.Header.Set("Authorization", access.Authorization())
		response, err := s.transport.RoundTrip(request)
		if err != nil {
			return false
		}
		defer response.Body.Close()
		answer, err = io.ReadAll(response.Body)
		var problem wire.Problem
		_ = json.Unmarshal(answer, &problem)
		code = problem.Code
		return err == nil
	})
	return answer, code
}

func (s operatorShell) freeAddress() string {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(s.t, err)
	defer listener.Close()
	return "http://" + listener.Addr().String()
}

func (s operatorShell) status(dir string) (report networkReport) {
	require.NoError(s.t, json.Unmarshal([]byte(s.run("network status --json --dir "+dir)), &report))
	return report
}
