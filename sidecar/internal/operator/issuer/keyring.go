package issuer

import (
	"errors"
	"fmt"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var errNoKeys = wire.Refuse(http.StatusServiceUnavailable, wire.CodeBusy,
	"The issuer has no keys for that epoch. Ask your organisation to install them.")

// keyring is one reading of the issuer's folder. It never changes.
type keyring struct {
	public netsetup.Public
	epochs wire.Epochs
	index  uint8
	held   map[uint32]*epochKeys
}

type epochKeys struct {
	*wire.Epoch
	access  wire.AccessKey
	public  netsetup.KeySet
	signers [wire.Purposes]token.Signer
}

// Reload takes on further epochs and keys. If it fails, the earlier ones stay in use.
func (i *Issuer) Reload(public netsetup.Public, keys netsetup.IssuerKeys) error {
	if old := i.keys.Load(); old != nil && (!public.Extends(old.public) || keys.Index != old.index) {
		return errors.New("the manifests do not continue those in use: copy the latest ones from the root's machine or, after 'network recover', restart the issuer")
	}
	epochs, err := public.Epochs()
	if err != nil {
		return err
	}
	if err := keys.Check(epochs); err != nil {
		return err
	}
	ring := &keyring{public: public, epochs: epochs, index: keys.Index, held: map[uint32]*epochKeys{}}
	for _, epoch := range epochs {
		signing, canSign := keys.Signing[epoch.Epoch]
		access, canAdmit := keys.Access[epoch.Epoch]
		if !canSign || !canAdmit {
			continue
		}
		held := &epochKeys{Epoch: epoch, access: access, public: signing.Public}
		for purpose, private := range signing.Private {
			if held.signers[purpose], err = token.ParseSigner(epoch.Scheme, private); err != nil {
				return fmt.Errorf("the signing keys of epoch %d: %w", epoch.Epoch, err)
			}
		}
		ring.held[epoch.Epoch] = held
	}
	i.keys.Store(ring)
	return nil
}

// issuing returns an epoch's keys, if members may have its tokens now.
func (i *Issuer) issuing(number uint32) (*epochKeys, error) {
	ring, now := i.keys.Load(), i.clock()
	epoch := ring.epochs.Number(number)
	if epoch == nil || (!epoch.Accepts(now) && !comesSoon(epoch, now)) {
		return nil, wire.Refuse(http.StatusConflict, wire.CodeExpired, "Epoch %d is over, or too far ahead. Check this computer's clock.", number)
	}
	if ring.held[number] == nil {
		return nil, errNoKeys
	}
	return ring.held[number], nil
}

// comesSoon reports whether the epoch is the next one, and starts within a retention.
func comesSoon(epoch *wire.Epoch, now wire.Time) bool {
	lead := min(epoch.Params.Retention, wire.Span(epoch.End-epoch.Start))
	return epoch.Start.Add(-lead) <= now && now < epoch.Start
}

// end is when the first epoch without keys starts, counting from now.
func (k *keyring) end(now wire.Time) wire.Time {
	end := now
	for _, epoch := range k.epochs {
		if epoch.End <= now {
			continue
		}
		if k.held[epoch.Epoch] == nil {
			break
		}
		end = epoch.End
	}
	return end
}
