package hub

import (
	"bytes"
	"encoding/json"
	"io"
	"net/http"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// loopback is a member's client for a hub that the test has started.
type loopback struct {
	client *http.Client
	access string
}

func newLoopback(t testing.TB, access wire.AccessKey) loopback {
	transport := &http.Transport{MaxIdleConnsPerHost: loadClients}
	t.Cleanup(transport.CloseIdleConnections)
	return loopback{&http.Client{Transport: transport, Timeout: 30 * time.Second}, access.Authorization()}
}

// post returns a refusal as a *wire.Problem.
func (l loopback) post(address, route string, value any) ([]byte, error) {
	request := must(http.NewRequest(http.MethodPost, "http://"+address+route, bytes.NewReader(wire.Encode(value))))
	request.Header.Set("Content-Type", wire.ContentType)
	request.Header.Set("Authorization", l.access)
	response, err := l.client.Do(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	body, err := io.ReadAll(response.Body)
	if err != nil || response.StatusCode < 300 {
		return body, err
	}
	problem := new(wire.Problem)
	if err := json.Unmarshal(body, problem); err != nil {
		return nil, err
	}
	return nil, problem
}
