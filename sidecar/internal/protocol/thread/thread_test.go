package thread

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var timing = Timing{FirstResend: 10, SlowestResend: 40, GiveUp: 1 << 40}

func TestMessagesArriveOnceAndInOrderOverABadChannel(t *testing.T) {
	for seed := range uint64(25) {
		dice := rand.New(rand.NewPCG(seed, 0))
		var sides [2]Thread
		var written, read, travelling [2][][]byte
		var acknowledged [2]int
		for now := wire.Time(1); now < 300 || len(sides[0].Unsettled)+len(sides[1].Unsettled) > 0; now++ {
			if now > 100_000 {
				t.Fatalf("seed %d: stalled", seed)
			}
			from := dice.IntN(2)
			if now < 300 && dice.IntN(3) == 0 {
				body := mailbox.Noise(1 + dice.IntN([]int{30, 2000, MaxBody}[dice.IntN(10)/4]))
				sides[from].Queue(body)
				written[from] = append(written[from], body)
			}
			if sides[from].WantsSlot(now, timing) {
				frame, _ := sides[from].Compose(now, timing)
				for range dice.IntN(3) { // lost, carried or doubled
					travelling[from] = append(travelling[from], frame)
				}
			}
			if len(travelling[from]) > 0 {
				at := dice.IntN(len(travelling[from]))
				bodies, acks, err := sides[1-from].Absorb(travelling[from][at])
				if err != nil {
					t.Fatal(err)
				}
				travelling[from] = slices.Delete(travelling[from], at, at+1)
				read[from] = append(read[from], bodies...)
				if acknowledged[1-from] += len(acks); acknowledged[1-from] > len(read[1-from]) {
					t.Fatalf("seed %d: a message was acknowledged before it arrived", seed)
				}
			}
		}
		for from := range sides {
			if !slices.EqualFunc(written[from], read[from], bytes.Equal) {
				t.Fatalf("seed %d: %d messages written, and %d read or in another order", seed, len(written[from]), len(read[from]))
			}
		}
	}
}

func TestAMessageGivenUpDoesNotStallTheNext(t *testing.T) {
	var sender, receiver Thread
	lost := sender.Queue([]byte("lost"))
	sender.Compose(1, timing)
	sender.Queue([]byte("next"))
	frame, _ := sender.Compose(2, timing)
	if bodies, _, _ := receiver.Absorb(frame); len(bodies) != 0 {
		t.Fatal("a message overtook one that may still come")
	}
	end := wire.Time(1).Add(timing.GiveUp)
	if failed := sender.GiveUp(end, timing); !slices.Equal(failed, []ID{lost}) {
		t.Fatalf("gave up %v", failed)
	}
	frame, _ = sender.Compose(end, timing)
	if bodies, _, _ := receiver.Absorb(frame); len(bodies) != 1 || string(bodies[0]) != "next" {
		t.Fatalf("read %q", bodies)
	}
}

func TestTheLargestFragmentFitsAndAFloodIsBounded(t *testing.T) {
	var receiver Thread
	for id := range ID(200) {
		largest := frame{Acks: [2]ID{math.MaxUint64, math.MaxUint64}, Parts: []part{
			{ID: math.MaxUint64 - id, After: math.MaxUint64, Index: MaxFragments - 1, Count: MaxFragments, Data: make([]byte, FragmentSize)},
		}}
		if _, _, err := receiver.Absorb(largest.encode()); err != nil || !largest.fits() {
			t.Fatal("it does not fit", err)
		}
	}
	if len(receiver.Incoming) != inFlight {
		t.Errorf("%d unfinished messages are held", len(receiver.Incoming))
	}
}

func FuzzFrame(f *testing.F) {
	f.Add(frame{Parts: []part{{ID: 1, Count: 2, Data: []byte("half")}}}.encode()[:40])
	f.Add(frame{Acks: [2]ID{1, 2}}.encode()[:8])
	f.Fuzz(func(t *testing.T, start []byte) {
		padded := make([]byte, mailbox.FrameSize)
		copy(padded, start)
		decoded, err := decodeFrame(padded)
		if _, _, absorbErr := new(Thread).Absorb(padded); (err == nil) != (absorbErr == nil) {
			t.Fatal("decoding and absorbing disagree")
		}
		if err == nil && !bytes.Equal(decoded.encode(), padded) {
			t.Fatal("accepted bytes encode differently")
		}
	})
}
