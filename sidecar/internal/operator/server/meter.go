package server

import (
	"io"
	"net/http"
	"sync"
	"time"
)

// yieldsTo is how many times larger a transfer must be to be cut off for another.
const yieldsTo = 2

// memory is shared by the bodies in transit. When it runs out the largest transfer gives way to a much
// smaller one, or a few dozen clients that never read their answers would turn everyone away.
type memory struct {
	mutex sync.Mutex
	free  int64
	// moving are the transfers that wait on their clients, and so end as soon as they are cut off.
	moving map[*meter]bool
}

// meter gives one request's bodies their memory and their time. A nil meter sets no limits.
type meter struct {
	memory     *memory
	connection *http.ResponseController
	// declared is the size that the request's body may reach.
	declared int64
	// The memory's mutex guards these.
	used   int64
	cutOff bool
	// read says that only the answer is left to move.
	read bool
}

type meterKey struct{}

func meterOf(r *http.Request) *meter {
	m, _ := r.Context().Value(meterKey{}).(*meter)
	return m
}

func charged(used int64) int64 { return max(0, used-FreeBodyMemory) }

func (m *meter) take(size int64) bool {
	shared := m.memory
	shared.mutex.Lock()
	defer shared.mutex.Unlock()
	needed := charged(m.used + size)
	more := needed - charged(m.used)
	// By its final size, or large uploads would keep cutting each other off while they are still small.
	final := max(needed, charged(m.declared))
	if m.cutOff || (more > shared.free && !shared.cutOffAbove(yieldsTo*final)) {
		return false
	}
	shared.free -= more
	m.used += size
	if needed > 0 {
		shared.moving[m] = true
	}
	return true
}

// cutOffAbove ends the largest transfer, if it is larger than that.
func (s *memory) cutOffAbove(size int64) bool {
	var largest *meter
	for m := range s.moving {
		if charged(m.used) > size {
			largest, size = m, charged(m.used)
		}
	}
	if largest == nil {
		return false
	}
	past := time.Unix(1, 0)
	if largest.read {
		_ = largest.connection.SetWriteDeadline(past)
	} else {
		// Its client can still be told that the server is busy.
		_ = largest.connection.SetReadDeadline(past)
	}
	s.takeBack(largest)
	return true
}

func (s *memory) takeBack(m *meter) {
	s.free += charged(m.used)
	m.used, m.cutOff = 0, true
	delete(s.moving, m)
}

func (m *meter) release() {
	m.memory.mutex.Lock()
	defer m.memory.mutex.Unlock()
	m.memory.takeBack(m)
}

// doneReading keeps the body's memory for as long as the request is worked on.
func (m *meter) doneReading() (whole bool) {
	if m == nil {
		return true
	}
	m.memory.mutex.Lock()
	defer m.memory.mutex.Unlock()
	m.read = true
	delete(m.memory.moving, m)
	return !m.cutOff
}

func deadline(size int64) time.Time {
	return time.Now().Add(patience + time.Duration(size/slowestSpeed)*time.Second)
}

// reading charges bytes as they arrive, since a declared length costs a client nothing.
func (m *meter) reading(body io.Reader, declared, limit int64) io.Reader {
	if m == nil {
		return body
	}
	if declared < 0 {
		declared = limit
	}
	m.declared = declared
	if declared > FreeBodyMemory {
		_ = m.connection.SetReadDeadline(deadline(declared))
		_ = m.connection.SetWriteDeadline(deadline(declared).Add(patience))
	}
	return meteredReader{body, m}
}

func (m *meter) writing(size int64) bool {
	if m == nil {
		return true
	}
	_ = m.connection.SetWriteDeadline(deadline(size))
	return m.doneReading() && m.take(size)
}

type meteredReader struct {
	body  io.Reader
	meter *meter
}

func (r meteredReader) Read(p []byte) (int, error) {
	n, err := r.body.Read(p)
	if !r.meter.take(int64(n)) {
		return 0, ErrBusy
	}
	return n, err
}
