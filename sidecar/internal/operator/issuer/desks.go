package issuer

import (
	"context"
	"maps"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxQueue is how many of one member's requests may be served or waiting at once.
const MaxQueue = 32

// desks serve each member's requests one at a time, so that repeating a request, which is free,
// cannot take the machine from the others. A session's secrets are touched only at its member's desk.
type desks struct {
	mu       sync.Mutex
	byMember map[string]*desk
	open     map[string]*session
}

type desk struct {
	taken chan struct{}
	queue int
}

func (d *desks) enter(ctx context.Context, member string) (leave func(), err error) {
	d.mu.Lock()
	own := d.byMember[member]
	if own == nil {
		own = &desk{taken: make(chan struct{}, 1)}
		d.byMember[member] = own
	}
	own.queue++
	crowded := own.queue > MaxQueue
	d.mu.Unlock()

	leaveQueue := func() {
		d.mu.Lock()
		defer d.mu.Unlock()
		if own.queue--; own.queue == 0 {
			delete(d.byMember, member)
		}
	}
	if crowded {
		leaveQueue()
		return nil, server.ErrBusy
	}
	select {
	case own.taken <- struct{}{}:
		return func() { <-own.taken; leaveQueue() }, nil
	case <-ctx.Done():
		leaveQueue()
		return nil, ctx.Err()
	}
}

func (d *desks) openSession(member string, s *session, now wire.Time) error {
	d.expire(now)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.open[member] == nil && len(d.open) >= MaxSessions {
		return server.ErrBusy
	}
	d.open[member] = s
	return nil
}

// session returns the member's open session, or nil.
func (d *desks) session(member string, now wire.Time) *session {
	d.mu.Lock()
	defer d.mu.Unlock()
	if s := d.open[member]; s != nil && now < s.ends {
		return s
	}
	return nil
}

func (d *desks) closeSession(member string, name wire.Session) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if s := d.open[member]; s != nil && s.name == name {
		delete(d.open, member)
	}
}

func (d *desks) expire(now wire.Time) {
	d.mu.Lock()
	defer d.mu.Unlock()
	maps.DeleteFunc(d.open, func(_ string, s *session) bool { return s.ends <= now })
}
