package thread

import (
	"bytes"
	"encoding/binary"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// FragmentSize is what fits in a frame beside the largest possible headers.
	FragmentSize = 876
	MaxFragments = 20
	// MaxBody is the largest message, in bytes.
	MaxBody = FragmentSize * MaxFragments

	lengthSize = 2
)

// ID names a message. It is random, so it reveals nothing and survives a restored backup. Zero is none.
type ID uint64

type part struct {
	_  struct{} `cbor:",toarray"`
	ID ID
	// After is the message that must be delivered first, unless the sender knows that one's fate.
	After        ID
	Index, Count uint8
	Data         []byte
}

// frame is a slot's plaintext: its length, its CBOR, then zeros.
type frame struct {
	_ struct{} `cbor:",toarray"`
	// Acks are the last message delivered and the last one received again.
	// Each covers every message before it.
	Acks  [2]ID
	Parts []part
}

func (f frame) fits() bool { return lengthSize+len(wire.Encode(f)) <= mailbox.FrameSize }

func (f frame) encode() []byte {
	body, padded := wire.Encode(f), make([]byte, mailbox.FrameSize)
	binary.BigEndian.PutUint16(padded, uint16(len(body)))
	copy(padded[lengthSize:], body)
	return padded
}

func decodeFrame(padded []byte) (frame, error) {
	malformed := fmt.Errorf("%w frame", wire.ErrMalformed)
	if len(padded) != mailbox.FrameSize {
		return frame{}, malformed
	}
	end := lengthSize + int(binary.BigEndian.Uint16(padded))
	if end > len(padded) || len(bytes.Trim(padded[end:], "\x00")) > 0 {
		return frame{}, malformed
	}
	decoded, err := wire.Decode[frame](padded[lengthSize:end])
	for _, p := range decoded.Parts {
		if p.ID == 0 || p.Index >= p.Count || p.Count > MaxFragments || len(p.Data) == 0 || len(p.Data) > FragmentSize {
			return frame{}, malformed
		}
	}
	return decoded, err
}

// Slots is how many slots a body of that size takes.
func Slots(size int) int { return (size + FragmentSize - 1) / FragmentSize }
