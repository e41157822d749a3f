package owner

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// HoldPublication keeps a publication that is not live yet from becoming so. Its record leaves at its usual time all the
// same: a filter tells nothing without replies, and a record that waited would show that something had happened.
func (o *Owner) HoldPublication(tx table.Tx) {
	own := published.Get(tx)
	if !own.Empty && !isLive(tx, own) {
		own.Held = true
		published.Set(tx, own)
	}
}

// ReleasePublication undoes HoldPublication.
func (o *Owner) ReleasePublication(tx table.Tx) {
	published.Change(tx, func(own *publication) { own.Held = false })
}
