package hub

import (
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errRevokerReplaced = wire.Refuse(http.StatusForbidden, wire.CodeExpired,
	"That revocation key was replaced after a theft. The new one works from the first replaced epoch.")

// usesReplacedRevoker is true of a revocation by a key that later manifests drop. Sidecars would honour it
// until those begin, and it is final, so a thief could end every pseudonym unless the hub refuses.
func usesReplacedRevoker(entry *wire.Checked, epochs wire.Epochs) bool {
	if entry.Kind != wire.KindRevocation || entry.Revocation.Reason == wire.RevokedByOwner {
		return false
	}
	return entry.Epoch.Revoker != epochs[len(epochs)-1].Revoker
}
