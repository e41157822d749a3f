package tor

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"net"
	"strings"
	"time"
)

const (
	commandTimeout = time.Minute
	maxReplyLine   = 16 << 10
	maxReplyLines  = 64
)

var (
	errControlLost = errors.New("tor stopped answering")
	errRefused     = errors.New("tor refused a command")
)

// reply is one answer or event (control-spec, section 2.3). We ask for nothing that comes with a data block.
type reply struct {
	code  string
	lines []string
}

func (r reply) isEvent() bool { return r.code == "650" }

// value returns the rest of the line that starts with key and "=".
func (r reply) value(key string) string {
	for _, line := range r.lines {
		if value, found := strings.CutPrefix(line, key+"="); found {
			return value
		}
	}
	return ""
}

func readReply(in *bufio.Reader) (r reply, err error) {
	for len(r.lines) < maxReplyLines {
		raw, err := in.ReadSlice('\n')
		if err != nil {
			return r, err
		}
		line, ended := strings.CutSuffix(string(raw), "\r\n")
		if !ended || len(line) < 4 || line[3] != ' ' && line[3] != '-' || r.code != "" && line[:3] != r.code {
			break
		}
		r.code, r.lines = line[:3], append(r.lines, line[4:])
		if line[3] == ' ' {
			return r, nil
		}
	}
	return r, errors.New("malformed control reply")
}

// control is a connection to tor's control port, used by one goroutine.
type control struct {
	conn    net.Conn
	replies chan reply // closed when the connection ends
	onEvent func(string)
}

func newControl(conn net.Conn, onEvent func(string)) *control {
	c := &control{conn, make(chan reply), onEvent}
	go func() {
		defer close(c.replies)
		for in := bufio.NewReaderSize(conn, maxReplyLine); ; {
			r, err := readReply(in)
			if err != nil {
				return
			}
			c.replies <- r
		}
	}()
	return c
}

func (c *control) close() {
	_ = c.conn.Close()
	for range c.replies {
	}
}

// command sends one line and awaits its answer. Arguments hold keys, so errors name only the verb.
func (c *control) command(ctx context.Context, line string) (reply, error) {
	ctx, cancel := context.WithTimeout(ctx, commandTimeout)
	defer cancel()
	_ = c.conn.SetWriteDeadline(time.Now().Add(commandTimeout))
	if _, err := io.WriteString(c.conn, line+"\r\n"); err != nil {
		return reply{}, errControlLost
	}
	for {
		select {
		case r, open := <-c.replies:
			switch {
			case !open:
				return r, errControlLost
			case r.isEvent():
				c.onEvent(r.lines[0])
			case r.code == "250":
				return r, nil
			default:
				verb, _, _ := strings.Cut(line, " ")
				return r, fmt.Errorf("%w (%s, code %q)", errRefused, verb, r.code)
			}
		case <-ctx.Done():
			return reply{}, errControlLost
		}
	}
}

// listen handles events for a while, and then checks that tor still answers.
func (c *control) listen(ctx context.Context, period time.Duration) error {
	for end := time.After(period); ; {
		select {
		case r, open := <-c.replies:
			if !open || !r.isEvent() {
				return errControlLost
			}
			c.onEvent(r.lines[0])
		case <-end:
			_, err := c.command(ctx, "GETINFO version")
			return err
		case <-ctx.Done():
			return ctx.Err()
		}
	}
}
