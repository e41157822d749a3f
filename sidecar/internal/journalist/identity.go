package journalist

import (
	"context"
	"crypto/ed25519"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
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

// createIdentity gives a new store its keys and an empty publication.
func (j *Journalist) createIdentity(ctx context.Context) error {
	var exists bool
	if err := table.View(j.store, func(tx table.Tx) { exists = self.Get(tx).Signing != nil }); err != nil || exists {
		return err
	}
	seed := mailbox.NewSecret()
	created := identity{Signing: ed25519.NewKeyFromSeed(seed[:]), Recovery: wire.RecoverySecret(mailbox.Noise(len(wire.RecoverySecret{})))}
	created.Public = wire.Identity{Key: wire.PublicKey(created.Signing.Public().(ed25519.PublicKey)), Recovery: created.Recovery.Commitment()}
	empty, err := encodePublication(ctx, created.Public.Nym(), nil, nil)
	if err != nil {
		return err
	}
	return table.Update(j.store, func(tx table.Tx) {
		self.Set(tx, created)
		settings.Set(tx, Settings{DailyCap: DefaultDailyCap})
		j.install(tx, empty, nil)
	})
}

var (
	errNotJoined = wire.Refuse(http.StatusConflict, "not_joined", "You have not joined a network yet, or joining is still under way. Check the status.")
	errRevoked   = wire.Refuse(http.StatusConflict, wire.CodeRevoked, "This pseudonym is revoked. Wipe this installation and join again with a new invitation.")
)

func (s *snapshot) requireMember() error {
	switch {
	case !s.admitted():
		return errNotJoined
	case s.revoked():
		return errRevoked
	}
	return nil
}

// RecoveryCode revokes this pseudonym from any machine. It can do nothing else.
func (j *Journalist) RecoveryCode() (string, error) {
	view := j.view()
	if !view.admitted() {
		return "", errNotJoined
	}
	return wire.RecoveryCode{Hub: j.nearestEpoch().Hub, Key: view.self.Public.Key, Secret: view.self.Recovery}.String(), nil
}

// Revoke ends this pseudonym for good. Its searches, and the conversations that they began, go on:
// if they stopped now, the hub would know whose they were.
func (j *Journalist) Revoke() error {
	if !j.view().admitted() {
		return errNotJoined
	}
	return j.change(func(tx table.Tx) error {
		stopOwning(tx, self.Change(tx, func(i *identity) { i.Revoking = true }).Public.Nym(), j.params(), j.now())
		return nil
	})
}

func (j *Journalist) postRevocation(ctx context.Context, _ schedule.Dice) error {
	own := j.view().self
	if own.Revoked {
		return schedule.Done
	}
	err := j.openHub().Revoke(ctx, wire.RevokeOwn(own.Public.Key, own.Recovery))
	// A pseudonym that the hub never saw has nothing to revoke.
	if err != nil && wire.CodeOf(err) != wire.CodeNotFound {
		return err
	}
	return j.change(func(tx table.Tx) error {
		self.Change(tx, func(i *identity) { i.Revoked = true })
		ownRecord.Change(tx, func(r *recordState) { r.PostedAt = j.now() })
		return nil
	})
}

// reviewRevocation sends the revocation again if the hub dropped or lost it. Otherwise a thief of the
// key could go on using the pseudonym while its owner is told that it has ended.
func (j *Journalist) reviewRevocation(tx table.Tx, shown peer) {
	if shown.Revoked && shown.SeenAt != 0 {
		return
	}
	if !shown.Revoked && self.Get(tx).Revoked {
		j.warn(tx, HubInconsistent)
	}
	self.Change(tx, func(i *identity) { i.Revoking, i.Revoked = true, false })
}

// stopOwning erases what only the pseudonym needed.
func stopOwning(tx table.Tx, nym wire.Nym, params wire.Params, now wire.Time) {
	replyBox.Discard(tx)
	batchedQueries.Clear(tx, nil)
	recordBox.Discard(tx)
	prekeys.Clear(tx, nil)
	published.Change(tx, func(p *publication) { p.Secret = [32]byte{} })
	endConversations(tx, params, now, func(c conversation) bool { return !c.Querier || c.Owner == nym })
}
