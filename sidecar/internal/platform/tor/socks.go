package tor

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"net"
	"time"

	"golang.org/x/net/proxy"
)

// From RFC 1928, section 3.
const (
	socksVersion      = 5
	socksNoAuth       = 0
	socksPasswordAuth = 2
)

// connectTimeout is a little over tor's own SocksTimeout. A caller's deadline must leave room for it.
const connectTimeout = 150 * time.Second

const (
	problemNoSOCKS     = "Nothing answers at the SOCKS address. Start Tor Browser or tor, and check the port."
	problemNoIsolation = "The SOCKS port takes no credentials, so requests would share circuits. Give a SocksPort of tor's, without PreferSOCKSNoAuth."
)

var (
	errNoSOCKS     = Status{Problem: problemNoSOCKS}.unavailable()
	errNoIsolation = Status{Problem: problemNoIsolation}.unavailable()
)

// dialIsolated connects over a circuit of its own: tor keeps streams with different credentials apart.
// The host's name goes to tor unresolved.
func dialIsolated(ctx context.Context, socksAddress, target string) (net.Conn, error) {
	dialer, err := proxy.SOCKS5("tcp", socksAddress, &proxy.Auth{User: rand.Text(), Password: rand.Text()}, socksPort{})
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(ctx, connectTimeout)
	defer cancel()
	conn, err := dialer.(proxy.ContextDialer).DialContext(ctx, "tcp", target)
	if err == nil {
		return conn, nil
	}
	for {
		// The outer layers name the target.
		outer, found := errors.AsType[*net.OpError](err)
		if !found {
			break
		}
		err = outer.Err
	}
	if errors.Is(err, ErrUnavailable) {
		return nil, err
	}
	return nil, fmt.Errorf("%w (%w): it may be down; try again later", ErrUnreachable, err)
}

// socksPort is the only thing that a request through Tor ever dials.
type socksPort struct{}

func (p socksPort) Dial(network, address string) (net.Conn, error) {
	return p.DialContext(context.Background(), network, address)
}

func (socksPort) DialContext(ctx context.Context, _, address string) (net.Conn, error) {
	conn, err := dialLoopback(ctx, address)
	if err != nil {
		return nil, errNoSOCKS
	}
	return &isolatingConn{Conn: conn, expected: []byte{socksVersion, socksPasswordAuth}}, nil
}

// isolatingConn fails unless the server first asks for credentials. The SOCKS library would go on without.
type isolatingConn struct {
	net.Conn
	expected []byte
}

func (c *isolatingConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	for i := 0; i < n && len(c.expected) > 0; i++ {
		if p[i] != c.expected[0] {
			return 0, errNoIsolation
		}
		c.expected = c.expected[1:]
	}
	return n, err
}
