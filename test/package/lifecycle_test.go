//go:build extension

package packaged

import (
	"encoding/json"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/datashare-network/datashare-network/test/harness"
)

func runningIn(t *testing.T, dataDir string) (sidecar harness.Journalist) {
	t.Helper()
	check(t, json.Unmarshal(must(os.ReadFile(dataDir+"/sidecar.json")), &sidecar))
	return sidecar
}

func listening(url string) bool {
	connection, err := net.Dial("tcp", strings.TrimPrefix(url, "http://"))
	return err == nil && connection.Close() == nil
}

func TestRunsTheReleasedSidecar(t *testing.T) {
	extensions, home := install(t, nil), t.TempDir()
	dataDir := home + "/data folder"
	settings := []string{
		"networkDataDir=" + dataDir, "networkKeyFile=" + home + "/key", "networkNoTor=true", "networkSourceAddress=" + collection(t, "Nora Quillfeather"),
	}
	h := startHost(t, extensions, settings...)
	h.await(t, "POST /start", "starting")
	h.await(t, "GET /sidecar", "not installed")

	// Stored as Datashare's registry stores it.
	binary, content := filepath.Join(extensions, "datashare-network-sidecar-"+version(t)), must(os.ReadFile(bareBinary(t)))
	check(t, os.WriteFile(binary, append(content, 0), 0o600))
	h.await(t, "POST /start", "starting")
	h.await(t, "GET /sidecar", "its checksum is not")
	h.call("GET /v1/status", "").want(t, 503, "sidecar_failed", "checksum")
	if _, err := os.Stat(dataDir); err == nil {
		t.Fatal("the altered binary ran")
	}

	check(t, os.WriteFile(binary, content, 0o600))
	h.awaitRunning(t)
	first := runningIn(t, dataDir)
	status := h.call("GET /v1/status", "").want(t, 200, `"version":"`+version(t)+`"`)
	h.call("POST /v1/suggestions", `{"prefix":"nora"}`).want(t, 200, "Nora Quillfeather")
	h.call("PUT /v1/settings", `{"paused":true,"dailyCap":7,"expireAfterSeconds":0}`).want(t, 200)

	child := must(strconv.Atoi(run(t, exec.Command("pgrep", "-P", strconv.Itoa(h.Process.Pid)))))
	check(t, syscall.Kill(child, syscall.SIGKILL))
	h.await(t, "GET /v1/settings", `"dailyCap":7`)
	second := runningIn(t, dataDir)
	if second.Token == first.Token {
		t.Error("the sidecar was not restarted")
	}

	h.stop()
	if listening(second.URL) {
		t.Error("the sidecar outlived the JVM")
	}
	wantNone(t, h.log()+status.body, first.Token, second.Token, "Quillfeather")

	// Stored under the name that it was downloaded by.
	check(t, os.Rename(binary, filepath.Join(extensions, filepath.Base(bareBinary(t)))))
	h = startHost(t, extensions, settings...)
	h.awaitRunning(t)
	third := runningIn(t, dataDir)
	check(t, h.Process.Kill())
	harness.Eventually(t, "the sidecar to follow a killed JVM", func() bool {
		_, err := os.Stat(dataDir + "/sidecar.json")
		return os.IsNotExist(err) && !listening(third.URL)
	})
}

func TestFollowsAServiceAcrossRestarts(t *testing.T) {
	home := t.TempDir()
	h := startHost(t, install(t, nil), "networkAttachDir="+home+"/data")
	var service *program
	for range 2 {
		if service != nil {
			service.stop()
		}
		h.await(t, "GET /sidecar", "No sidecar is running")
		service = start(t, exec.Command(bareBinary(t), "sidecar", "--json", "--no-tor", "--data-dir", home+"/data", "--key-file", home+"/key"), new(any))
		h.await(t, "GET /v1/status", `"membership"`)
	}
	h.stop()
	if !listening(runningIn(t, home+"/data").URL) {
		t.Error("the service stopped with Datashare")
	}
}

func TestReportsASidecarThatNeverStarts(t *testing.T) {
	extensions := installScript(t, `echo "$@" >arguments; env >environment; exec sh ./behaviour`)
	behave := func(script string) { check(t, os.WriteFile(extensions+"/behaviour", []byte(script), 0o600)) }
	behave(`echo "waiting for the keyring" >&2; cat`)
	h := startHost(t, extensions, "networkStartSeconds=3", "elasticsearchAddress=http://elastic:hunter2@127.0.0.1:9200/prefix")
	h.call("GET /v1/status", "").want(t, 503, "sidecar_starting")
	h.await(t, "GET /sidecar", "not ready after 3 seconds").want(t, 200, `"failed"`, "waiting for the keyring")

	environment := string(must(os.ReadFile(extensions + "/environment")))
	wantAll(t, environment, "DATASHARE_NETWORK_SOURCE=http://elastic:hunter2@127.0.0.1:9200\n")
	wantNone(t, environment, "host-secret")
	wantNone(t, string(must(os.ReadFile(extensions+"/arguments"))), "hunter2", "9200")

	// More noise than a pipe holds comes first.
	behave(`yes noise | head -n 30000 >&2; echo "cannot read $DATASHARE_NETWORK_SOURCE" >&2; exit 3`)
	h.call("POST /start", "").want(t, 200)
	failure := h.await(t, "GET /sidecar", "status 3").want(t, 200, `"failed"`, "cannot read http://***@127.0.0.1:9200")

	behave(`echo 'Usage: something else'; cat`)
	h.call("POST /start", "").want(t, 200)
	h.await(t, "GET /sidecar", "did not announce")
	h.call("GET /api/users/me", "").want(t, 200)
	wantNone(t, h.log()+failure.body, "hunter2")
}

// A missing or damaged class fails just as one of Datashare's would after an upgrade.
func TestABrokenExtensionLeavesDatashareUp(t *testing.T) {
	h := startHost(t, install(t, map[string][]byte{"Gate.class": nil, "ProjectRights.class": []byte("damaged")}))
	for range 12 {
		h.call("GET /v1/status", "").want(t, 500, "extension_incompatible")
	}
	h.call("GET /api/users/me", "").want(t, 200)
}
