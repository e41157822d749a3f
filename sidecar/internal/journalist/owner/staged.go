package owner

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// A staged publication waits for the record that renews the contact key. Every member sends that
// record after the same boundary, so the change costs no request and no token, and has no time of its own.
const (
	staged       table.One[publication] = "staged-publication"
	stagedFilter table.One[[]byte]      = "staged-filter"
)

// Stage prepares content to replace the publication. Until then nothing is sent or answered differently.
// Publishing, withdrawing and revoking discard it. also writes in the same transaction.
func (o *Owner) Stage(ctx context.Context, content *Content, also func(tx table.Tx, filter wire.Hash)) error {
	encoded, err := encodePublication(ctx, o.View().Nym, content, nil)
	if err != nil {
		return err
	}
	return table.Try(o.Store, func(tx table.Tx) error {
		if self.Get(tx).Revoking {
			return context.Canceled
		}
		next := keepDocuments(tx, encoded, content)
		staged.Set(tx, next)
		stagedFilter.Set(tx, encoded.Filter)
		also(tx, next.Shape.Filter)
		return nil
	})
}

// Unstage discards what Stage prepared.
func (o *Owner) Unstage(tx table.Tx) { unstage(tx) }

func unstage(tx table.Tx) {
	if staged.Get(tx).Shape.Filter != (wire.Hash{}) {
		staged.Set(tx, publication{})
		stagedFilter.Set(tx, nil)
	}
}

// installStaged comes just before a record is made.
func installStaged(tx table.Tx, now wire.Time) {
	next, own := staged.Get(tx), ownRecord.Get(tx)
	if next.Shape.Filter != (wire.Hash{}) && own.Due && now >= own.RotatesAt {
		next.At = now
		answerFrom(tx, next, stagedFilter.Get(tx))
	}
}

// Filter is the hash of the publication that searches are answered from.
func (o *Owner) Filter(tx table.Tx) wire.Hash { return published.Get(tx).Shape.Filter }
