package server

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"net"
	"net/http"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// pipeListener has no sockets, so a server on it keeps a test's virtual time.
type pipeListener struct {
	net.Listener
	waiting chan net.Conn
	close   func()
}

func (l pipeListener) Accept() (net.Conn, error) {
	if connection, open := <-l.waiting; open {
		return connection, nil
	}
	return nil, net.ErrClosed
}

func (l pipeListener) Close() error {
	l.close()
	return nil
}

func servePipes(t *testing.T) (dial func() net.Conn, waiting func() int) {
	queue, stopped := make(chan net.Conn, MaxConnections+1), make(chan error)
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		stopped <- Serve(ctx, pipeListener{waiting: queue, close: sync.OnceFunc(func() { close(queue) })}, echoing(func([]byte) {}))
	}()
	t.Cleanup(func() {
		stop()
		require.NoError(t, <-stopped)
	})
	dial = func() net.Conn {
		client, served := net.Pipe()
		t.Cleanup(func() { _ = client.Close() })
		queue <- served
		return client
	}
	return dial, func() int {
		synctest.Wait()
		return len(queue)
	}
}

func TestConnectionsAreBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dial, waiting := servePipes(t)
		first := dial()
		for range MaxConnections {
			dial()
		}
		require.Equal(t, 1, waiting())
		require.NoError(t, first.Close())
		require.Zero(t, waiting())
	})
}

func TestATransferGetsTimeForItsSize(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dial, _ := servePipes(t)
		start := time.Now()
		_, err := dial().Read(make([]byte, 1))
		require.ErrorIs(t, err, io.EOF)
		require.Equal(t, patience, time.Since(start))

		stalled, start := dial(), time.Now()
		_, err = fmt.Fprintf(stalled, "POST / HTTP/1.1\r\nHost: x\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n", wire.ContentType, 10*slowestSpeed)
		require.NoError(t, err)
		response, err := http.ReadResponse(bufio.NewReader(stalled), nil)
		require.NoError(t, err)
		require.NoError(t, response.Body.Close())
		require.Equal(t, http.StatusRequestTimeout, response.StatusCode)
		require.Equal(t, patience+10*time.Second, time.Since(start))
	})
}
