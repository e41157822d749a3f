package delivery

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Slots and replies cannot go without tokens, so fetches leave them this many times what the rest of
// the epoch's schedule needs, and a few more.
const (
	keptMargin = 1.5
	keptTokens = 32
)

// payFare has a private fetch, real or cover, spend a spare traffic token, for which the hub serves it
// ahead of free ones. Each has a token of its own, so none is linked to another request. Whether she
// pays does not follow the hub's answers, or it could mark one stream by calling itself busy.
func payFare(line *outbox.Line) {
	epoch, params := line.Epoch, line.Epoch.Params
	if params.Quotas[wire.ForTraffic] == 0 {
		return
	}
	left := float64(epoch.End - line.Now)
	kept := keptMargin*(left/float64(params.SlotGap)+left/float64(params.ReplyGap)) + keptTokens
	var token wire.Token
	var taken bool
	err := table.Update(line.Store, func(tx table.Tx) {
		if float64(leftOfQuota(tx, epoch)) > kept {
			token, taken = wallet.Take(tx, epoch, wire.ForTraffic, line.Reached)
		}
	})
	// With a vault that cannot be written, the fetch goes all the same.
	if err == nil && taken {
		line.Hub.StampFetch = func(fetch wire.PIRRequest) wire.Stamp { return epoch.StampFetch(token, fetch) }
	}
}

// leftOfQuota leaves grants out: an issuer could make one member the only one who pays.
func leftOfQuota(tx table.Tx, epoch *wire.Epoch) int {
	ledger := wallet.LedgerOf(tx, epoch.Epoch)
	used := int(ledger.Spent[wire.ForTraffic] + ledger.Lost[wire.ForTraffic])
	return min(int(ledger.Held[wire.ForTraffic]), int(epoch.Params.Quotas[wire.ForTraffic])-used)
}
