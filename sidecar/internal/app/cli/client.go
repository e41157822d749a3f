package cli

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/app/daemon"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	get, post, put, remove = http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete

	pollGap = 250 * time.Millisecond
)

// Client runs commands against the sidecar in a data folder.
type Client struct {
	*Console
	Dir string
}

// call looks the sidecar up each time, so that nothing goes to a port that it has since given up.
func call[Answer any](c *Client, method, path string, body any) (answer Answer, err error) {
	address, err := daemon.Find(c.Dir)
	if err != nil {
		return answer, err
	}
	var sent []byte
	if body != nil {
		if sent, err = json.Marshal(body); err != nil {
			return answer, err
		}
	}
	request, err := http.NewRequestWithContext(c.ctx, method, address.URL+api.Prefix+path, bytes.NewReader(sent))
	if err != nil {
		return answer, err
	}
	request.Header.Set("Authorization", "Bearer "+address.Token)
	request.Header.Set("Content-Type", "application/json")
	// The sidecar would hang up on it, and its reason could be lost.
	if len(sent) > bodyLimit(path) {
		return answer, fmt.Errorf("that is more than the %d KiB that the sidecar takes: give less", bodyLimit(path)>>10)
	}
	response, err := tor.LoopbackOnly().RoundTrip(request)
	if err != nil {
		return answer, fmt.Errorf("the sidecar did not answer (%w): check that it is still running", err)
	}
	defer response.Body.Close()
	if response.StatusCode >= http.StatusBadRequest {
		problem := &wire.Problem{}
		if json.NewDecoder(response.Body).Decode(problem) != nil || problem.Detail == "" {
			return answer, fmt.Errorf("the sidecar refused with HTTP %d: restart it, then try again", response.StatusCode)
		}
		return answer, problem
	}
	if err := json.NewDecoder(response.Body).Decode(&answer); err != nil && !errors.Is(err, io.EOF) {
		return answer, fmt.Errorf("the sidecar's answer cannot be read (%w): restart it, so that it is of this version", err)
	}
	return answer, nil
}

func bodyLimit(path string) int {
	if path == "/preview" || path == "/publication" {
		return api.MaxSelectionBody
	}
	if path == "/lists" || path == "/list-plans" {
		return api.MaxListBody
	}
	return api.MaxBody
}

// watch gets path again and again, until done says so.
func watch[Answer any](c *Client, path string, done func(Answer) bool) (Answer, error) {
	for {
		answer, err := call[Answer](c, get, path, nil)
		if err != nil || done(answer) {
			return answer, err
		}
		select {
		case <-c.ctx.Done():
			return answer, c.ctx.Err()
		case <-time.After(pollGap):
		}
	}
}

// do makes a call that has no answer, and says what it did.
func (c *Client) do(method, path, done string) error {
	if _, err := call[struct{}](c, method, path, nil); err != nil {
		return err
	}
	return c.Done(done)
}

// Done reports a command that has no other result.
func (c *Console) Done(what string) error {
	return c.show(struct{}{}, func() { c.say("%s", what) })
}
