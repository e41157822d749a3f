package crossing

import (
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Host is what the sidecar lends to one identity.
type Host struct {
	Store table.Store
	// Client makes this identity's requests, and refuses any other.
	Client    *netclient.Client
	Scheduler *schedule.Scheduler
	Notices   *notice.Keeper
	// Clock is the laptop's.
	Clock func() time.Time
	View  func() *View
	// Resume makes a new View, and starts every job that the stored state calls for.
	Resume func() error
	// Hurry has the errands draw their waits again.
	Hurry func()
}

// Change is for writes that the View or the set of jobs depends on.
func (h Host) Change(write func(table.Tx) error) error {
	if err := table.Try(h.Store, write); err != nil {
		return err
	}
	return h.Resume()
}

func (h Host) LocalNow() wire.Time { return wire.TimeOf(h.Clock()) }

// Now is the network's time.
func (h Host) Now() wire.Time { return h.LocalNow().Add(h.View().Offset) }

// Epoch is the current epoch, or failing that the last one known. It is nil before joining.
func (h Host) Epoch() *wire.Epoch {
	epochs := h.View().Epochs
	if epoch := epochs.At(h.Now()); epoch != nil || len(epochs) == 0 {
		return epoch
	}
	return epochs[len(epochs)-1]
}

func (h Host) Params() wire.Params {
	if epoch := h.Epoch(); epoch != nil {
		return epoch.Params
	}
	return wire.Params{}
}

// Periods draws an exponential wait with a mean of that many periods.
func (h Host) Periods(mean float64) func(schedule.Dice) time.Duration {
	return func(dice schedule.Dice) time.Duration {
		return dice.Exponential(time.Duration(mean * float64(h.Params().Period.Duration())))
	}
}
