package wallet

import (
	"context"
	"errors"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// ErrMisbehaving marks an issuer whose keys are not those in the public manifest.
var ErrMisbehaving = errors.New("the issuer's answer does not match the network's manifest")

// pending is stored before it is sent, so that a lost answer costs no quota.
type pending struct {
	Asked  wire.TokensRequest
	Blanks [][]byte
	Keys   []wire.PublicKey
	States [][]byte
}

const requests table.Of[pending] = "token-request"

// Source is one issuer, as one member reaches it. It is the paper's GetToken.
type Source struct {
	Store      table.Store
	Issuer     netclient.Issuer
	Index      uint8
	Credential wire.Credential
	Epochs     wire.Epochs
	// Now is the laptop's time, which no server can move.
	Now func() wire.Time
	// Heard is told how requests end, the first of a Refill among them.
	Heard func(error)
	// Begun is told once there are tokens enough to start with, so that signing the rest holds nobody up.
	Begun func() error
}

// Refill fetches the epoch's access key and all that is left of its allowance.
func (s Source) Refill(ctx context.Context, epoch *wire.Epoch) error {
	if err := s.finishPending(ctx); err != nil {
		return err
	}
	allowance, err := s.Issuer.Allowance(ctx, wire.AllowanceRequest{Credential: s.Credential, Epoch: epoch.Epoch})
	s.Heard(err)
	if err != nil {
		return err
	}
	if allowance.Access.Commitment() != epoch.Access {
		return fmt.Errorf("%w: it gave another access key", ErrMisbehaving)
	}
	var due wire.Counts
	err = table.Update(s.Store, func(tx table.Tx) {
		changeLedger(tx, epoch.Epoch, func(l *Ledger) {
			if l.Access == nil {
				l.Access, l.UsableAt = &allowance.Access, NextBoundary(s.Now(), epoch.Params)
				l.Arriving = s.Now() >= epoch.Start
			}
			l.FetchedAt = max(l.FetchedAt, s.Now())
			l.reconcile(epoch, int(s.Index), allowance)
			due = l.due(epoch, int(s.Index))
		})
	})
	if err != nil {
		return err
	}
	first := due
	first[wire.ForTraffic] = min(due[wire.ForTraffic], wire.MaxTokensPerFetch)
	if err := s.fetchAll(ctx, epoch, first); err != nil {
		return err
	}
	if err := s.Begun(); err != nil {
		return err
	}
	rest := wire.Counts{wire.ForTraffic: due[wire.ForTraffic] - first[wire.ForTraffic]}
	if err := s.fetchAll(ctx, epoch, rest); err != nil {
		return err
	}
	return errors.Join(checkShare(epoch, allowance), table.Update(s.Store, func(tx table.Tx) {
		changeLedger(tx, epoch.Epoch, func(l *Ledger) { l.Issuers[s.Index].Complete = l.due(epoch, int(s.Index)) == wire.Counts{} })
	}))
}

func (s Source) fetchAll(ctx context.Context, epoch *wire.Epoch, counts wire.Counts) error {
	for purpose, count := range counts {
		for left := int(count); left > 0; left -= wire.MaxTokensPerFetch {
			if err := s.fetch(ctx, epoch, wire.Purpose(purpose), min(left, wire.MaxTokensPerFetch)); err != nil {
				return err
			}
		}
	}
	return nil
}

// Arrived lets an access key that was held back be used from the next boundary.
func Arrived(tx table.Tx, epoch *wire.Epoch, now wire.Time) {
	if LedgerOf(tx, epoch.Epoch).Arriving {
		changeLedger(tx, epoch.Epoch, func(l *Ledger) { l.Arriving, l.UsableAt = false, NextBoundary(now, epoch.Params) })
	}
}

func (s Source) fetch(ctx context.Context, epoch *wire.Epoch, purpose wire.Purpose, count int) error {
	commitments := wire.Commitments{Values: make([][]byte, count)}
	var err error
	if epoch.Scheme.Interactive() {
		commitments, err = s.Issuer.Commitments(ctx, wire.CommitmentsRequest{
			Credential: s.Credential, Epoch: epoch.Epoch, Purpose: purpose, Count: uint32(count),
		})
		if err != nil {
			return err
		}
	}
	if len(commitments.Values) != count {
		return fmt.Errorf("%w: it gave a wrong number of commitments", ErrMisbehaving)
	}
	request := pending{Asked: wire.TokensRequest{
		Credential: s.Credential, Epoch: epoch.Epoch, Purpose: purpose, Session: commitments.Session,
	}}
	var chosen []blank
	if err := table.Update(s.Store, func(tx table.Tx) { request.Blanks, chosen = blanksFor(tx, epoch, purpose, s.Index, count) }); err != nil {
		return err
	}
	for i, row := range chosen {
		key := row.Token.Key()
		state, blinded, err := epoch.Verifier(int(s.Index), purpose).Blind(epoch.TokenMessage(purpose, key), commitments.Values[i])
		if err != nil {
			return fmt.Errorf("%w: %w", ErrMisbehaving, err)
		}
		request.Keys, request.States = append(request.Keys, key), append(request.States, state)
		request.Asked.Blinded = append(request.Asked.Blinded, blinded)
	}
	if err := table.Update(s.Store, func(tx table.Tx) { requests.Put(tx, []byte{s.Index}, request) }); err != nil {
		return err
	}
	return s.send(ctx, epoch, request)
}

func (s Source) finishPending(ctx context.Context) error {
	var request pending
	var found bool
	if err := table.View(s.Store, func(tx table.Tx) { request, found = requests.Get(tx, []byte{s.Index}) }); err != nil || !found {
		return err
	}
	epoch := s.Epochs.Number(request.Asked.Epoch)
	if epoch == nil || request.Asked.Credential != s.Credential {
		return s.dropPending()
	}
	return s.send(ctx, epoch, request)
}

func (s Source) dropPending() error {
	return table.Update(s.Store, func(tx table.Tx) { requests.Delete(tx, []byte{s.Index}) })
}

func (s Source) send(ctx context.Context, epoch *wire.Epoch, request pending) error {
	responses, err := s.Issuer.Tokens(ctx, request.Asked)
	s.Heard(err)
	switch wire.CodeOf(err) {
	case wire.CodeSessionExpired, wire.CodeOverQuota, wire.CodeExpired, wire.CodeMalformed:
		return errors.Join(err, s.dropPending())
	}
	if err != nil {
		return err
	}
	purpose, signatures := request.Asked.Purpose, make([][]byte, len(request.Keys))
	for i, key := range request.Keys {
		if len(responses) == len(request.Keys) {
			// A signature under any key but the manifest's fails here, so it cannot mark its holder.
			signatures[i], _ = epoch.Verifier(int(s.Index), purpose).Finalize(epoch.TokenMessage(purpose, key), request.States[i], responses[i])
		}
	}
	return s.keep(epoch, request, signatures)
}

// NextBoundary is a common instant that is not close behind now.
func NextBoundary(now wire.Time, params wire.Params) wire.Time {
	return now.Add(params.Boundary / 4).Floor(params.Boundary).Add(params.Boundary)
}

func (s Source) keep(epoch *wire.Epoch, request pending, signatures [][]byte) error {
	var whole, bad uint32
	usableAt, purpose := NextBoundary(s.Now(), epoch.Params), request.Asked.Purpose
	err := table.Update(s.Store, func(tx table.Tx) {
		for i, signature := range signatures {
			if len(signature) == 0 {
				bad++
			} else if endorse(tx, request, i, wire.Endorsement{Issuer: s.Index, Signature: signature}, usableAt) {
				whole++
			}
		}
		requests.Delete(tx, []byte{s.Index})
		changeLedger(tx, epoch.Epoch, func(l *Ledger) {
			l.FetchedAt = max(l.FetchedAt, s.Now())
			l.Held[purpose] += whole
			l.Lost[purpose] += bad
			l.Issuers[s.Index].Accounted[purpose] += uint32(len(signatures))
		})
	})
	if err == nil && bad > 0 {
		err = fmt.Errorf("%w: %d of its signatures are not valid", ErrMisbehaving, bad)
	}
	return err
}
