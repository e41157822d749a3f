package tor

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type syncBuffer struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (b *syncBuffer) Write(p []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(p)
}

func (b *syncBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}

func get(ctx context.Context, transport http.RoundTripper, url string) (string, error) {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, url, nil)
	if err != nil {
		return "", err
	}
	response, err := transport.RoundTrip(request)
	if err != nil {
		return "", err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	return string(body), err
}

func serve(t *testing.T, handler http.HandlerFunc) *httptest.Server {
	server := httptest.NewServer(handler)
	t.Cleanup(server.Close)
	return server
}

func listen(t *testing.T, handle func(net.Conn)) net.Listener {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	t.Cleanup(func() { _ = listener.Close() })
	go func() {
		for {
			conn, err := listener.Accept()
			if err != nil {
				return
			}
			go func() {
				defer conn.Close()
				handle(conn)
			}()
		}
	}()
	return listener
}

// trap fails the test on any name look-up, and on any connection to the address that it returns,
// which it also sets as the environment's proxy.
func trap(t *testing.T) string {
	var sprung atomic.Int32
	address := listen(t, func(net.Conn) { sprung.Add(1) }).Addr().String()
	for _, name := range []string{"HTTP_PROXY", "HTTPS_PROXY", "ALL_PROXY"} {
		t.Setenv(name, "http://"+address)
	}
	resolver := net.DefaultResolver
	net.DefaultResolver = &net.Resolver{PreferGo: true, Dial: func(context.Context, string, string) (net.Conn, error) {
		sprung.Add(1)
		return nil, errors.New("no look-ups")
	}}
	t.Cleanup(func() {
		net.DefaultResolver = resolver
		if sprung.Load() > 0 {
			t.Error("there was a direct connection or a name look-up")
		}
	})
	return address
}

func newKeyFile(t *testing.T) (path, hostname string) {
	content, hostname, err := NewOnionKey()
	path = filepath.Join(t.TempDir(), "onion.key")
	must(t, errors.Join(err, os.WriteFile(path, content, 0o600)))
	return path, hostname
}

type socksRequest struct{ credentials, host string }

// fakeSOCKS answers with the given method, reports each request for a name, and hands over the stream.
func fakeSOCKS(t *testing.T, method byte, stream func(net.Conn)) (*Client, net.Listener, chan socksRequest) {
	requests := make(chan socksRequest, 16)
	listener := listen(t, func(conn net.Conn) {
		read := func(n int) []byte {
			b := make([]byte, n)
			_, _ = io.ReadFull(conn, b)
			return b
		}
		field := func() string { return string(read(int(read(1)[0]))) }
		read(4)
		_, _ = conn.Write([]byte{socksVersion, method})
		var request socksRequest
		if method == socksPasswordAuth {
			read(1)
			request.credentials = field() + field()
			_, _ = conn.Write([]byte{1, 0})
		}
		if byName := read(4)[3] == 3; byName {
			request.host = field()
			read(2)
			requests <- request
			stream(conn)
		}
	})
	client, err := Start(Config{SOCKS: listener.Addr().String()}, nil)
	must(t, err)
	t.Cleanup(func() { must(t, client.Close()) })
	return client, listener, requests
}

func forwardTo(server *httptest.Server) func(net.Conn) {
	return func(conn net.Conn) {
		upstream, err := net.Dial("tcp", server.Listener.Addr().String())
		if err != nil {
			return
		}
		defer upstream.Close()
		_, _ = conn.Write([]byte{socksVersion, 0, 0, 1, 0, 0, 0, 0, 0, 0})
		go func() { _, _ = io.Copy(conn, upstream) }()
		_, _ = io.Copy(upstream, conn)
	}
}

func TestRequestsAreBareAndBounded(t *testing.T) {
	trap(t)
	server := serve(t, func(out http.ResponseWriter, r *http.Request) {
		if r.URL.Path == "/large" {
			out.Header().Set("Filler", strings.Repeat("x", MaxResponseHeaderSize))
		}
		_ = r.Header.Write(out)
	})
	client, _, requests := fakeSOCKS(t, socksPasswordAuth, forwardTo(server))
	must(t, client.Wait(t.Context()))
	_, onion := newKeyFile(t)
	for url, transport := range map[string]http.RoundTripper{
		"http://" + onion: client.Transport(),
		server.URL:        LoopbackOnly(),
		strings.Replace(server.URL, "127.0.0.1", "localhost", 1): LoopbackOnly(),
	} {
		if headers, err := get(t.Context(), transport, url); headers != "Connection: close\r\n" {
			t.Errorf("%s was sent %q (%v)", url, headers, err)
		}
		if _, err := get(t.Context(), transport, url+"/large"); err == nil || !strings.Contains(err.Error(), "exceeded") {
			t.Errorf("oversized headers from %s gave %v", url, err)
		}
	}
	if first, second := <-requests, <-requests; first.credentials == second.credentials || first.host != onion {
		t.Errorf("tor was asked for %v and %v", first, second)
	}
}

