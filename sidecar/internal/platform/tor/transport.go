package tor

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

// MaxResponseHeaderSize bounds what a hostile server can make us hold before the body.
const MaxResponseHeaderSize = 16 << 10

// With each of these, no part of the request has been sent.
var (
	ErrUnavailable = errors.New("Tor is not available")
	ErrUnreachable = errors.New("the server cannot be reached through Tor")
	ErrUnsafeURL   = errors.New("this address cannot be used through Tor")
	ErrNeedsTor    = errors.New("this address is not on this computer, so it is only reached through Tor: install tor, or give the SOCKS address of one that is running")
)

type dialFunc func(ctx context.Context, address string) (net.Conn, error)

// dialTCP is the package's only way out. Tests replace it to see where it would lead.
var dialTCP dialFunc = func(ctx context.Context, address string) (net.Conn, error) {
	return new(net.Dialer).DialContext(ctx, "tcp", address)
}

// LoopbackOnly is the transport for when there is no Tor. It reaches loopback addresses and localhost only.
func LoopbackOnly() http.RoundTripper { return loopbackTransport{} }

type loopbackTransport struct{}

func (loopbackTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	return sendAlone(request, dialLoopback)
}

type torTransport struct{ client *Client }

func (t torTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	return sendAlone(request, func(ctx context.Context, target string) (net.Conn, error) {
		if err := checkTarget(request.URL.Scheme, target); err != nil {
			return nil, err
		}
		socksAddress, err := t.client.socksAddress()
		if err != nil {
			return nil, err
		}
		return dialIsolated(ctx, socksAddress, target)
	})
}

func checkTarget(scheme, target string) error {
	host, _, _ := net.SplitHostPort(target)
	host = strings.TrimSuffix(strings.ToLower(host), ".")
	switch {
	case strings.HasSuffix(host, onionSuffix):
		if !IsOnionHostname(host) {
			return fmt.Errorf("%w: it is not a valid version 3 onion address; check it for typing errors", ErrUnsafeURL)
		}
	case scheme != "https":
		return fmt.Errorf("%w: an exit relay could read and change plain http; use an onion or https address", ErrUnsafeURL)
	}
	return nil
}

// sendAlone gives the request a transport of its own, so that no connection or TLS session can be shared.
func sendAlone(request *http.Request, dial dialFunc) (*http.Response, error) {
	transport := &http.Transport{
		// net/http's own context would let the dial outlive a cancelled request.
		DialContext: func(_ context.Context, _, address string) (net.Conn, error) {
			return dial(request.Context(), address)
		},
		DisableKeepAlives:      true,
		DisableCompression:     true,
		TLSHandshakeTimeout:    time.Minute,
		MaxResponseHeaderBytes: MaxResponseHeaderSize,
	}
	bare := request.Clone(request.Context())
	if bare.Header == nil {
		bare.Header = http.Header{}
	}
	bare.Header.Set("User-Agent", "") // empty means none, where missing means Go's
	return transport.RoundTrip(bare)
}

// loopbackAddresses returns the literal addresses that host:port stands for, or nil unless they are loopback.
// It asks no resolver.
func loopbackAddresses(address string) []string {
	host, port, err := net.SplitHostPort(address)
	if number, portErr := strconv.ParseUint(port, 10, 16); err != nil || portErr != nil || number == 0 {
		return nil
	}
	if strings.EqualFold(host, "localhost") {
		return []string{"127.0.0.1:" + port, "[::1]:" + port}
	}
	if ip, err := netip.ParseAddr(host); err == nil && ip.IsLoopback() && ip.Zone() == "" {
		return []string{net.JoinHostPort(ip.String(), port)}
	}
	return nil
}

func dialLoopback(ctx context.Context, address string) (net.Conn, error) {
	var first error
	for _, literal := range loopbackAddresses(address) {
		conn, err := dialTCP(ctx, literal)
		if err == nil {
			return conn, nil
		}
		first = cmp.Or(first, err)
	}
	return nil, cmp.Or(first, ErrNeedsTor)
}
