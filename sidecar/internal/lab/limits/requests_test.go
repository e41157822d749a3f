//go:build linux

package limits_test

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/http"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/harness"
)

// target is a running process and the way in to it.
type target struct {
	*harness.Process
	host, contentType, authorization string
}

// exchange writes a request's head, lets send write the rest, and returns the status and the bytes that were taken.
// The status is 0 if there was no answer.
func (s target) exchange(route, framing string, send func(io.Writer) int) (status, taken int) {
	connection, err := net.Dial("tcp", s.host)
	if err != nil {
		return 0, 0
	}
	_ = connection.SetDeadline(time.Now().Add(harness.Patience))
	sent := make(chan int)
	go func() {
		_, _ = fmt.Fprintf(connection, "%s HTTP/1.1\r\nHost: %s\r\nContent-Type: %s\r\nAuthorization: %s\r\n%s",
			route, s.host, s.contentType, s.authorization, framing)
		sent <- send(connection)
	}()
	if response, err := http.ReadResponse(bufio.NewReader(connection), nil); err == nil { //nolint:bodyclose // the connection is closed
		status = response.StatusCode
	}
	_ = connection.Close()
	return status, <-sent
}

func forEver(piece []byte) func(io.Writer) int {
	return func(connection io.Writer) (taken int) {
		for {
			n, err := connection.Write(piece)
			if taken += n; err != nil {
				return taken
			}
		}
	}
}

var chunk = []byte("10000\r\n" + strings.Repeat(" ", 0x10000) + "\r\n")

func (s target) endlessBody(route string) (status, taken int) {
	return s.exchange(route, "Transfer-Encoding: chunked\r\n\r\n", forEver(chunk))
}

func (s target) endlessHeader(route string) (status, taken int) {
	return s.exchange(route, "Padding: ", forEver(bytes.Repeat([]byte("x"), 4096)))
}

// announce sends no body, so only a server that does not wait for one can answer.
func (s target) announce(route string, size int) (status int) {
	status, _ = s.exchange(route, fmt.Sprintf("Content-Length: %d\r\n\r\n", size), func(io.Writer) int { return 0 })
	return status
}

func (s target) send(route string, body []byte) (status int) {
	status, _ = s.exchange(route, fmt.Sprintf("Content-Length: %d\r\n\r\n", len(body)), func(connection io.Writer) int {
		n, _ := connection.Write(body)
		return n
	})
	return status
}

// expectPeakUnder reads the kernel's high-water mark of resident memory, which no sampling can miss.
func (s target) expectPeakUnder(t *testing.T, limit int) {
	t.Helper()
	require.True(t, s.Running())
	status, err := os.ReadFile(fmt.Sprintf("/proc/%d/status", s.PID))
	require.NoError(t, err)
	_, line, _ := strings.Cut(string(status), "VmHWM:")
	var peakKiB int
	_, err = fmt.Sscan(line, &peakKiB)
	require.NoError(t, err)
	t.Logf("peak resident memory: %d MiB", peakKiB>>10)
	require.Less(t, peakKiB>>10, limit>>20, "peak resident memory, in MiB")
}

const cborBytes, cborArray, cborMap = 2 << 5, 4 << 5, 5 << 5

func cborHead(kind byte, length int) []byte {
	return binary.BigEndian.AppendUint32([]byte{kind | 26}, uint32(length))
}

// greedyCBOR are bodies of at most limit bytes that ask a decoder for far more.
func greedyCBOR(limit int) map[string][]byte {
	// The decoder's longest array is the one that costs most.
	count := min(limit-100, 2*wire.MaxRetainedBlocks)
	empties := slices.Concat(cborHead(cborArray, count), bytes.Repeat([]byte{cborBytes}, count))
	tokens := wire.Encode(wire.TokensRequest{})
	return map[string][]byte{
		"an array of two billion":      cborHead(cborArray, 1<<31-1),
		"a map of two billion":         cborHead(cborMap, 1<<31-1),
		"a string of two gigabytes":    cborHead(cborBytes, 1<<31-1),
		"nested arrays":                bytes.Repeat([]byte{cborArray | 1}, limit),
		"nested long arrays":           bytes.Repeat(cborHead(cborArray, count), limit/5),
		"an array without end":         append([]byte{cborArray | 31}, make([]byte, limit-1)...),
		"the most one-byte items":      slices.Concat(cborHead(cborArray, limit-5), make([]byte, limit-5)),
		"empty strings":                empties,
		"empty strings to sign":        slices.Concat(tokens[:len(tokens)-1], empties),
		"empty endorsements of a post": slices.Concat([]byte{cborArray | 2, cborArray | 3, 1, cborBytes, cborArray | 4, 1, cborBytes}, empties, []byte{cborBytes, cborBytes}),
	}
}

// greedyJSON are bodies of at most limit bytes that take far more once decoded.
func greedyJSON(limit int) map[string][]byte {
	fill := func(start, item, end string) []byte {
		return []byte(start + strings.Repeat(item, (limit-len(start)-len(end))/len(item)) + end)
	}
	fields := []byte(`{"":0`)
	for i := 0; len(fields) < limit-20; i++ {
		fields = fmt.Appendf(fields, `,"%x":0`, i)
	}
	return map[string][]byte{
		"nested lists":             fill(`{"names":`, `[`, ``),
		"empty lists":              fill(`{"names":[`, `[],`, `[]]}`),
		"empty projects":           fill(`{"projects":[`, `"",`, `""]}`),
		"a selection of empty ids": fill(`{"selection":{"documentIds":[`, `"",`, `""]}}`),
		"different fields":         append(fields, '}'),
		"one long number":          fill(`{"dailyCap":`, `9`, `}`),
	}
}
