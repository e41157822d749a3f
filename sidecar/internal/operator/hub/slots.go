package hub

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// slotMirror holds the chain's slots in the form that PIR computes on. It catches up when asked.
type slotMirror struct {
	database atomic.Pointer[pir.Database]
	updating *semaphore.Weighted
	last     wire.Header // the last block in database
}

func newSlotMirror() slotMirror { return slotMirror{updating: semaphore.NewWeighted(1)} }

// forget frees expired slots even if nobody asks for any.
func (m *slotMirror) forget(oldest uint64) {
	if database := m.database.Load(); database != nil {
		database.DropBefore(oldest)
	}
}

// currentSlots adds the blocks that the mirror lacks, one at a time. It starts afresh if the chain
// no longer continues from the mirror: after a long pause, or a restore.
func (h *Hub) currentSlots(ctx context.Context) (*pir.Database, error) {
	m := &h.slots
	if err := m.updating.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer m.updating.Release(1)
	for {
		var header wire.Header
		var slots []byte
		var continues, found bool
		err := h.view(ctx, func(s *session) {
			var after uint64
			if continues = s.onChain(m.last.Number, m.last.Hash()); continues {
				after = m.last.Number
			}
			var encoded []byte
			if found = s.get(columns{&encoded, &slots}, "SELECT header, slots FROM blocks WHERE number > $1 ORDER BY number LIMIT 1", after); found {
				header = decoded[wire.Header](s, encoded)
			}
		})
		if err != nil {
			return nil, err
		}
		if !continues {
			m.last = wire.Header{}
			m.database.Store(pir.NewDatabase(header.FirstSlot))
		}
		database := m.database.Load()
		if !found {
			return database, nil
		}
		if err := database.Append(slots); err != nil {
			return nil, err
		}
		database.DropBefore(header.OldestSlot)
		m.last = header
	}
}
