//go:build tor

package tor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/http"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"
	"time"

	"golang.org/x/net/proxy"

	"github.com/datashare-network/datashare-network/test/tor/tornet"
)

const ownerVariable = "TOR_TEST_OWNER"

// world is a private network with an onion service that echoes each request's path.
type world struct {
	*tornet.Network
	log     *slog.Logger
	service *Service
	url     string
}

func (w *world) config(t *testing.T) Config {
	return Config{Program: w.Program, DataDir: filepath.Join(t.TempDir(), `tor's "data" #é`), ExtraConfig: w.Torrc}
}

func (w *world) client(t *testing.T, config Config) *Client {
	t.Helper()
	client, err := Start(config, w.log)
	must(t, err)
	t.Cleanup(func() { must(t, client.Close()) })
	return client
}

// reach retries, as the product does: a new onion service takes a while to be found.
func (w *world) reach(t *testing.T, transport http.RoundTripper) {
	t.Helper()
	var err error
	defer func() {
		if t.Failed() {
			t.Log("last error:", err)
		}
	}()
	tornet.Eventually(t, "the onion service to answer", func() bool {
		ctx, cancel := context.WithTimeout(t.Context(), 20*time.Second)
		defer cancel()
		var body string
		body, err = get(ctx, transport, w.url+"/hello")
		return body == "/hello"
	})
}

// expectIsolation makes requests one after another and all at once, and counts their circuits.
func (w *world) expectIsolation(t *testing.T, client *Client, watcher *tornet.Watcher) {
	const each = 8
	watcher.PID(t)
	for range each {
		w.reach(t, client.Transport())
	}
	t.Run("at once", func(t *testing.T) {
		var group sync.WaitGroup
		for i := range each {
			group.Go(func() { t.Run(fmt.Sprint(i), func(t *testing.T) { w.reach(t, client.Transport()) }) })
		}
		group.Wait()
	})
	tornet.Eventually(t, "an event for each request", func() bool { return len(watcher.Streams()) >= 2*each })
	if streams := watcher.Streams(); tornet.Circuits(streams) != len(streams) {
		t.Errorf("requests shared a circuit: %v", streams)
	}
}

func TestPrivateNetwork(t *testing.T) {
	if config := os.Getenv(ownerVariable); config != "" {
		paths := filepath.SplitList(config)
		_, err := Start(Config{Program: paths[0], DataDir: paths[1], ExtraConfig: paths[2]}, nil)
		must(t, err)
		_, _ = io.Copy(io.Discard, os.Stdin)
		return
	}
	logs := new(syncBuffer)
	w := &world{Network: tornet.Start(t), log: slog.New(slog.NewTextHandler(logs, &slog.HandlerOptions{Level: slog.LevelDebug}))}
	server := serve(t, func(out http.ResponseWriter, r *http.Request) { _, _ = io.WriteString(out, r.URL.Path) })
	keyFile, hostname := newKeyFile(t)
	serviceConfig := w.config(t)
	serviceWatcher := tornet.Watch(t, serviceConfig.DataDir)
	starting, cancel := context.WithTimeout(t.Context(), tornet.Patience)
	var err error
	w.service, err = Publish(starting, serviceConfig, keyFile, server.Listener.Addr().String(), w.log)
	cancel()
	must(t, err)
	defer w.service.Close()
	w.url = "http://" + hostname
	if modern := serviceWatcher.GetInfo(t, "version") >= "0.4.9"; modern && !w.service.ProofOfWork() {
		t.Error("the service has no proof-of-work defence")
	}

	config, hold := w.config(t), filepath.Join(t.TempDir(), "hold")
	config.Program = script(t, fmt.Sprintf(`[ ! -e '%s' ] && exec '%s' "$@"`, hold, w.Program))
	watcher, client := tornet.Watch(t, config.DataDir), w.client(t, config)
	socksAddress, socksDir := w.SOCKSClient(t)
	bridge := w.Bridge(t)
	tornet.Eventually(t, "the service's descriptor", func() bool { return w.service.Status().State == Ready })

	t.Run("tor derives the same address from the key", func(t *testing.T) {
		descriptor := serviceWatcher.GetInfo(t, "hs/service/desc/id/"+strings.TrimSuffix(hostname, ".onion"))
		if !strings.Contains(descriptor, "hs-descriptor 3") {
			t.Errorf("tor has no descriptor for %s: %s", hostname, descriptor)
		}
	})
	t.Run("no two requests share a circuit", func(t *testing.T) {
		w.expectIsolation(t, client, watcher)
		if status := client.Status(); status.State != Ready || status.Progress != 100 {
			t.Errorf("status: %+v", status)
		}
	})
	t.Run("a given SOCKS port", func(t *testing.T) {
		watcher := tornet.Watch(t, socksDir)
		given := w.client(t, Config{SOCKS: socksAddress})
		w.expectIsolation(t, given, watcher)
		w.expectSharingIsSeen(t, socksAddress, watcher)
		watcher.Kill(t)
		if _, err := get(t.Context(), given.Transport(), w.url); !errors.Is(err, ErrUnavailable) {
			t.Errorf("with its tor gone: %v", err)
		}
		tornet.Eventually(t, "the status to show it", func() bool { return given.Status().State == Down })
	})
	t.Run("bridges", func(t *testing.T) {
		w.expectOnlyBridge(t, bridge, bridge.Plain, nil)
		w.expectOnlyBridge(t, bridge, bridge.Obfs4, []string{bridge.Transport})
	})
	t.Run("killing tor causes errors, then recovery", func(t *testing.T) {
		w.expectRecovery(t, client, watcher, hold)
	})
	t.Run("the service comes back at its address", func(t *testing.T) {
		serviceWatcher.Kill(t)
		serviceWatcher.PID(t)
		tornet.Eventually(t, "the service to be back", func() bool { return w.service.Status().State == Ready })
		w.reach(t, w.client(t, w.config(t)).Transport())
	})
	t.Run("tor dies with its owner", w.expectNoOrphan)
	t.Run("a refused configuration is explained", func(t *testing.T) {
		config := w.config(t)
		config.Bridges = []string{"127.0.0.1:1 not-a-fingerprint"}
		_, err := Publish(t.Context(), config, keyFile, server.Listener.Addr().String(), w.log)
		if err == nil || !strings.Contains(err.Error(), "refused its configuration") {
			t.Errorf("got %v", err)
		}
	})
	t.Run("Close leaves no tor", func(t *testing.T) {
		must(t, errors.Join(client.Close(), w.service.Close()))
		tornet.Eventually(t, "both to exit", func() bool { return !watcher.Attached() && !serviceWatcher.Attached() })
	})
	text := logs.String()
	if leak := regexp.MustCompile(`127\.0\.0\.1|[a-z2-7]{56}|[0-9A-F]{40}|cert=|ED25519`).FindString(text); leak != "" || !strings.Contains(text, "state=down") {
		t.Errorf("the log should tell of the failures, and holds %q:\n%s", leak, text)
	}
}

