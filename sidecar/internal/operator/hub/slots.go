package hub

import (
	"context"
	"errors"
	"net/http"
	"runtime"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxPIRRequests are admitted at once. As many as there are processors run, and the others wait.
const MaxPIRRequests = 32

// slotMirror holds the chain's slots in the form that PIR computes on. It catches up when asked.
type slotMirror struct {
	admitted, running *semaphore.Weighted

	database atomic.Pointer[pir.Database]
	updating *semaphore.Weighted
	last     wire.Header // the last block in database
}

func newSlotMirror() slotMirror {
	return slotMirror{
		admitted: semaphore.NewWeighted(MaxPIRRequests),
		running:  semaphore.NewWeighted(int64(runtime.GOMAXPROCS(0))),
		updating: semaphore.NewWeighted(1),
	}
}

// forget frees expired slots even if nobody asks for any.
func (m *slotMirror) forget(oldest uint64) {
	if database := m.database.Load(); database != nil {
		database.DropBefore(oldest)
	}
}

func (h *Hub) privateFetch(ctx context.Context, request wire.PIRRequest) ([]byte, error) {
	if err := h.needDelivery(wire.PIR, h.now()); err != nil {
		return nil, err
	}
	if request.Count > pir.MaxEntries {
		return nil, wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge, "A private fetch covers at most %d slots.", pir.MaxEntries)
	}
	if !h.slots.admitted.TryAcquire(1) {
		return nil, server.ErrBusy
	}
	defer h.slots.admitted.Release(1)
	database, err := h.currentSlots(ctx)
	if err != nil {
		return nil, err
	}
	if err := h.slots.running.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	defer h.slots.running.Release(1)
	answer, err := database.Answer(ctx, request.First, int(request.Count), request.Request)
	if errors.Is(err, pir.ErrRange) || errors.Is(err, pir.ErrMalformed) {
		return nil, wire.Refuse(http.StatusBadRequest, wire.CodeMalformed, "The private fetch was refused: %v.", err)
	}
	return answer, err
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
