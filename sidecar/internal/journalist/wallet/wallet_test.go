package wallet

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// A vault may hold more from one issuer, fetched by a program that took all that it was given.
func TestEndorsersAreDrawnEvenlyWhateverEachGave(t *testing.T) {
	epoch := &wire.Epoch{Manifest: wire.Manifest{Epoch: 1, Issuers: make([]wire.Issuer, 3)}}
	var named [3]int
	require.NoError(t, table.Update(table.NewMemory(), func(tx table.Tx) {
		for issuer, count := range []int{3000, 300, 300} {
			for range count {
				token := wire.Token{Endorsements: []wire.Endorsement{{Issuer: uint8(issuer)}}}
				tokens.Put(tx, shelfKey(1, wire.ForTraffic, mailbox.Noise(32)...), held{Token: token})
			}
		}
		changeLedger(tx, 1, func(l *Ledger) { l.Held[wire.ForTraffic] = 3600 })
		for range 300 {
			token, found := Take(tx, epoch, wire.ForTraffic, 0)
			require.True(t, found)
			named[token.Endorsements[0].Issuer]++
		}
	}))
	for _, count := range named {
		require.InDelta(t, 100, count, 50, "six standard deviations: %v", named)
	}
}
