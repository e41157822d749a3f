package server

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"net/http"
	"sync"
	"testing"
	"testing/synctest"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestAStalledLargeTransferGivesWayToASmallerOne(t *testing.T) {
	const large, small = 15 * FreeBodyMemory, 2 * FreeBodyMemory
	for stalled, test := range map[string]struct {
		unsent int
		memory int64
	}{"request": {1, large}, "answer": {0, 2 * large}} {
		synctest.Test(t, func(t *testing.T) {
			queue := make(chan net.Conn, 1)
			server := &http.Server{Handler: limit(echoing(func([]byte) {}), MaxRequests, test.memory)}
			go func() { _ = server.Serve(pipeListener{waiting: queue, close: sync.OnceFunc(func() { close(queue) })}) }()
			defer server.Close()
			send := func(size, unsent int) net.Conn {
				client, served := net.Pipe()
				t.Cleanup(func() { _ = client.Close() })
				queue <- served
				body := wire.Encode(make([]byte, size))
				go func() {
					_, _ = fmt.Fprintf(client, "POST / HTTP/1.1\r\nHost: x\r\nContent-Type: %s\r\nContent-Length: %d\r\n\r\n%s",
						wire.ContentType, len(body), body[:len(body)-unsent])
				}()
				synctest.Wait()
				return client
			}
			answered := func(client net.Conn) bool {
				response, err := http.ReadResponse(bufio.NewReader(client), nil)
				if err != nil {
					return false
				}
				defer response.Body.Close()
				_, err = io.Copy(io.Discard, response.Body)
				return err == nil && response.StatusCode == http.StatusOK
			}

			hog := send(large, test.unsent)
			require.True(t, answered(send(small, 0)), stalled)
			require.False(t, answered(hog), stalled)
			synctest.Wait()
			require.True(t, answered(send(int(test.memory/2), 0)), "all is given back")
			require.False(t, answered(send(int(test.memory/2)+FreeBodyMemory-100, 0)), "and no more")
		})
	}
}
