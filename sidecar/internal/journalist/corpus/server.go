package corpus

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"errors"
	"io"
	"net"
	"net/http"
	"net/url"
	"os"
	"regexp"
	"sync"
	"time"

	"github.com/elastic/elastic-transport-go/v8/elastictransport"
	"github.com/elastic/go-elasticsearch/v8/esapi"
)

const (
	// MaxAnswerBytes bounds one answer from the search server.
	MaxAnswerBytes = 64 << 20
	requestTimeout = 2 * time.Minute
	connectTimeout = 10 * time.Second
)

// server is the connection to a search server. It uses go-elasticsearch's requests
// and transport without its Client, whose product check refuses OpenSearch and
// Elasticsearch before 7.14.
type server struct {
	address *url.URL
	options Options

	mu        sync.Mutex
	transport esapi.Transport
}

// connect builds the transport on first use, and tries again after a failure.
func (s *server) connect() (esapi.Transport, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.transport != nil {
		return s.transport, nil
	}
	roundTripper := s.options.Transport
	if roundTripper == nil {
		direct, err := directTransport(s.options.CAFile)
		if err != nil {
			return nil, err
		}
		roundTripper = direct
	}
	header := http.Header{}
	if s.options.Username != "" {
		(&http.Request{Header: header}).SetBasicAuth(s.options.Username, s.options.Password)
	}
	transport, err := elastictransport.NewClient(
		elastictransport.WithURLs(s.address),
		elastictransport.WithHeader(header),
		elastictransport.WithTransport(roundTripper),
		// Repeating a scroll request would skip the page whose answer was lost.
		elastictransport.WithDisableRetry(),
	)
	if err != nil {
		return nil, failure(ErrMalformed, "cannot set up the connection to the search server: %v", err)
	}
	s.transport = transport
	return transport, nil
}

// directTransport has no Proxy: one from the environment would see every name.
func directTransport(caFile string) (*http.Transport, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if caFile != "" {
		certificates, err := os.ReadFile(caFile)
		if err != nil {
			return nil, failure(ErrUnavailable, "cannot read the search server's CA file: %v", err)
		}
		config.RootCAs = x509.NewCertPool()
		if !config.RootCAs.AppendCertsFromPEM(certificates) {
			return nil, failure(ErrMalformed, "the search server's CA file holds no certificate: give one in PEM form")
		}
	}
	return &http.Transport{
		DialContext:         (&net.Dialer{Timeout: connectTimeout}).DialContext,
		TLSClientConfig:     config,
		TLSHandshakeTimeout: connectTimeout,
		IdleConnTimeout:     30 * time.Second,
	}, nil
}

// call sends a request and decodes its answer. Redirects are not followed.
func (s *server) call(ctx context.Context, request esapi.Request, answer any) error {
	transport, err := s.connect()
	if err != nil {
		return err
	}
	response, err := request.Do(ctx, patient{transport})
	if err != nil {
		return cmp.Or(ctx.Err(), s.unreachable(err))
	}
	defer response.Body.Close()
	body, err := io.ReadAll(io.LimitReader(response.Body, MaxAnswerBytes+1))
	switch {
	case err != nil:
		return cmp.Or(ctx.Err(), s.unreachable(err))
	case len(body) > MaxAnswerBytes:
		return failure(ErrUnavailable, "the search server sent an answer of more than %d MiB: check that the address is that of Datashare's index", MaxAnswerBytes>>20)
	case response.StatusCode != http.StatusOK:
		return refusal(response.StatusCode, body)
	case json.Unmarshal(body, answer) != nil:
		return errNotASearchServer
	}
	return nil
}

var (
	errNotASearchServer = failure(ErrUnavailable,
		"the answer is not that of Elasticsearch or OpenSearch: give the address of Datashare's search server (usually port 9200), not of Datashare itself")
	errNoSuchIndex = failure(ErrNotFound, "the search server has no such index: check the project's name")
	errClosed      = failure(ErrUnavailable, "a project's index is closed: open it, or choose the other projects by name")
)

func (s *server) unreachable(err error) error {
	advice := "check that it is running, and its address"
	if _, ok := errors.AsType[*tls.CertificateVerificationError](err); ok {
		advice = "give the certificate of its authority as the CA file, and use a host name that its own certificate lists"
	} else if _, ok := errors.AsType[tls.RecordHeaderError](err); ok {
		advice = "it does not speak TLS, so try http://"
	}
	// An injected transport may wrap its error with the request's URL.
	if wrapped, ok := errors.AsType[*url.Error](err); ok {
		err = wrapped.Err
	}
	return failure(ErrUnavailable, "cannot reach the search server at %s (%v): %s", s.address.Host, err, advice)
}

// harmless matches the words of a server's that may be repeated in logs and terminals.
var harmless = regexp.MustCompile(`^[\w.-]{1,64}$`)

// refusal keeps only the type of a server's error, for its reason may quote the query.
func refusal(status int, body []byte) error {
	var answer struct{ Error struct{ Type string } }
	if json.Unmarshal(body, &answer) != nil || !harmless.MatchString(answer.Error.Type) {
		answer.Error.Type = "no cause given"
	}
	switch cause := answer.Error.Type; {
	case cause == "index_not_found_exception":
		return errNoSuchIndex
	case cause == "index_closed_exception":
		return errClosed
	case status == http.StatusUnauthorized:
		return failure(ErrUnavailable, "the search server wants a valid user name and password (HTTP 401): use those of Datashare's elasticsearchAddress")
	case status == http.StatusForbidden:
		return failure(ErrUnavailable, "the search server denied access (HTTP 403): the user needs the read and view_index_metadata privileges")
	case status == http.StatusTooManyRequests:
		return failure(ErrUnavailable,
			"the search server stayed too busy to answer (HTTP 429, %s): try again when Datashare has finished indexing", cause)
	case status >= 300 && status < 400:
		return failure(ErrUnavailable, "the search server redirects (HTTP %d), which is not followed: give its final address", status)
	default:
		return failure(ErrUnavailable, "the search server failed (HTTP %d, %s): check its address and its log, then try again", status, cause)
	}
}
