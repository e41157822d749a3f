package journalist

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/outbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// snapshot is the stored state that every job consults. It is replaced, never edited.
type snapshot struct {
	self       identity
	nym        wire.Nym
	membership membership
	epochs     wire.Epochs
	ledgers    map[uint32]wallet.Ledger
	chain      chainState
	peers      map[wire.Nym]peer
	// others are the current members but this one, in a fixed order.
	others []delivery.Recipient
	mode   delivery.Mode
}

func (j *Journalist) view() *snapshot { return j.current.Load() }

func (j *Journalist) reload() error {
	j.reloading.Lock()
	defer j.reloading.Unlock()
	old := j.view()
	next := &snapshot{ledgers: map[uint32]wallet.Ledger{}, peers: old.peers, others: old.others, mode: old.mode}
	var stored []wire.SignedManifest
	err := table.View(j.store, func(tx table.Tx) {
		next.self, next.membership, next.chain = self.Get(tx), enrolment.Get(tx), chain.Get(tx)
		next.nym = next.self.Public.Nym()
		manifests.Each(tx, nil, func(_ []byte, pinned pinnedManifest) {
			if known := old.epochs.Number(pinned.Epoch); known != nil && known.Signed.Signature == pinned.Signed.Signature {
				next.epochs = append(next.epochs, known)
			} else {
				next.epochs, stored = append(next.epochs, nil), append(stored, pinned.Signed)
			}
			next.ledgers[pinned.Epoch] = wallet.LedgerOf(tx, pinned.Epoch)
		})
		if next.peers == nil || next.chain.RosterChanges != old.chain.RosterChanges {
			next.peers, next.others = readRoster(tx, next.nym)
		}
	})
	for i := 0; i < len(next.epochs) && err == nil; i++ {
		if next.epochs[i] == nil {
			next.epochs[i], err = stored[0].Open(next.membership.Root)
			stored = stored[1:]
		}
	}
	if err != nil {
		return err
	}
	if next.mode == nil && next.admitted() {
		// The mode reads the parameters from the snapshot.
		withoutMode := *next
		j.current.Store(&withoutMode)
		next.mode = j.config.Delivery(j.deliveryEnv())
	}
	j.current.Store(next)
	return nil
}

func (j *Journalist) deliveryEnv() delivery.Env {
	return delivery.Env{
		Store: j.store, Mail: mail{j}, Params: j.params, Now: j.now, Line: j.freshLine,
		Recipients: func() []delivery.Recipient { return j.view().others },
		Contacts:   contactSecrets,
	}
}

// admitted reports whether an issuer has ever let this member in.
func (s *snapshot) admitted() bool { return s.membership.Admitted && len(s.epochs) > 0 }

func (s *snapshot) revoked() bool { return s.self.Revoking || s.peers[s.nym].Revoked }

func (j *Journalist) localNow() wire.Time { return wire.TimeOf(j.config.Now()) }

// now is the network's time. A laptop's own error would mark all its requests at an epoch's turn.
func (j *Journalist) now() wire.Time { return j.localNow().Add(j.view().chain.Offset) }

// nearestEpoch is the current epoch, or failing that the last one known. It is nil before joining.
func (j *Journalist) nearestEpoch() *wire.Epoch {
	epochs := j.view().epochs
	if epoch := epochs.At(j.now()); epoch != nil || len(epochs) == 0 {
		return epoch
	}
	return epochs[len(epochs)-1]
}

func (j *Journalist) params() wire.Params {
	if epoch := j.nearestEpoch(); epoch != nil {
		return epoch.Params
	}
	return wire.Params{}
}

// readLine can read the hub. It needs the current epoch's access key: an older one would stand out.
func (j *Journalist) readLine() (outbox.Line, bool) {
	view, now := j.view(), j.now()
	epoch := view.epochs.At(now)
	if epoch == nil || view.ledgers[epoch.Epoch].Access == nil {
		return outbox.Line{}, false
	}
	hub := netclient.Hub{Client: j.client, Address: epoch.Hub, Access: *view.ledgers[epoch.Epoch].Access}
	return outbox.Line{Store: j.store, Hub: hub, Epoch: epoch, Now: now}, true
}

// settledLine can also show an identity: a boundary has passed since the issuer saw her by name.
func (j *Journalist) settledLine() (outbox.Line, bool) {
	line, open := j.readLine()
	return line, open && line.Now >= j.view().ledgers[line.Epoch.Epoch].UsableAt
}

// postLine can also spend tokens, since the member is visible.
func (j *Journalist) postLine() (outbox.Line, bool) {
	line, open := j.settledLine()
	state := j.view().chain
	return line, open && state.VisibleAt != 0 && line.Now >= state.VisibleAt
}

// freshLine is for what rests on the chain's latest state, its manifest included. Searches must not
// use it: a hub that stalled one reader would see a pseudonym and a search fall silent together.
func (j *Journalist) freshLine() (outbox.Line, bool) {
	line, open := j.postLine()
	if !open || j.view().chain.ConfirmedEpoch < line.Epoch.Epoch {
		return line, false
	}
	age := wire.Span(j.localNow()) - wire.Span(j.freshAt.Load())
	return line, age >= 0 && age <= stalePeriods*line.Epoch.Params.Period
}
