package mailbox

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func frameOf(mark int) []byte { return bytes.Repeat([]byte{byte(mark)}, FrameSize) }

func connect(t *testing.T) (querier, owner *Session) {
	t.Helper()
	private, seed := NewSecret(), NewSecret()
	querier, err := Opening{seed, private.Public()}.Start()
	if err != nil {
		t.Fatal(err)
	}
	querier.Seal(0, frameOf(0)) // lost: any slot can be the first
	if owner, _, err = (Prekey{private, seed, laneToOwner(seed)}).Accept(querier.Seal(0, frameOf(0))); err != nil {
		t.Fatal(err)
	}
	return querier, owner
}

func TestSlotsOpenInAnyOrderAndOnlyOnce(t *testing.T) {
	querier, owner := connect(t)
	var slots []wire.Slot
	for mark := range 5 {
		slots = append(slots, querier.Seal(0, frameOf(mark)))
	}
	for _, mark := range []int{3, 0, 4, 2, 1} {
		if frame, err := owner.Open(slots[mark]); err != nil || !bytes.Equal(frame, frameOf(mark)) || len(slots[mark].Sealed) != wire.SlotSize {
			t.Fatalf("slot %d: %v", mark, err)
		}
		if _, err := owner.Open(slots[mark]); !errors.Is(err, ErrStale) {
			t.Fatalf("slot %d again: %v", mark, err)
		}
	}
	moved := querier.Seal(0, frameOf(9))
	moved.Address[0] ^= 1
	if _, err := owner.Open(moved); !errors.Is(err, ErrUnreadable) {
		t.Errorf("a slot at another address: %v", err)
	}
	if _, err := querier.Open(querier.Seal(0, frameOf(9))); !errors.Is(err, ErrUnreadable) {
		t.Errorf("a reflected slot: %v", err)
	}
}

func TestARestoredSenderCatchesUpFromOneSlot(t *testing.T) {
	querier, owner := connect(t)
	backup := *querier
	var used wire.Slot
	for range 100 {
		used = querier.Seal(0, frameOf(1))
		if _, err := owner.Open(used); err != nil {
			t.Fatal(err)
		}
	}
	stale := backup.Seal(1, frameOf(2))
	if _, err := owner.Open(stale); !errors.Is(err, ErrStale) {
		t.Fatalf("a slot under a used key: %v", err)
	}
	if _, err := backup.Open(owner.Seal(1, frameOf(3))); err != nil {
		t.Fatal(err)
	}
	if _, err := owner.Open(backup.Seal(1, frameOf(4))); err != nil {
		t.Fatal(err)
	}
}

func TestAFarCounterIsRefusedAndSkippedKeysAreBounded(t *testing.T) {
	querier, owner := connect(t)
	for range maxJump {
		querier.Out.Keys.step()
	}
	within, beyond := querier.Seal(0, frameOf(1)), querier.Seal(0, frameOf(2))
	if _, err := owner.Open(beyond); err == nil {
		t.Error("a counter beyond the limit was followed")
	}
	if _, err := owner.Open(within); err != nil || len(owner.In.Keys.Skipped) != maxSkipped {
		t.Errorf("%d keys are kept: %v", len(owner.In.Keys.Skipped), err)
	}
}

func TestALaneSkipsLossesRecoversInTheNextWindowAndBoundsAFlood(t *testing.T) {
	secret := NewSecret()
	sender, receiver := Lane{Secret: secret}, Lane{Secret: secret}
	windows := Windows{First: 5, Last: 6, Addresses: 100}
	after := func(window uint32, lost int) wire.Address {
		for range lost {
			sender.Next(window)
		}
		return sender.Next(window)
	}
	near := []wire.Address{after(5, 1), after(5, lookAhead-1)}
	written := append(slices.Clone(near), after(5, lookAhead), after(6, 0))
	found := receiver.Find(windows, func(a wire.Address) bool { return slices.Contains(written, a) })
	if !slices.Equal(found, append(near, written[3])) {
		t.Errorf("found %d addresses", len(found))
	}
	if flood := new(Lane).Find(windows, func(wire.Address) bool { return true }); len(flood) != 200 {
		t.Errorf("a flood got %d addresses", len(flood))
	}
}
