package thread

import (
	"bytes"
	"slices"
)

// remembered bounds the delivered messages whose repeats are recognised.
const remembered = 1024

type incoming struct {
	ID, After ID
	Fragments [][]byte
}

func (t *Thread) lastDelivered() ID {
	if len(t.Recent) == 0 {
		return 0
	}
	return t.Recent[len(t.Recent)-1]
}

// Absorb reads a frame. It returns the peer's messages that are now whole and in turn,
// and this side's messages that the peer has. A malformed frame changes nothing.
func (t *Thread) Absorb(padded []byte) (bodies [][]byte, acknowledged []ID, err error) {
	received, err := decodeFrame(padded)
	if err != nil {
		return nil, nil, err
	}
	for _, ack := range received.Acks {
		last := slices.IndexFunc(t.Unsettled, func(m outgoing) bool { return m.ID == ack })
		acknowledged = append(acknowledged, t.settle(last+1)...)
	}
	for _, p := range received.Parts {
		t.keep(p)
		bodies = append(bodies, t.release()...)
	}
	return bodies, acknowledged, nil
}

func (t *Thread) keep(p part) {
	if slices.Contains(t.Recent, p.ID) {
		t.Repeated, t.AckDue = p.ID, true
		return
	}
	at := slices.IndexFunc(t.Incoming, func(m incoming) bool { return m.ID == p.ID })
	if at < 0 {
		// An honest sender has no more than this in flight, so the oldest was given up.
		t.Incoming = t.Incoming[max(0, len(t.Incoming)+1-inFlight):]
		t.Incoming = append(t.Incoming, incoming{ID: p.ID, After: p.After, Fragments: make([][]byte, p.Count)})
		at = len(t.Incoming) - 1
	}
	message := &t.Incoming[at]
	if len(message.Fragments) == int(p.Count) {
		message.Fragments[p.Index], message.After = p.Data, p.After
	}
}

func (t *Thread) release() (bodies [][]byte) {
	for {
		at := slices.IndexFunc(t.Incoming, t.deliverable)
		if at < 0 {
			return bodies
		}
		message := t.Incoming[at]
		bodies = append(bodies, bytes.Join(message.Fragments, nil))
		t.Incoming = slices.Delete(t.Incoming, at, at+1)
		t.Recent = append(t.Recent[max(0, len(t.Recent)+1-remembered):], message.ID)
		t.AckDue = true
	}
}

func (t *Thread) deliverable(m incoming) bool {
	whole := !slices.ContainsFunc(m.Fragments, func(fragment []byte) bool { return len(fragment) == 0 })
	return whole && (m.After == 0 || slices.Contains(t.Recent, m.After))
}
