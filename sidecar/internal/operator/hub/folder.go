package hub

import (
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
)

// Reloader returns a function that takes further manifests from dir, where public was read.
// It refuses a list that drops or replaces any: tokens and blocks are bound to them.
func (h *Hub) Reloader(dir string, public netsetup.Public) func() error {
	return func() error {
		loaded, err := netsetup.LoadPublic(dir)
		if err != nil {
			return err
		}
		if !loaded.Extends(public) {
			return errors.New("the manifests in the folder do not continue those in use: copy this network's latest ones or, after 'network recover', restart the hub")
		}
		if len(loaded.Manifests) == len(public.Manifests) {
			return nil
		}
		epochs, err := loaded.Epochs()
		if err != nil {
			return err
		}
		public = loaded
		h.SetEpochs(epochs)
		h.log.Info("Loaded further manifests.", "last_epoch", epochs[len(epochs)-1].Epoch)
		return nil
	}
}
