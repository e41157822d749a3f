package delivery

import (
	"context"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// retrieved sends as pooled does, and fetches by PIR in two more streams of the same rate, wanted or not.
type retrieved struct{ pooled }

// extent is the part of the hub's store that every request covers.
type extent struct{ First, End uint64 }

type wantedSlot struct {
	Awaited  Awaited
	Position uint64
}

const (
	storeExtent table.One[extent]    = "pir-extent"
	wantedSlots table.Of[wantedSlot] = "pir-wanted"
)

func (r retrieved) Jobs(tx table.Tx) []schedule.Job {
	return append(r.pooled.Jobs(tx), r.streams("retrieve", r.retrieve)...)
}

func (r retrieved) Read(tx table.Tx, arrivals Arrivals) {
	end := arrivals.Last.EndSlot
	storeExtent.Set(tx, extent{First: min(end, max(arrivals.Last.OldestSlot, end-min(end, pir.MaxEntries))), End: end})
	notices := noticesOf(arrivals)
	if len(notices) == 0 {
		return
	}
	for _, awaited := range r.Mail.Await(tx, arrivals.windows(r.Params()), notices.written()) {
		for _, position := range notices.positions(awaited.Address) {
			wantedSlots.Put(tx, table.Key(position), wantedSlot{awaited, position})
		}
	}
}

// nextWanted is the oldest slot of a conversation drawn at random, so a peer who floods hers holds up no other.
func nextWanted(tx table.Tx, store extent, role Role) (wanted *wantedSlot, outside [][]byte) {
	waiting, dice := map[string]bool{}, schedule.Secure()
	wantedSlots.Each(tx, nil, func(key []byte, slot wantedSlot) {
		if slot.Position < store.First || slot.Position >= store.End {
			outside = append(outside, key)
		} else if ref := string(slot.Awaited.Ref); slot.Awaited.Role == role && !waiting[ref] {
			if waiting[ref] = true; dice.IntN(len(waiting)) == 0 {
				wanted = &slot
			}
		}
	})
	return wanted, outside
}

func (r retrieved) retrieve(ctx context.Context, role Role) error {
	line, open := r.Line()
	if !open {
		return nil
	}
	var store extent
	var wanted *wantedSlot
	var outside [][]byte
	// Only reading here: a write that failed for a real fetch alone would give it away.
	err := table.View(r.Store, func(tx table.Tx) {
		store = storeExtent.Get(tx)
		wanted, outside = nextWanted(tx, store, role)
	})
	if err != nil || store.First == store.End {
		return err
	}
	position, count := store.First, int(store.End-store.First)
	if wanted != nil {
		position = wanted.Position
	}
	request, secret, err := pir.NewRequest(store.First, count, position)
	if err != nil {
		return err
	}
	payFare(&line)
	response, err := line.Hub.PIR(ctx, wire.PIRRequest{First: store.First, Count: uint32(count), Request: request})
	if err != nil {
		return err
	}
	sealed, err := secret.Open(response)
	if err != nil {
		return err
	}
	return table.Update(r.Store, func(tx table.Tx) {
		for _, key := range outside {
			wantedSlots.Delete(tx, key)
		}
		if wanted != nil {
			wantedSlots.Delete(tx, table.Key(position))
			r.Mail.Deliver(tx, wanted.Awaited.Ref, wire.Slot{Address: wanted.Awaited.Address, Sealed: sealed})
		}
	})
}

func (r retrieved) Delay(slots, busy int) time.Duration {
	return r.pooled.Delay(slots, busy) + time.Duration(slots)*r.streamGap()
}
