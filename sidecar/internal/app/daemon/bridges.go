package daemon

import (
	"errors"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const pastedBridges = table.One[[]string]("tor-bridges")

func readBridges(store table.Store) (lines []string, err error) {
	err = table.View(store, func(tx table.Tx) { lines = pastedBridges.Get(tx) })
	return lines, err
}

// bridgeKeeper implements api.BridgeKeeper.
type bridgeKeeper struct {
	store table.Store
	link  *Link
}

func (k bridgeKeeper) Bridges() (api.Bridges, error) {
	lines, err := readBridges(k.store)
	bridges := api.Bridges{Lines: append([]string{}, lines...), Editable: k.link.ownsTor()}
	if bridges.Editable {
		bridges.Configured = len(k.link.tor.config.Bridges)
	}
	return bridges, err
}

func (k bridgeKeeper) SetBridges(pasted string) (api.Bridges, error) {
	lines, err := tor.ParseBridges(pasted)
	if err != nil {
		return api.Bridges{}, refuseBridges(err)
	}
	save := func() error {
		return table.Update(k.store, func(tx table.Tx) { pastedBridges.Set(tx, lines) })
	}
	switch {
	case k.link.ownsTor():
		err = k.link.tor.useBridges(lines, save)
	case len(lines) == 0:
		err = save()
	default:
		err = errTorNotOurs
	}
	if err != nil {
		return api.Bridges{}, err
	}
	return k.Bridges()
}

var errTorNotOurs = wire.Refuse(http.StatusConflict, "tor_not_ours",
	"This sidecar runs no tor of its own, so bridges would do nothing here. Set them in the tor that it uses.")

func refuseBridges(cause error) error {
	code := wire.Code("bad_bridges")
	if errors.Is(cause, tor.ErrNoTransport) {
		code = "no_transport"
	}
	return wire.Refuse(http.StatusUnprocessableEntity, code, "%s Nothing was changed.", share.Sentence(cause))
}
