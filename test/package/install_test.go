//go:build extension

package packaged

import (
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
)

func settingsFile(t *testing.T, lines ...string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "datashare.conf")
	check(t, os.WriteFile(file, []byte(strings.Join(lines, "\r\n")), 0o600))
	return "settings=" + file
}

func TestTheArchiveInstallsAndIsSetUpAsTheGuideSays(t *testing.T) {
	datashare, home := t.TempDir(), t.TempDir()
	installer := unpack(t, released(t, "*"+platform+".tar.gz")) + "/install.sh"
	wantAll(t, run(t, exec.Command(installer, "--into", datashare)), "is installed", "does not include Tor")
	extensions := datashare + "/extensions"
	t.Setenv("DBUS_SESSION_BUS_ADDRESS", "unix:path="+home+"/no-keyring")

	t.Run("a mangled path starts nothing", func(t *testing.T) {
		h := startHost(t, extensions, "networkNoTor=true", settingsFile(t, "networkDataDir="+home+`/Secure\dsn`))
		h.call("POST /start", "").want(t, 503, "networkDataDir", "forward slashes")
		if made := must(os.ReadDir(home)); len(made) > 0 {
			t.Error("it made", made)
		}
	})

	t.Run("without a keyring, the setting is named", func(t *testing.T) {
		h := startHost(t, extensions, "networkNoTor=true", "networkDataDir="+home+"/data")
		h.await(t, "GET /sidecar", "failed").want(t, 200, "keyring cannot be used", "networkKeyFile")
	})

	t.Run("the index's password stays out of Datashare's log", func(t *testing.T) {
		var credentials atomic.Value
		index := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
			user, password, _ := r.BasicAuth()
			credentials.Store(user + ":" + password)
			w.WriteHeader(http.StatusForbidden)
		}))
		defer index.Close()
		check(t, os.WriteFile(home+"/password", []byte("hunter2\r\n"), 0o600))
		address := strings.Replace(index.URL, "://", "://reader@", 1)
		h := startHost(t, extensions, settingsFile(t, "networkNoTor=true", "networkDataDir="+home+"/data", "networkKeyFile="+home+"/key",
			"networkSourceAddress="+address, "networkSourcePasswordFile="+home+"/password"))
		h.awaitRunning(t)
		h.call("POST /v1/checks", "").want(t, 200, "source_failed")
		if got := credentials.Load(); got != "reader:hunter2" {
			t.Errorf("the index was given %q", got)
		}
		wantAll(t, h.program.log(), address)
		wantNone(t, h.program.log(), "hunter2")
		// Whatever lies among the extensions is listed, so the installer must leave nothing else there.
		listed := h.call("GET /api/extensions", "").want(t, 200, "datashare-extension-network-", "datashare-network-sidecar-")
		wantNone(t, listed.body, "installing")
	})
}
