package corpus

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/elastic/go-elasticsearch/v8/esapi"
)

const (
	// maxBusyWait is how long one request waits for a busy server. A scroll outlives it.
	maxBusyWait  = 5 * time.Minute
	longestPause = 30 * time.Second
)

// patient gives each attempt requestTimeout, and asks again after HTTP 429. If a scroll lost
// a page to the refusal all the same, its count of records shows it.
type patient struct{ esapi.Transport }

func (p patient) Perform(request *http.Request) (*http.Response, error) {
	var body []byte
	if request.Body != nil {
		// Bodies are in memory, so reading cannot fail.
		body, _ = io.ReadAll(request.Body)
	}
	for waited, pause := time.Duration(0), time.Second/2; ; pause = min(2*pause, longestPause) {
		response, err := p.attempt(request, body)
		if err != nil || response.StatusCode != http.StatusTooManyRequests || waited >= maxBusyWait {
			return response, err
		}
		response.Body.Close()
		asked, _ := strconv.ParseUint(response.Header.Get("Retry-After"), 10, 16)
		wait := min(max(pause, time.Duration(asked)*time.Second), maxBusyWait-waited)
		waited += wait
		select {
		case <-request.Context().Done():
			return nil, request.Context().Err()
		case <-time.After(wait):
		}
	}
}

func (p patient) attempt(request *http.Request, body []byte) (*http.Response, error) {
	ctx, cancel := context.WithTimeout(request.Context(), requestTimeout)
	request = request.Clone(ctx)
	if body != nil {
		request.Body = io.NopCloser(bytes.NewReader(body))
	}
	response, err := p.Transport.Perform(request)
	if err != nil {
		cancel()
		return nil, err
	}
	response.Body = cancelling{response.Body, cancel}
	return response, nil
}

// cancelling ends a request's timeout when its answer has been read.
type cancelling struct {
	io.ReadCloser
	cancel context.CancelFunc
}

func (c cancelling) Close() error {
	defer c.cancel()
	return c.ReadCloser.Close()
}
