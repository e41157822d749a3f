package crossing

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// StalePeriods is how long a sidecar keeps sending without news from the chain.
const StalePeriods = 6

// OpenHub reaches the routes that need no access key.
func (h Host) OpenHub() netclient.Hub {
	if epoch := h.Epoch(); epoch != nil {
		return netclient.Hub{Client: h.Client, Address: epoch.Hub}
	}
	return netclient.Hub{Client: h.Client, Address: h.View().InvitedHub}
}

// ReadLine can read the hub. It needs the current epoch's access key: an older one would stand out.
func (h Host) ReadLine() (outbox.Line, bool) {
	view, now := h.View(), h.Now()
	epoch := view.Epochs.At(now)
	if epoch == nil {
		return outbox.Line{}, false
	}
	access, held := view.Keys[epoch.Epoch]
	hub := netclient.Hub{Client: h.Client, Address: epoch.Hub, Access: access.Key}
	return outbox.Line{Store: h.Store, Hub: hub, Epoch: epoch, Now: now}, held
}

// SettledLine can also show an identity: a boundary has passed since the issuer saw her by name.
func (h Host) SettledLine() (outbox.Line, bool) {
	line, open := h.ReadLine()
	return line, open && line.Now >= h.View().Keys[line.Epoch.Epoch].UsableAt
}

// PostLine can also spend tokens, since the member is visible.
func (h Host) PostLine() (outbox.Line, bool) {
	line, open := h.SettledLine()
	visibleAt := h.View().VisibleAt
	return line, open && visibleAt != 0 && line.Now >= visibleAt
}

// FreshLine is for what rests on the chain's latest state, its manifest included. Searches must not
// use it: a hub that stalled one reader would see a pseudonym and a search fall silent together.
func (h Host) FreshLine() (outbox.Line, bool) {
	line, open := h.PostLine()
	view := h.View()
	if !open || view.ConfirmedEpoch < line.Epoch.Epoch {
		return line, false
	}
	age := wire.Span(h.LocalNow() - view.FreshAt)
	return line, age >= 0 && age <= StalePeriods*line.Epoch.Params.Period
}
