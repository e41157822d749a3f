package tor

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net/http"
	"strings"
	"sync/atomic"
	"time"
)

const (
	probePeriod  = 2 * time.Second
	probeTimeout = 30 * time.Second
)

// Client sends requests through one tor. It has the methods Status, Wait and Close.
type Client struct {
	*monitor
	owned bool
	socks atomic.Pointer[string]
}

// Start returns at once. An owned tor is restarted whenever it ends, and does not outlive this process.
func Start(config Config, log *slog.Logger) (*Client, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	c := &Client{monitor: newMonitor(log), owned: config.Program != ""}
	if c.owned {
		found, err := config.resolve()
		if err != nil {
			return nil, err
		}
		s := &supervisor{monitor: c.monitor, config: found, socksPort: "127.0.0.1:auto IsolateSOCKSAuth", prepare: c.findSOCKSPort}
		if err := s.begin(); err != nil {
			return nil, err
		}
		return c, nil
	}
	if loopbackAddresses(config.SOCKS) == nil {
		return nil, fmt.Errorf("the SOCKS address %q is not a port on this computer: give one like 127.0.0.1:9150", config.SOCKS)
	}
	c.socks.Store(&config.SOCKS)
	c.start(c.watchGivenPort)
	return c, nil
}

// Transport gives each request a circuit of its own. It accepts .onion hosts, and https through exits.
// It never connects to anything but tor. Callers bound the time and the size of a response's body.
func (c *Client) Transport() http.RoundTripper { return torTransport{c} }

func (c *Client) findSOCKSPort(ctx context.Context, control *control) error {
	const key = "net/listeners/socks"
	answer, err := control.command(ctx, "GETINFO "+key)
	if err != nil {
		return err
	}
	address := strings.Trim(answer.value(key), `"`)
	if loopbackAddresses(address) == nil {
		return errors.New("tor opened no SOCKS port on loopback")
	}
	c.socks.Store(&address)
	return nil
}

// socksAddress tries a given port whatever its last probe found, since it may have just come back.
func (c *Client) socksAddress() (string, error) {
	if status := c.Status(); c.owned && status.State != Ready || status.Code == CodeStopped {
		return "", status.unavailable()
	}
	return *c.socks.Load(), nil
}

func (c *Client) watchGivenPort(ctx context.Context) {
	for {
		err := probe(ctx, *c.socks.Load())
		switch {
		case ctx.Err() != nil:
			return
		case err == nil:
			c.set(Status{State: Ready, Progress: 100})
		case errors.Is(err, errNoIsolation):
			c.set(down(CodeNoIsolation, problemNoIsolation))
		default:
			c.set(down(CodeNoSOCKS, problemNoSOCKS))
		}
		select {
		case <-time.After(probePeriod):
		case <-ctx.Done():
		}
	}
}

// probe begins a SOCKS handshake, which is all that can be learnt without a control port.
func probe(ctx context.Context, address string) error {
	ctx, cancel := context.WithTimeout(ctx, probeTimeout)
	defer cancel()
	conn, err := socksPort{}.DialContext(ctx, "tcp", address)
	if err != nil {
		return err
	}
	context.AfterFunc(ctx, func() { _ = conn.Close() })
	if _, err := conn.Write([]byte{socksVersion, 2, socksNoAuth, socksPasswordAuth}); err != nil {
		return err
	}
	_, err = io.ReadFull(conn, make([]byte, 2))
	return err
}
