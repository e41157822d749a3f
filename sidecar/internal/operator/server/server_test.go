package server

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/labstack/echo/v4"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func call(handler http.Handler, method, path string, body []byte) *httptest.ResponseRecorder {
	request, response := httptest.NewRequest(method, path, bytes.NewReader(body)), httptest.NewRecorder()
	request.Header.Set("Content-Type", wire.ContentType)
	handler.ServeHTTP(response, request)
	return response
}

func TestFaultsAreHiddenAndLoggedOnTheMinute(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var log bytes.Buffer
		metrics := prometheus.NewRegistry()
		router := New(NewLog(&log), metrics)
		router.GET("/fail", func(echo.Context) error { return errors.New("canary") })
		router.GET("/panic", func(echo.Context) error { panic("canary") })
		time.Sleep(17 * time.Second)
		for _, try := range [][3]string{{"GET", "/fail", "500"}, {"GET", "/panic", "500"}, {"GET", "/canary", "404"}, {"PUT", "/fail?canary", "405"}} {
			response := call(router, try[0], try[1], nil)
			require.Equal(t, ProblemType, response.Header().Get("Content-Type"))
			require.Contains(t, response.Body.String(), `"status":`+try[2])
			require.NotContains(t, response.Body.String(), "canary")
		}
		time.Sleep(time.Hour)
		synctest.Wait()
		require.Equal(t, 1, strings.Count(log.String(), "\n"))
		require.Regexp(t, `:01:00.*"count":2.*server_test|:01:00.*"count":2.*TestFaults`, log.String())
		scraped := call(Ops(nil, metrics), "GET", "/metrics", nil).Body.String()
		require.Contains(t, scraped, `{outcome="internal",route="/fail"} 1`)
		require.NotContains(t, scraped+log.String(), "canary")
	})
}

// echoing answers with the bytes it is sent, after calling pause.
func echoing(pause func(body []byte)) *echo.Echo {
	router := New(nil, nil)
	router.POST("/", func(c echo.Context) error {
		body, err := Read[[]byte](c, 1<<20)
		if err != nil {
			return err
		}
		pause(body)
		return Write(c, body)
	})
	return router
}

func TestRequestsAndMemoryAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		handler := limit(echoing(func(body []byte) { time.Sleep(time.Duration(body[0]) * time.Second) }), 2, 3*FreeBodyMemory)
		status := func(size int, seconds byte) int {
			return call(handler, "POST", "/", wire.Encode(append([]byte{seconds}, make([]byte, size)...))).Code
		}
		large := 3 * FreeBodyMemory
		require.Equal(t, 503, status(large, 0), "the answer counts too")
		go status(large, 1)
		synctest.Wait()
		require.Equal(t, 503, status(large, 0))
		require.Equal(t, 200, status(100, 0), "small requests need no shared memory")
		go status(100, 1)
		synctest.Wait()
		require.Equal(t, 503, status(100, 0))
		time.Sleep(2 * time.Second)
		require.Equal(t, 200, status(2*FreeBodyMemory-100, 0), "all is given back")
	})
}

func TestShutdownLetsARequestFinish(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	handler := echoing(func([]byte) {
		stop()
		for { // until the listener is closed
			conn, err := net.Dial("tcp", listener.Addr().String())
			if err != nil {
				return
			}
			conn.Close()
			time.Sleep(time.Millisecond)
		}
	})
	stopped := make(chan error)
	go func() { stopped <- Serve(ctx, listener, handler) }()
	exchange := func(request string) string {
		conn, err := net.Dial("tcp", listener.Addr().String())
		require.NoError(t, err)
		defer conn.Close()
		_, err = io.WriteString(conn, "POST / HTTP/1.1\r\nHost: hub\r\nContent-Type: application/cbor\r\n"+request)
		require.NoError(t, err)
		answer, _ := io.ReadAll(conn)
		return string(answer)
	}
	require.Contains(t, exchange("Content-Length: 9999999999\r\n\r\n"), " 413 ", "the body is not waited for")
	require.Contains(t, exchange("Padding: "+strings.Repeat("x", 2*MaxHeaderSize)+"\r\n\r\n"), " 431 ")
	require.Contains(t, exchange("Content-Length: 1\r\n\r\n\x40"), " 200 ")
	require.NoError(t, <-stopped)
}

func TestOpsTellsHealthFromReadiness(t *testing.T) {
	ops := Ops(func(context.Context) error { return errors.New("no store") }, prometheus.NewRegistry())
	require.Equal(t, 200, call(ops, "GET", "/healthz", nil).Code)
	unready := call(ops, "GET", "/readyz", nil)
	require.Equal(t, 503, unready.Code)
	require.Equal(t, "no store\n", unready.Body.String())
}

func TestPasswordComesFromFileOrEnvironmentOnly(t *testing.T) {
	for _, location := range []string{"postgres://hub:canary@127.0.0.1/hub", "postgres://127.0.0.1/hub?password=canary", "postgres://hub:canary@127.0.0.1:x", ":memory:"} {
		_, err := DatabaseFlags{Database: location}.Location("")
		require.Error(t, err)
		require.NotContains(t, err.Error(), "canary")
	}
	t.Setenv(PasswordVariable, "from the environment")
	file := filepath.Join(t.TempDir(), "password")
	require.NoError(t, os.WriteFile(file, []byte("p@ss/word\r\n"), 0o600))
	for file, want := range map[string]string{"": "from the environment", file: "p@ss/word"} {
		location, err := DatabaseFlags{Database: "postgres://hub@127.0.0.1/hub", DatabasePasswordFile: file}.Location("")
		require.NoError(t, err)
		parsed, err := url.Parse(location)
		require.NoError(t, err)
		require.Equal(t, url.UserPassword("hub", want), parsed.User)
	}
}

func TestUnsafeSettingsAreRefused(t *testing.T) {
	dir := t.TempDir()
	key, _, err := tor.NewOnionKey()
	require.NoError(t, err)
	require.NoError(t, os.WriteFile(filepath.Join(dir, netsetup.OnionKeyFile), key, 0o600))
	_, another, err := tor.NewOnionKey()
	require.NoError(t, err)
	run := func(flags Flags, address string) error {
		return flags.Run(t.Context(), Service{Dir: dir, Address: address})
	}
	require.ErrorContains(t, run(Flags{Listen: ":0"}, "http://"+another), "not a loopback")
	require.ErrorContains(t, run(Flags{OpsListen: ":0"}, "http://127.0.0.1:0"), "not a loopback")
	require.ErrorContains(t, run(Flags{}, "http://"+another), "is not the key of")
	require.ErrorContains(t, run(Flags{NoOnion: true}, "http://"+another), "give --listen")
}
