package issuer

import (
	"bytes"
	"context"
	"database/sql"
	"errors"

	"golang.org/x/sync/errgroup"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// minBlindedSize is that of Abe's scalar.
const minBlindedSize = 32

var errBlinded = malformed("A blinded value is malformed. Nothing was charged.")

func (i *Issuer) tokens(ctx context.Context, request wire.TokensRequest) ([][]byte, error) {
	for _, blinded := range request.Blinded {
		if len(blinded) < minBlindedSize || len(blinded) > token.MaxBlindedSize {
			return nil, errBlinded
		}
	}
	o, err := i.takeOrder(ctx, request.Credential, request.Epoch, request.Purpose, int64(len(request.Blinded)))
	if err != nil {
		return nil, err
	}
	leave, err := i.desks.enter(ctx, o.member)
	if err != nil {
		return nil, err
	}
	defer leave()
	// The credential is left out, so that a request can be repeated after a new sign-in.
	request.Credential = wire.Credential{}
	id := digest("request", []byte(o.member), wire.Encode(request))
	if o.keys.Scheme.Interactive() {
		return i.answerSession(ctx, o, id, request)
	}
	return i.signAtOnce(ctx, o, id, request)
}

// signAtOnce charges and then signs. RSA is deterministic, so a repeated request is just signed again.
func (i *Issuer) signAtOnce(ctx context.Context, o order, id []byte, request wire.TokensRequest) ([][]byte, error) {
	if request.Session != (wire.Session{}) {
		return nil, malformed("This network's tokens need no session.")
	}
	// What the signer would refuse is refused before the charge. A public key is a version and the modulus.
	modulus := o.keys.public[o.purpose][1:]
	for _, blinded := range request.Blinded {
		if len(blinded) != len(modulus) || bytes.Compare(blinded, modulus) >= 0 {
			return nil, errBlinded
		}
	}
	err := i.asMember(ctx, o.credential, func(tx *sql.Tx, _ *member) error {
		if _, repeated, err := o.findCharge(ctx, tx, id); err != nil || repeated {
			return err
		}
		return o.charge(ctx, tx, id, nil)
	})
	if err != nil {
		return nil, err
	}
	return i.sign(ctx, o, make([][]byte, o.count), request.Blinded)
}

func (i *Issuer) sign(ctx context.Context, o order, secrets, blinded [][]byte) ([][]byte, error) {
	responses := make([][]byte, o.count)
	err := i.onAllCores(ctx, o.count, func(n int) (err error) {
		responses[n], err = o.keys.signers[o.purpose].Sign(secrets[n], blinded[n])
		return err
	})
	if errors.Is(err, token.ErrBlinded) {
		return nil, errBlinded
	} else if err != nil {
		return nil, err
	}
	return responses, nil
}

func (i *Issuer) onAllCores(ctx context.Context, count int, work func(n int) error) error {
	var group errgroup.Group
	for n := range count {
		select {
		case i.cores <- struct{}{}:
		case <-ctx.Done():
			_ = group.Wait()
			return ctx.Err()
		}
		group.Go(func() error {
			defer func() { <-i.cores }()
			return work(n)
		})
	}
	return group.Wait()
}
