package hub

import (
	"context"
	"errors"
	"net/http"

	"github.com/labstack/echo/v4"
	"golang.org/x/sync/semaphore"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxPIRRequests are admitted at once to each lane: that of paid fetches, and that of free ones.
const MaxPIRRequests = 32

// fetchLanes shares the processors among private fetches. Free ones leave a processor to other work,
// and so few of them queue for one that a paid fetch waits for at most one round of them.
type fetchLanes struct {
	paid, free *semaphore.Weighted
	// A free fetch needs one of freeTurns before it joins the queue for processors.
	freeTurns, processors *semaphore.Weighted
}

func newFetchLanes(processors int) fetchLanes {
	return fetchLanes{
		paid:       semaphore.NewWeighted(MaxPIRRequests),
		free:       semaphore.NewWeighted(MaxPIRRequests),
		freeTurns:  semaphore.NewWeighted(int64(max(processors-1, 1))),
		processors: semaphore.NewWeighted(int64(processors)),
	}
}

// run does a fetch's work when its turn comes, or refuses it at once.
func (l fetchLanes) run(ctx context.Context, paid bool, work func() error) error {
	switch {
	case paid && l.paid.TryAcquire(1):
		defer l.paid.Release(1)
		return holding(ctx, l.processors, work)
	case l.free.TryAcquire(1):
		defer l.free.Release(1)
		return holding(ctx, l.freeTurns, func() error { return holding(ctx, l.processors, work) })
	}
	return server.ErrBusy
}

func holding(ctx context.Context, places *semaphore.Weighted, work func() error) error {
	if err := places.Acquire(ctx, 1); err != nil {
		return err
	}
	defer places.Release(1)
	return work()
}

func (h *Hub) postFetch(c echo.Context) error {
	request, err := server.Read[wire.PIRRequest](c, wire.MaxSmallBody)
	if err != nil {
		return err
	}
	if err := h.needDelivery(wire.PIR, h.now()); err != nil {
		return err
	}
	if request.Count > pir.MaxEntries {
		return wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge,
			"A private fetch covers at most %d slots.", pir.MaxEntries)
	}
	paid, err := h.spendOnFetch(c.Request().Header.Get(wire.HeaderStamp), request)
	if err != nil {
		return err
	}
	ctx := c.Request().Context()
	var answer []byte
	err = h.fetches.run(ctx, paid, func() error {
		answer, err = h.answerFetch(ctx, request)
		return err
	})
	if err != nil {
		return err
	}
	return server.Write(c, answer)
}

// spendOnFetch reports whether a fresh token pays. A restored vault holds spent ones, and a wrong
// clock picks expired ones, so those make a free fetch and no refusal.
func (h *Hub) spendOnFetch(header string, request wire.PIRRequest) (paid bool, err error) {
	if header == "" {
		return false, nil
	}
	stamp, err := wire.DecodeProof[wire.Stamp](header)
	if err != nil {
		return false, fetchRefusal(err)
	}
	w := &write{id: request.ID(), fetch: true, now: h.now()}
	epoch, err := h.Epochs().CheckFetch(stamp, w.id, w.now)
	if errors.Is(err, wire.ErrExpired) {
		return false, nil
	}
	if err != nil {
		return false, fetchRefusal(err)
	}
	w.Checked = &wire.Checked{Entry: wire.Entry{Stamp: &stamp}, Epoch: epoch}
	err = h.commit(w)
	if code := wire.CodeOf(err); code == wire.CodeSpent || code == wire.CodeExpired {
		return false, nil
	}
	return err == nil, err
}

func (h *Hub) answerFetch(ctx context.Context, request wire.PIRRequest) ([]byte, error) {
	database, err := h.currentSlots(ctx)
	if err != nil {
		return nil, err
	}
	answer, err := database.Answer(ctx, request.First, int(request.Count), request.Request)
	if errors.Is(err, pir.ErrRange) || errors.Is(err, pir.ErrMalformed) {
		return nil, fetchRefusal(err)
	}
	return answer, err
}

func fetchRefusal(err error) *wire.Problem {
	status, code := http.StatusBadRequest, wire.CodeMalformed
	if errors.Is(err, wire.ErrForged) {
		status, code = http.StatusForbidden, wire.CodeForged
	}
	return wire.Refuse(status, code, "The private fetch was refused: %v.", err)
}
