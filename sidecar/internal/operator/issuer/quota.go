package issuer

import (
	"context"
	"database/sql"
	"errors"
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func (i *Issuer) allowance(ctx context.Context, request wire.AllowanceRequest) (wire.Allowance, error) {
	m, err := i.authenticate(ctx, request.Credential)
	if err != nil {
		return wire.Allowance{}, err
	}
	keys, err := i.issuing(request.Epoch)
	if err != nil {
		return wire.Allowance{}, err
	}
	allowance := wire.Allowance{Access: keys.access}
	err = i.db.Read(ctx, func(tx *sql.Tx) (err error) {
		allowance.Granted, allowance.Issued, err = readQuota(ctx, tx, m.name, keys.Epoch)
		return err
	})
	return allowance, err
}

func readQuota(ctx context.Context, tx *sql.Tx, name string, epoch *wire.Epoch) (granted, issued wire.Counts, err error) {
	for purpose := range wire.Purpose(wire.Purposes) {
		var extra uint32
		err := tx.QueryRowContext(ctx, `SELECT extra, issued FROM quotas WHERE member = $1 AND epoch = $2 AND purpose = $3`,
			name, int64(epoch.Epoch), int64(purpose)).Scan(&extra, &issued[purpose])
		if err != nil && !errors.Is(err, sql.ErrNoRows) {
			return granted, issued, err
		}
		granted[purpose] = epoch.IssuerShare(purpose, epoch.Params.Quotas[purpose]+extra)
	}
	return granted, issued, nil
}

// order is a member's request for some signatures under one key.
type order struct {
	credential wire.Credential
	member     string
	keys       *epochKeys
	purpose    wire.Purpose
	count      int
}

func (i *Issuer) takeOrder(ctx context.Context, credential wire.Credential, epoch uint32, purpose wire.Purpose, count int64) (order, error) {
	if purpose >= wire.Purposes || count < 1 {
		return order{}, malformed("Ask for one or more search, record or traffic tokens.")
	}
	if count > wire.MaxTokensPerFetch {
		return order{}, wire.Refuse(http.StatusRequestEntityTooLarge, wire.CodeTooLarge, "Ask for at most %d tokens at a time.", wire.MaxTokensPerFetch)
	}
	m, err := i.authenticate(ctx, credential)
	if err != nil {
		return order{}, err
	}
	keys, err := i.issuing(epoch)
	return order{credential: credential, member: m.name, keys: keys, purpose: purpose, count: int(count)}, err
}

func (o order) checkQuota(ctx context.Context, tx *sql.Tx) error {
	granted, issued, err := readQuota(ctx, tx, o.member, o.keys.Epoch)
	if left := int(granted[o.purpose]) - int(issued[o.purpose]); err == nil && o.count > left {
		return wire.Refuse(http.StatusForbidden, wire.CodeOverQuota,
			"You have %d %s tokens left in this epoch. Wait for the next, or ask your organisation for more.", max(left, 0), o.purpose)
	}
	return err
}

// charge counts the order against the quota, and remembers its request. The caller holds the member's lock.
func (o order) charge(ctx context.Context, tx *sql.Tx, request, answer []byte) error {
	if err := o.checkQuota(ctx, tx); err != nil {
		return err
	}
	epoch := int64(o.keys.Epoch.Epoch)
	_, err := tx.ExecContext(ctx, `INSERT INTO quotas (member, epoch, purpose, issued) VALUES ($1, $2, $3, $4)
		ON CONFLICT (member, epoch, purpose) DO UPDATE SET issued = quotas.issued + excluded.issued`,
		o.member, epoch, int64(o.purpose), o.count)
	if err == nil {
		_, err = tx.ExecContext(ctx, `INSERT INTO charges (epoch, request, answer) VALUES ($1, $2, $3)`, epoch, request, answer)
	}
	return err
}

func (o order) findCharge(ctx context.Context, tx *sql.Tx, request []byte) (answer []byte, found bool, err error) {
	err = tx.QueryRowContext(ctx, `SELECT answer FROM charges WHERE epoch = $1 AND request = $2`, int64(o.keys.Epoch.Epoch), request).Scan(&answer)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, false, nil
	}
	return answer, err == nil, err
}
