// Package thread delivers messages once and in order over slots that may be lost, repeated or reordered.
// It has no clock and does no I/O.
package thread

import (
	"encoding/binary"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// inFlight bounds the messages sent ahead of an acknowledgement, and so what a receiver holds in parts.
const inFlight = 32

// Thread is one side of a conversation.
type Thread struct {
	// Unsettled holds, in order, the messages that are neither acknowledged nor given up.
	Unsettled []outgoing
	Incoming  []incoming
	// Recent holds the last messages delivered, oldest first.
	Recent   []ID
	Repeated ID
	// AckDue asks for a slot even if there is nothing to say.
	AckDue bool
}

type outgoing struct {
	ID   ID
	Body []byte
	// Next is the fragment to send next in this round.
	Next int
	// Rounds counts the times that the whole message went out.
	Rounds              int
	FirstSent, LastSent wire.Time
}

// Timing says when to send again, and when to stop.
type Timing struct{ FirstResend, SlowestResend, GiveUp wire.Span }

// TimingFor resends often enough that a peer who returns finds a copy on the hub.
func TimingFor(params wire.Params) Timing {
	return Timing{8*params.SlotGap + 4*params.Period, params.Retention / 2, 8 * params.Retention}
}

// Queue adds a message of 1 to MaxBody bytes.
func (t *Thread) Queue(body []byte) ID {
	id := ID(binary.BigEndian.Uint64(mailbox.Noise(8)) | 1)
	t.Unsettled = append(t.Unsettled, outgoing{ID: id, Body: body})
	return id
}

func (m outgoing) due(now wire.Time, timing Timing) bool {
	if m.Rounds == 0 || m.Next > 0 {
		return true
	}
	return now >= m.LastSent.Add(min(timing.FirstResend<<min(m.Rounds-1, 16), timing.SlowestResend))
}

func (t *Thread) window() []outgoing { return t.Unsettled[:min(len(t.Unsettled), inFlight)] }

// WantsSlot reports whether Compose has anything to send.
func (t *Thread) WantsSlot(now wire.Time, timing Timing) bool {
	return t.AckDue || slices.ContainsFunc(t.window(), func(m outgoing) bool { return m.due(now, timing) })
}

// Compose fills one frame, and names the messages that it completes.
func (t *Thread) Compose(now wire.Time, timing Timing) (padded []byte, completed []ID) {
	composed := frame{Acks: [2]ID{t.lastDelivered(), t.Repeated}}
	t.AckDue = false
	var after ID
	for i := range t.window() {
		message := &t.Unsettled[i]
		for message.due(now, timing) {
			larger := composed
			larger.Parts = append(slices.Clip(composed.Parts), message.nextPart(after))
			if !larger.fits() {
				return composed.encode(), completed
			}
			composed = larger
			if message.advance(now) {
				completed = append(completed, message.ID)
			}
		}
		after = message.ID
	}
	return composed.encode(), completed
}

func (m *outgoing) nextPart(after ID) part {
	start := m.Next * FragmentSize
	return part{
		ID: m.ID, After: after, Index: uint8(m.Next), Count: uint8(Slots(len(m.Body))),
		Data: m.Body[start:min(start+FragmentSize, len(m.Body))],
	}
}

func (m *outgoing) advance(now wire.Time) (complete bool) {
	if m.FirstSent == 0 {
		m.FirstSent = now
	}
	if m.Next++; m.Next < Slots(len(m.Body)) {
		return false
	}
	m.Next, m.Rounds, m.LastSent = 0, m.Rounds+1, now
	return true
}

// GiveUp settles the messages that have gone unacknowledged for too long.
func (t *Thread) GiveUp(now wire.Time, timing Timing) []ID {
	count := 0
	for count < len(t.Unsettled) && t.Unsettled[count].FirstSent != 0 && now >= t.Unsettled[count].FirstSent.Add(timing.GiveUp) {
		count++
	}
	return t.settle(count)
}

// Abandon settles every message.
func (t *Thread) Abandon() []ID { return t.settle(len(t.Unsettled)) }

// Withdraw stops sending one message.
func (t *Thread) Withdraw(id ID) {
	t.Unsettled = slices.DeleteFunc(t.Unsettled, func(m outgoing) bool { return m.ID == id })
}

func (t *Thread) settle(count int) (ids []ID) {
	for _, message := range t.Unsettled[:count] {
		ids = append(ids, message.ID)
	}
	t.Unsettled = t.Unsettled[count:]
	return ids
}

// SlotsUntil counts the slots before a message has gone out once. For an unknown ID it counts them all.
func (t *Thread) SlotsUntil(id ID) int {
	const partOverhead = 26
	size := 0
	for _, message := range t.Unsettled {
		if message.Rounds == 0 {
			size += len(message.Body) - message.Next*FragmentSize + partOverhead
		}
		if message.ID == id {
			break
		}
	}
	return Slots(max(size-partOverhead, 0))
}
