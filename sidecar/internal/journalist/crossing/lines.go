package crossing

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// StalePeriods is how long a sidecar keeps sending without news from the chain.
const StalePeriods = 6

// OpenHub reaches the routes that need no access key. The hub may have moved since the last known
// manifest, so an invitation that was pasted after that one ended comes first.
func (h Host) OpenHub() netclient.Hub {
	if epoch := h.Epoch(); epoch != nil && (h.Now() < epoch.End || h.View().InvitedAt < epoch.End) {
		return netclient.Hub{Client: h.Client, Address: epoch.Hub}
	}
	return netclient.Hub{Client: h.Client, Address: h.View().InvitedHub}
}

// turnEnds is when the quiet at an epoch's turn is over, in the network's time. It is zero at other times.
//
// Whoever showed the next epoch's key before the others, or the last one's after them, would be marked
// on all her requests. So nothing is sent while either clock, give or take the tolerance, is in another epoch.
func (h Host) turnEnds() wire.Time {
	view, local := h.View(), h.LocalNow()
	earliest, latest := local.Add(min(view.Offset, 0)), local.Add(max(view.Offset, 0))
	for _, epoch := range view.Epochs {
		tolerance := epoch.Params.ClockTolerance()
		if epoch.Epoch > 1 && earliest < epoch.Start.Add(tolerance) && latest >= epoch.Start.Add(-tolerance) {
			return epoch.Start.Add(tolerance + max(view.Offset, 0))
		}
	}
	return 0
}

// ReadLine can read the hub. It needs the current epoch's access key: an older one would stand out.
func (h Host) ReadLine() (outbox.Line, bool) {
	view, now := h.View(), h.Now()
	epoch := view.Epochs.At(now)
	if epoch == nil {
		return outbox.Line{}, false
	}
	access, held := view.Keys[epoch.Epoch]
	line := outbox.Line{
		Store: h.Store, Hub: netclient.Hub{Client: h.Client, Address: epoch.Hub, Access: access.Key},
		Epoch: epoch, Now: now, Reached: now.Add(-lead(view.Offset, epoch.Params)),
	}
	return line, held && h.turnEnds() == 0
}

// lead is how far the network's time is ahead, in whole boundaries. A hub that runs ahead then brings
// no boundary early, and a slow laptop still ends its wait at an instant common to all.
func lead(offset wire.Span, params wire.Params) wire.Span {
	return (max(offset, 0) + params.Boundary - 1) / params.Boundary * params.Boundary
}

// SettledLine can also show an identity: a boundary has passed since the issuer saw her by name.
// It does not rest on the chain, so it is the line for searches.
func (h Host) SettledLine() (outbox.Line, bool) {
	line, open := h.ReadLine()
	return line, open && line.Reached >= h.View().Keys[line.Epoch.Epoch].UsableAt
}

// FreshLine is for what rests on the chain's latest state, its manifest included. Searches must not
// use it: a hub that stalled one reader would see a pseudonym and a search fall silent together.
func (h Host) FreshLine() (outbox.Line, bool) {
	line, open := h.SettledLine()
	view := h.View()
	if !open || view.VisibleAt == 0 || line.Now < view.VisibleAt || view.ConfirmedEpoch < line.Epoch.Epoch {
		return line, false
	}
	age := wire.Span(h.LocalNow() - view.FreshAt)
	return line, age >= 0 && age <= StalePeriods*line.Epoch.Params.Period
}

// Hold is why the settled line is closed.
type Hold uint8

const (
	NotHeld Hold = iota
	// NoAccess means that the epoch's manifest, key or first tokens have not come.
	NoAccess
	EpochTurning
	AwaitingBoundary
)

// Held says why the settled line is closed and, if that is known, until when in the network's time.
func (h Host) Held() (Hold, wire.Time) {
	line, open := h.ReadLine()
	if until := h.turnEnds(); until != 0 {
		return EpochTurning, until
	}
	if !open {
		return NoAccess, 0
	}
	switch usableAt := h.View().Keys[line.Epoch.Epoch].UsableAt; {
	case usableAt == wallet.Never:
		return NoAccess, 0
	case line.Reached < usableAt:
		return AwaitingBoundary, usableAt + line.Now - line.Reached
	}
	return NotHeld, 0
}
