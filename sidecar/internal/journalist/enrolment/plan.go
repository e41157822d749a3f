package enrolment

import (
	"context"
	"math"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// habits is what the planner knows of when the laptop is awake. Its times are the laptop's.
type habits struct {
	CheckedAt wire.Time
	// Awake is the share of about the last retention in which the sidecar ran.
	Awake float64
	// BackAt is when it last came back from more than a window away.
	BackAt wire.Time
}

const ownHabits table.One[habits] = "habits"

// checkGap is the mean time between the planner's throws of the dice, while the laptop is awake.
func checkGap(params wire.Params) wire.Span { return params.Window / 12 }

// planJob begins visits. It throws once for all issuers, so those that can be reached see her at the same time.
func (e *Enrolment) planJob() schedule.Job {
	return schedule.Job{
		Name: "visits",
		Wait: func(dice schedule.Dice) time.Duration { return dice.Exponential(checkGap(e.Params()).Duration()) },
		Run:  func(_ context.Context, dice schedule.Dice) error { return e.plan(dice.Float64()) },
	}
}

func (e *Enrolment) plan(throw float64) error {
	epoch := e.localEpoch()
	if epoch == nil {
		return nil
	}
	var begun []uint8
	err := e.Change(func(tx table.Tx) error {
		wallet.Redate(tx, e.LocalNow(), epoch.Params)
		lately := ownHabits.Change(tx, func(h *habits) { h.check(e.LocalNow(), epoch.Params) })
		for index := range enrolment.Get(tx).Issuers {
			own := e.standingWith(tx, index)
			if own.mayPlan() && throw < lately.chance(own.unspent()[0], own.now) {
				beginVisit(tx, index, own.now, true)
				begun = append(begun, index)
			}
		}
		return nil
	})
	for _, index := range begun {
		e.Scheduler.Restart(e.issuerJob(index))
	}
	return err
}

func (h *habits) check(now wire.Time, params wire.Params) {
	elapsed, memory := wire.Span(now-h.CheckedAt), float64(params.Retention)
	if h.CheckedAt == 0 {
		h.Awake, elapsed = 1, 0
	}
	if elapsed > params.Window {
		h.BackAt = now
	}
	h.Awake = h.Awake*math.Exp(-float64(max(elapsed, 0))/memory) + float64(checkGap(params))/memory
	h.CheckedAt = now
}

// chance is that of visiting at this throw, for an epoch's tokens.
//
// For a laptop that is always awake, the visit falls evenly over the time that is left. One that is
// seldom awake is likelier to go at each throw, since missing the epoch's start would pause her
// pseudonym just as the issuer saw her. Nothing falls due in sleep, so waking brings no visit.
func (h habits) chance(epoch *wire.Epoch, now wire.Time) float64 {
	params := epoch.Params
	left := wire.Span(epoch.Start-now) - 2*params.Boundary
	justBack := h.BackAt <= now && now < h.BackAt.Add(params.Window/2)
	gap := float64(checkGap(params))
	switch {
	case justBack && (left > 2*params.Window || now >= epoch.Start):
		return 0
	case now >= epoch.Start:
		return gap / float64(params.Window/4)
	case left <= 0:
		return 1
	}
	return gap / (float64(left) * math.Pow(min(h.Awake, 1), 1.5))
}