func TestOnlySafeTargetsGoThroughTor(t *testing.T) {
	trap(t)
	server := httptest.NewUnstartedServer(http.NotFoundHandler())
	server.Config.ErrorLog = log.New(io.Discard, "", 0)
	server.StartTLS()
	defer server.Close()
	client, _, requests := fakeSOCKS(t, socksPasswordAuth, forwardTo(server))
	_, onion := newKeyFile(t)
	for _, url := range []string{"http://hub.invalid", "http://" + onion + ".invalid", "http://" + onion[1:], "https://short.onion"} {
		if _, err := get(t.Context(), client.Transport(), url); !errors.Is(err, ErrUnsafeURL) || len(requests) > 0 {
			t.Errorf("%s gave %v", url, err)
		}
	}
	_, err := get(t.Context(), client.Transport(), "https://hub.invalid")
	if _, checked := errors.AsType[*tls.CertificateVerificationError](err); !checked || (<-requests).host != "hub.invalid" {
		t.Errorf("https should reach the server by name, and refuse its certificate: %v", err)
	}
}

func TestSOCKSFaultsSendNothing(t *testing.T) {
	direct := trap(t)
	_, onion := newKeyFile(t)
	expect := func(client *Client, url string, want error) {
		t.Helper()
		if _, err := get(t.Context(), client.Transport(), url); !errors.Is(err, want) || strings.Contains(err.Error(), onion) {
			t.Errorf("got %v, want %v", err, want)
		}
	}
	sharing, _, requests := fakeSOCKS(t, socksNoAuth, func(net.Conn) {})
	expect(sharing, "http://"+onion, errNoIsolation)
	if len(requests) > 0 {
		t.Error("a port that cannot isolate was told the target")
	}
	client, _, _ := fakeSOCKS(t, socksPasswordAuth, func(conn net.Conn) { _, _ = conn.Write([]byte{socksVersion, 4, 0, 1}) })
	expect(client, "http://"+onion, ErrUnreachable)
	must(t, client.Close())
	expect(client, "http://"+onion, ErrUnavailable)

	client, listener, _ := fakeSOCKS(t, socksPasswordAuth, func(net.Conn) {})
	must(t, listener.Close())
	expect(client, "http://"+onion, errNoSOCKS)
	expect(client, "https://"+direct, errNoSOCKS)
}

func TestCancellingFreesTheSocket(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	freed := make(chan struct{})
	client, _, _ := fakeSOCKS(t, socksPasswordAuth, func(conn net.Conn) {
		cancel()
		_, _ = io.Copy(io.Discard, conn)
		close(freed)
	})
	if _, err := get(ctx, client.Transport(), "https://hub.invalid"); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
	select {
	case <-freed:
	case <-time.After(connectTimeout / 2):
		t.Error("the connection to tor stays open")
	}
}

func TestLoopbackOnlyDialsNothingElse(t *testing.T) {
	trap(t)
	var dialled []string
	realDial := dialTCP
	dialTCP = func(_ context.Context, address string) (net.Conn, error) {
		dialled = append(dialled, address)
		return nil, io.EOF
	}
	defer func() { dialTCP = realDial }()
	_, onion := newKeyFile(t)
	for _, host := range []string{onion, "hub.invalid", "localhost.invalid", "127.0.0.1.invalid", "192.0.2.1", "[2001:db8::1]", "0.0.0.0", "[::]", "2130706433", "127.0.0.1@hub.invalid"} {
		if _, err := get(t.Context(), LoopbackOnly(), "http://"+host); !errors.Is(err, ErrNeedsTor) {
			t.Errorf("%s gave %v", host, err)
		}
	}
	for _, host := range []string{"127.0.0.2:8", "[::1]:8", "LOCALHOST"} {
		_, _ = get(t.Context(), LoopbackOnly(), "http://"+host)
	}
	if got := strings.Join(dialled, " "); got != "127.0.0.2:8 [::1]:8 127.0.0.1:80 [::1]:80" {
		t.Errorf("dialled %s", got)
	}
}
