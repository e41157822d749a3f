package mailbox

import (
	"encoding/binary"
	"errors"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// A slot is a nonce and an envelope. The envelope holds a header and the sealed frame.
// The header is the slot's counter, the next counter expected from the peer, and the ephemeral key.
const (
	headerSize = 4 + 4 + len(wire.PublicKey{})
	// FrameSize is the plaintext that a slot holds.
	FrameSize = wire.SlotSize - nonceSize - tagSize - headerSize - tagSize
)

// ErrStale marks a slot from the peer whose key is gone: a replay, or a peer restored from a backup.
// Any slot sent in return tells such a peer where to continue.
var ErrStale = errors.New("the slot's key has been erased")

// Way is one direction of a conversation.
type Way struct {
	Lane     Lane
	Envelope Secret
	Keys     ratchet
}

// Session is one side's keys for a conversation.
type Session struct {
	// Ephemeral goes in every slot, so that any of them can be the first to arrive.
	Ephemeral wire.PublicKey
	Out, In   Way
}

func laneToOwner(seed Secret) Lane       { return Lane{Secret: seed.derive("lane-to-owner")} }
func envelopeToOwner(seed Secret) Secret { return seed.derive("envelope-to-owner") }

func ways(seed Secret, ephemeral wire.PublicKey, agreed []byte) (toOwner, toQuerier Way) {
	root := seed.derive("root", ephemeral[:], agreed)
	toOwner = Way{laneToOwner(seed), envelopeToOwner(seed), ratchet{Chain: root.derive("chain-to-owner")}}
	toQuerier = Way{
		Lane{Secret: root.derive("lane-to-querier")}, root.derive("envelope-to-querier"),
		ratchet{Chain: root.derive("chain-to-querier")},
	}
	return toOwner, toQuerier
}

// Start begins the querier's side. The Opening must then be erased.
func (o Opening) Start() (*Session, error) {
	ephemeral := NewSecret().pair()
	agreed, err := ephemeral.agree(o.Prekey)
	if err != nil {
		return nil, err
	}
	session := &Session{Ephemeral: ephemeral.public()}
	session.Out, session.In = ways(o.Seed, session.Ephemeral, agreed)
	return session, nil
}

// Accept begins the owner's side from a slot on the prekey's lane. The Prekey must then be erased.
func (p Prekey) Accept(slot wire.Slot) (*Session, []byte, error) {
	header, _, err := openEnvelope(envelopeToOwner(p.Seed), slot)
	if err != nil {
		return nil, nil, err
	}
	session := &Session{Ephemeral: wire.PublicKey(header[8:])}
	agreed, err := p.Private.pair().agree(session.Ephemeral)
	if err != nil {
		return nil, nil, ErrUnreadable
	}
	session.In, session.Out = ways(p.Seed, session.Ephemeral, agreed)
	session.In.Lane = p.Lane
	frame, err := session.Open(slot)
	if err != nil {
		return nil, nil, ErrUnreadable
	}
	return session, frame, nil
}

// Seal puts FrameSize bytes in the next slot. The session must be stored before the slot is sent.
func (s *Session) Seal(window uint32, frame []byte) wire.Slot {
	header := binary.BigEndian.AppendUint32(nil, s.Out.Keys.Counter)
	header = binary.BigEndian.AppendUint32(header, s.In.Keys.Counter)
	header = append(header, s.Ephemeral[:]...)
	address, nonce := s.Out.Lane.Next(window), Noise(nonceSize)
	letter := s.Out.Keys.step().seal(slices.Clone(header), nonce, frame, header)
	return wire.Slot{Address: address, Sealed: s.Out.Envelope.seal(slices.Clone(nonce), nonce, letter, address[:])}
}

func openEnvelope(key Secret, slot wire.Slot) (header, sealedFrame []byte, err error) {
	if len(slot.Sealed) != wire.SlotSize {
		return nil, nil, ErrUnreadable
	}
	letter, err := key.open(slot.Sealed[:nonceSize], slot.Sealed[nonceSize:], slot.Address[:])
	if err != nil {
		return nil, nil, err
	}
	return letter[:headerSize], letter[headerSize:], nil
}

// Open reads a slot and erases its key.
func (s *Session) Open(slot wire.Slot) ([]byte, error) {
	header, sealedFrame, err := openEnvelope(s.In.Envelope, slot)
	if err != nil || wire.PublicKey(header[8:]) != s.Ephemeral {
		return nil, ErrUnreadable
	}
	// The peer expects a counter that is still ahead only if this side was restored from a backup.
	for expected := binary.BigEndian.Uint32(header[4:]); expected != s.Out.Keys.Counter && s.Out.Keys.reaches(expected); {
		s.Out.Keys.step()
	}
	key, remaining, held := s.In.Keys.without(binary.BigEndian.Uint32(header))
	if !held {
		return nil, ErrStale
	}
	frame, err := key.open(slot.Sealed[:nonceSize], sealedFrame, header)
	if err == nil {
		s.In.Keys = remaining
	}
	return frame, err
}

// ForgetSkipped erases the keys of slots that never came, and reports whether there were any.
func (s *Session) ForgetSkipped() bool {
	had := len(s.In.Keys.Skipped) > 0
	s.In.Keys.Skipped = nil
	return had
}
