package mailbox

import (
	"encoding/binary"
	"maps"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	// A receiver looks this far past the last address that it saw used.
	lookAhead = 8
	// Most lanes are never used, and an owner watches tens of thousands, so those get less.
	unusedLookAhead = 2
	windowsKept     = 4
)

// Lane is one direction's sequence of mailbox addresses. It holds no key to their contents.
// Counting restarts in each window of time, so no run of lost slots stalls it for longer.
type Lane struct {
	Secret Secret
	// Reach is the first unused index in each recent window.
	Reach map[uint32]uint32 `cbor:",omitempty"`
}

// Windows is an inclusive range of window numbers.
type Windows struct {
	First, Last uint32
	// Addresses is far more than an honest sender uses in one window, and all that a flood gets.
	Addresses uint32
}

// WindowAt numbers the window that t falls in.
func WindowAt(t wire.Time, params wire.Params) uint32 { return uint32(int64(t) / int64(params.Window)) }

// WindowsOf gives the windows whose addresses can appear in blocks of these times.
func WindowsOf(first, last wire.Time, params wire.Params) Windows {
	return Windows{
		First: WindowAt(first.Add(-params.Window), params), Last: WindowAt(last.Add(params.Period), params),
		Addresses: uint32(2*params.Window/params.SlotGap) + 32,
	}
}

// CoverLane is the lane from a cover key to a contact key. Either side derives it with its own secret.
func CoverLane(own Secret, peer wire.PublicKey) (Lane, error) {
	agreed, err := own.pair().agree(peer)
	if err != nil {
		return Lane{}, err
	}
	return Lane{Secret: Secret(agreed).derive("cover-lane")}, nil
}

func (l *Lane) address(window, index uint32) wire.Address {
	position := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, window), index)
	derived := l.Secret.derive("address", position)
	return wire.Address(derived[:wire.AddressSize])
}

func (l *Lane) pass(window, index uint32) {
	if l.Reach == nil {
		l.Reach = map[uint32]uint32{}
	}
	l.Reach[window] = max(l.Reach[window], index+1)
	maps.DeleteFunc(l.Reach, func(old, _ uint32) bool { return old+windowsKept <= window })
}

// Next uses up an address.
func (l *Lane) Next(window uint32) wire.Address {
	index := l.Reach[window]
	l.pass(window, index)
	return l.address(window, index)
}

// Find returns the lane's addresses that were written to, in order, and moves past them.
func (l *Lane) Find(windows Windows, written func(wire.Address) bool) (found []wire.Address) {
	for window := windows.First; window <= windows.Last; window++ {
		// Looking back catches slots that overtook each other, and those behind a false notice.
		index := l.Reach[window] - min(l.Reach[window], lookAhead)
		for ; index < min(l.Reach[window]+l.lookAhead(), windows.Addresses); index++ {
			if address := l.address(window, index); written(address) {
				found = append(found, address)
				l.pass(window, index)
			}
		}
	}
	return found
}

func (l *Lane) lookAhead() uint32 {
	if len(l.Reach) == 0 {
		return unusedLookAhead
	}
	return lookAhead
}
