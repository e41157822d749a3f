//go:build extension

package packaged

import (
	"archive/zip"
	"bufio"
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/test/harness"
)

var client = &http.Client{Timeout: harness.Patience, Transport: &http.Transport{DisableKeepAlives: true}}

// program is a running command that announces itself with one line of JSON.
type program struct {
	*exec.Cmd
	logPath string
	stop    func()
}

func start(t *testing.T, command *exec.Cmd, announcement any) *program {
	t.Helper()
	p := &program{Cmd: command, logPath: filepath.Join(t.TempDir(), "log")}
	log := must(os.Create(p.logPath))
	defer log.Close()
	command.Stderr = log
	output := must(command.StdoutPipe())
	check(t, command.Start())
	p.stop = sync.OnceFunc(func() {
		_ = command.Process.Signal(syscall.SIGTERM)
		_ = command.Wait()
	})
	t.Cleanup(func() {
		p.stop()
		if t.Failed() {
			t.Logf("log of %s:\n%s", command.Path, p.log())
		}
	})
	defer time.AfterFunc(harness.Patience, p.stop).Stop()
	line, _ := bufio.NewReader(output).ReadBytes('\n')
	check(t, json.Unmarshal(line, announcement))
	return p
}

func (p *program) log() string { return string(must(os.ReadFile(p.logPath))) }

// host is the test host, called as the plugin calls Datashare.
type host struct {
	*program
	URL     string
	session string
}

func startHost(t *testing.T, extensions string, settings ...string) *host {
	t.Helper()
	h := &host{}
	command := exec.Command(root+"/extension/test-host", append(settings, "extensionsDir="+extensions)...)
	command.Env = append(os.Environ(), "DS_DOCKER_OAUTH_CLIENT_SECRET=host-secret", "JAVA_TOOL_OPTIONS=-Djava.io.tmpdir="+t.TempDir())
	h.program = start(t, command, h)
	return h
}

var settingsInClear = regexp.MustCompile(`(?m)^.* org\.icij\.datashare\.PropertiesProvider - .*$`)

// log leaves out the lines in which Datashare itself prints its settings. h.program.log has them.
func (h *host) log() string { return settingsInClear.ReplaceAllString(h.program.log(), "") }

func (h *host) as(session string) *host { return &host{h.program, h.URL, session} }

type answer struct {
	status int
	header http.Header
	body   string
}

// call takes a route such as "GET /v1/status", and headers as names and values in turn.
func (h *host) call(route, body string, headers ...string) answer {
	method, path, _ := strings.Cut(route, " ")
	if !strings.HasPrefix(path, "/api/") {
		path = "/api/network" + path
	}
	request := must(http.NewRequest(method, h.URL+path, strings.NewReader(body)))
	request.Header.Set("Content-Type", "application/json")
	request.Header.Set("Origin", h.URL)
	request.Header.Set("X-DS-CSRF-TOKEN", "csrf")
	request.Header.Set("Cookie", "_ds_csrf_token=csrf")
	if h.session != "" {
		request.AddCookie(&http.Cookie{Name: "_ds_session_id", Value: h.session})
	}
	for i := 0; i < len(headers); i += 2 {
		request.Header.Set(headers[i], headers[i+1])
	}
	request.Host = request.Header.Get("Host")
	response, err := client.Do(request)
	if err != nil {
		return answer{body: err.Error()}
	}
	defer response.Body.Close()
	return answer{response.StatusCode, response.Header, string(must(io.ReadAll(response.Body)))}
}

func (a answer) want(t *testing.T, status int, parts ...string) answer {
	t.Helper()
	if a.status != status {
		t.Fatalf("got %d, want %d: %.600s", a.status, status, a.body)
	}
	wantAll(t, a.body, parts...)
	return a
}

func (a answer) id() string {
	var created struct{ ID string }
	_ = json.Unmarshal([]byte(a.body), &created)
	return created.ID
}

// await polls until the answer holds a text.
func (h *host) await(t *testing.T, route, text string) (last answer) {
	t.Helper()
	defer func() {
		if t.Failed() {
			t.Log("last answer:", last.body)
		}
	}()
	harness.Eventually(t, text, func() bool {
		last = h.call(route, "")
		return strings.Contains(last.body, text)
	})
	return last
}

func (h *host) awaitRunning(t *testing.T) {
	t.Helper()
	h.await(t, "POST /start", `"running"`)
}

// install puts the released jar in a new extensions folder, with some of its files replaced. Nil removes one.
func install(t *testing.T, replaced map[string][]byte) string {
	t.Helper()
	content := must(os.ReadFile(jar(t)))
	if replaced != nil {
		var edited bytes.Buffer
		writer := zip.NewWriter(&edited)
		for _, file := range must(zip.NewReader(bytes.NewReader(content), int64(len(content)))).File {
			if replacement, found := replaced[filepath.Base(file.Name)]; !found {
				check(t, writer.Copy(file))
			} else if replacement != nil {
				must(must(writer.Create(file.Name)).Write(replacement))
			}
		}
		check(t, writer.Close())
		content = edited.Bytes()
	}
	folder := t.TempDir()
	check(t, os.WriteFile(filepath.Join(folder, filepath.Base(jar(t))), content, 0o700))
	return folder
}

// installScript releases a shell script in place of the sidecar.
func installScript(t *testing.T, script string) string {
	t.Helper()
	script = "#!/bin/sh\ncd \"$(dirname \"$0\")\"\n" + script
	checksums := fmt.Appendf(nil, "version=1.0.0\n%s=%x\n", platform, sha256.Sum256([]byte(script)))
	folder := install(t, map[string][]byte{"sidecar.properties": checksums})
	check(t, os.WriteFile(folder+"/datashare-network-sidecar-1.0.0", []byte(script), 0o700))
	return folder
}

func announce(t *testing.T, folder, url, token string) {
	t.Helper()
	check(t, os.WriteFile(folder+"/sidecar.json", fmt.Appendf(nil, `{"url":%q,"token":%q}`, url, token), 0o600))
}

// attachTo returns the setting that attaches a host to a mock sidecar.
func attachTo(t *testing.T, mock http.HandlerFunc) string {
	t.Helper()
	server := httptest.NewServer(mock)
	t.Cleanup(server.Close)
	folder := t.TempDir()
	announce(t, folder, server.URL, "mock-token")
	return "networkAttachDir=" + folder
}
