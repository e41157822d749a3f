// Package querier makes searches, reads their replies and counts the matches.
// On the network each search is an identity of its own.
package querier

import (
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Querier is safe for concurrent use.
type Querier struct {
	crossing.Host
	collections crossing.Collections
}

func New(host crossing.Host, collections crossing.Collections) *Querier {
	return &Querier{Host: host, collections: collections}
}

// Allowance is what is left of the quota.
type Allowance struct {
	Left     int       `json:"left"`
	Quota    int       `json:"quota"`
	RenewsAt time.Time `json:"renewsAt,omitzero"`
}

func (q *Querier) Allowance(tx table.Tx) Allowance {
	if !q.View().Admitted() {
		return Allowance{}
	}
	epoch := q.Epoch()
	return Allowance{searchesLeft(tx, epoch), int(epoch.Params.Quotas[wire.ForSearch]), epoch.End.Time()}
}
