package hub

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestAStolenRevocationKeyIsRefusedFromTheRecoveryOn(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		target, lost, tags, dir := newMember(), newMember(), newFilter(), t.TempDir()
		r.publish(accepted, target, 1, tags)
		r.publish(accepted, lost, 1, tags)
		require.NoError(t, r.net.Save(dir))
		recovered, _, err := netsetup.Recover(dir, netsetup.Recovery{
			Now: r.now(), Epochs: 2, Hub: "http://127.0.0.1:8000", Issuers: []string{"http://127.0.0.1:8001"},
		})
		require.NoError(t, err)
		epochs, err := recovered.Public.Epochs()
		require.NoError(t, err)
		r.SetEpochs(epochs)

		stolen := wire.Revoke(r.net.Revoker, target.Identity, wire.RevokedMisuse)
		r.expect(wire.CodeExpired, wire.RouteRevoke, stolen)
		r.post(wire.CodeExpired, stolen)
		r.expect(accepted, wire.RouteRevoke, lost.revocation())

		r.after(2 * epochLength)
		r.expect(wire.CodeForged, wire.RouteRevoke, stolen)
		r.expect(accepted, wire.RouteRevoke, wire.Revoke(recovered.Revoker, target.Identity, wire.RevokedMisuse))
	})
}
