package owner

import (
	"context"
	"crypto/ed25519"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// identity is the pseudonym's long-term secrets.
type identity struct {
	Signing  ed25519.PrivateKey
	Recovery wire.RecoverySecret
	Public   wire.Identity
	// Revoking is set for good once the journalist asks, and Revoked once the hub has heard.
	Revoking, Revoked bool
}

const self table.One[identity] = "identity"

// CreatePseudonym gives a new store its keys and an empty publication.
func (o *Owner) CreatePseudonym(ctx context.Context) error {
	var exists bool
	if err := table.View(o.Store, func(tx table.Tx) { exists = self.Get(tx).Signing != nil }); err != nil || exists {
		return err
	}
	seed := mailbox.NewSecret()
	created := identity{Signing: ed25519.NewKeyFromSeed(seed[:]), Recovery: wire.RecoverySecret(mailbox.Noise(len(wire.RecoverySecret{})))}
	created.Public = wire.Identity{Key: wire.PublicKey(created.Signing.Public().(ed25519.PublicKey)), Recovery: created.Recovery.Commitment()}
	empty, err := encodePublication(ctx, created.Public.Nym(), nil, nil)
	if err != nil {
		return err
	}
	return table.Update(o.Store, func(tx table.Tx) {
		self.Set(tx, created)
		settings.Row.Set(tx, settings.Settings{DailyCap: settings.DefaultDailyCap})
		o.install(tx, empty, nil)
	})
}

// Pseudonym is the owner's part of the view.
func (o *Owner) Pseudonym(tx table.Tx) crossing.Pseudonym {
	own := self.Get(tx)
	return crossing.Pseudonym{Nym: own.Public.Nym(), Revoking: own.Revoking}
}

func (o *Owner) secrets() (own identity, err error) {
	err = table.View(o.Store, func(tx table.Tx) { own = self.Get(tx) })
	return own, err
}

// RecoveryCode revokes this pseudonym from any machine. It can do nothing else.
func (o *Owner) RecoveryCode() (string, error) {
	if !o.View().Admitted() {
		return "", crossing.ErrNotJoined
	}
	own, err := o.secrets()
	if err != nil {
		return "", err
	}
	return wire.RecoveryCode{Hub: o.Epoch().Hub, Key: own.Public.Key, Secret: own.Recovery}.String(), nil
}

// Revoke ends this pseudonym for good. Its searches, and the conversations that they began, go on:
// if they stopped now, the hub would know whose they were.
func (o *Owner) Revoke() error {
	if !o.View().Admitted() {
		return crossing.ErrNotJoined
	}
	return o.Change(func(tx table.Tx) error {
		self.Change(tx, func(i *identity) { i.Revoking = true })
		o.StopOwning(tx, o.Params(), o.Now())
		return nil
	})
}

func (o *Owner) postRevocation(ctx context.Context, _ schedule.Dice) error {
	own, err := o.secrets()
	if err != nil {
		return err
	}
	if own.Revoked {
		return schedule.Done
	}
	err = o.OpenHub().Revoke(ctx, wire.RevokeOwn(own.Public.Key, own.Recovery))
	// A pseudonym that the hub never saw has nothing to revoke.
	if err != nil && wire.CodeOf(err) != wire.CodeNotFound {
		return err
	}
	return o.Change(func(tx table.Tx) error {
		self.Change(tx, func(i *identity) { i.Revoked = true })
		ownRecord.Change(tx, func(r *recordState) { r.PostedAt = o.Now() })
		return nil
	})
}

// reviewRevocation sends the revocation again if the hub dropped or lost it. Otherwise a thief of the
// key could go on using the pseudonym while its owner is told that it has ended.
func (o *Owner) reviewRevocation(tx table.Tx, shown crossing.Peer) {
	if shown.Revoked && shown.SeenAt != 0 {
		return
	}
	if !shown.Revoked && self.Get(tx).Revoked {
		o.Notices.Warn(tx, notice.HubInconsistent)
	}
	self.Change(tx, func(i *identity) { i.Revoking, i.Revoked = true, false })
}

// StopOwning erases what only the pseudonym needed.
func (o *Owner) StopOwning(tx table.Tx, params wire.Params, now wire.Time) {
	replyBox.Discard(tx)
	batchedQueries.Clear(tx, nil)
	recordBox.Discard(tx)
	published.Change(tx, func(p *publication) { p.Secret = [32]byte{} })
	unstage(tx)
	o.listener.StopListening(tx, self.Get(tx).Public.Nym(), params, now)
}
