package virtualnet

import (
	"bytes"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// ErrLost is a connection that gave no answer.
var ErrLost = errors.New("the connection was lost")

// Request is one call by a member. A real server would not know From.
type Request struct {
	From *Member
	At   time.Time
	// Issuer is the index of the issuer called, or -1 for the hub.
	Issuer int
	Method string
	Route  string
	Header http.Header
	Body   []byte
}

// Response is a server's answer, or Err if none came. Stream, if set, takes the place of Body.
type Response struct {
	Status int
	Body   []byte
	Stream io.Reader
	Err    error
}

// Forward gets a server's real answer.
type Forward = func(Request) Response

// Entry returns what a request posts, if it posts anything.
func (r Request) Entry() (wire.Entry, bool) {
	if r.Route != wire.RouteEntries {
		return wire.Entry{}, false
	}
	post, err := wire.Decode[wire.Post](r.Body)
	return post.Entry, err == nil
}

type transport struct{ member *Member }

func (t transport) RoundTrip(outgoing *http.Request) (*http.Response, error) {
	w := t.member.world
	request := Request{From: t.member, At: w.now, Issuer: -1, Method: outgoing.Method, Route: outgoing.URL.Path, Header: outgoing.Header}
	for index := range w.Issuers {
		if outgoing.URL.Host == issuerHost(index) {
			request.Issuer = index
		}
	}
	request.Body, _ = io.ReadAll(outgoing.Body) // it is in memory
	var response Response
	if w.Intercept != nil {
		response = w.Intercept(request, w.Serve)
	} else {
		response = w.Serve(request)
	}
	if w.Observe != nil {
		w.Observe(request, response)
	}
	if response.Err != nil {
		return nil, response.Err
	}
	if response.Stream == nil {
		response.Stream = bytes.NewReader(response.Body)
	}
	return &http.Response{StatusCode: response.Status, Body: io.NopCloser(response.Stream)}, nil
}

// Serve hands a request to the real hub or issuer.
func (w *World) Serve(request Request) Response {
	handler := w.Hub.Handler()
	if request.Issuer >= 0 {
		handler = w.Issuers[request.Issuer].Handler()
	} else if w.HubDown {
		return Response{Err: ErrLost}
	}
	incoming, err := http.NewRequestWithContext(w.ctx, request.Method, request.Route, bytes.NewReader(request.Body))
	if err != nil {
		return Response{Err: err}
	}
	incoming.Header = request.Header
	recorder := httptest.NewRecorder()
	handler.ServeHTTP(recorder, incoming)
	return Response{Status: recorder.Code, Body: recorder.Body.Bytes()}
}