// expectSharingIsSeen shows that the isolation check can fail: without credentials, tor reuses a circuit.
func (w *world) expectSharingIsSeen(t *testing.T, socksAddress string, watcher *tornet.Watcher) {
	dialer, err := proxy.SOCKS5("tcp", socksAddress, nil, new(net.Dialer))
	must(t, err)
	before := len(watcher.Streams())
	for range 3 {
		w.reach(t, &http.Transport{DialContext: dialer.(proxy.ContextDialer).DialContext, DisableKeepAlives: true})
	}
	tornet.Eventually(t, "their events", func() bool { return len(watcher.Streams()) >= before+3 })
	if streams := watcher.Streams()[before:]; tornet.Circuits(streams) == len(streams) {
		t.Errorf("the watcher sees no sharing among %v", streams)
	}
}

func (w *world) expectOnlyBridge(t *testing.T, bridge tornet.Bridge, line string, transports []string) {
	config := w.config(t)
	config.Bridges, config.Transports = []string{line}, transports
	client := w.client(t, config)
	w.reach(t, client.Transport())
	connections := tornet.Watch(t, config.DataDir).GetInfo(t, "orconn-status")
	if own := strings.Count(connections, "$"+bridge.Fingerprint); own == 0 || own != strings.Count(connections, "$") {
		t.Errorf("tor should be connected to the bridge alone: %s", connections)
	}
	must(t, client.Close())
}

// expectRecovery keeps tor from starting again for as long as the file hold exists.
func (w *world) expectRecovery(t *testing.T, client *Client, watcher *tornet.Watcher, hold string) {
	direct := trap(t)
	must(t, os.WriteFile(hold, nil, 0o600))
	watcher.Kill(t)
	tornet.Eventually(t, "the status to show it", func() bool { return client.Status().State != Ready })
	for _, url := range []string{w.url, "https://" + direct} {
		if _, err := get(t.Context(), client.Transport(), url); !errors.Is(err, ErrUnavailable) {
			t.Errorf("with tor down, %s gave %v", url, err)
		}
	}
	must(t, os.Remove(hold))
	w.reach(t, client.Transport())
}

func (w *world) expectNoOrphan(t *testing.T) {
	config := w.config(t)
	owner := exec.CommandContext(t.Context(), os.Args[0], "-test.run=^TestPrivateNetwork$")
	owner.Env = append(os.Environ(), ownerVariable+"="+strings.Join([]string{config.Program, config.DataDir, config.ExtraConfig}, string(os.PathListSeparator)))
	_, err := owner.StdinPipe()
	must(t, errors.Join(err, owner.Start()))
	watcher := tornet.Watch(t, config.DataDir)
	tornet.Eventually(t, "tor to go online", func() bool { return strings.Contains(watcher.GetInfo(t, "net/listeners/socks"), "127.0.0.1") })
	must(t, owner.Process.Kill())
	// Until it is reaped the owner's process id exists, so only the lost connection can end tor.
	tornet.Eventually(t, "tor to exit", func() bool { return !watcher.Attached() })
	_ = owner.Wait()
}
