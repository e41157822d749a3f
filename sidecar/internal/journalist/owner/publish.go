package owner

import (
	"context"
	"net/http"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/wallet"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Shared is a document and the match keys that it can be found by.
type Shared struct {
	crossing.Document
	Keys []string
}

// Content is what a publication makes searchable: documents or, if Facts says so, names only. Nil is nothing.
type Content struct {
	Documents []Shared
	Names     []mspsi.Counted
	Facts     search.Facts
}

func (c *Content) empty() bool { return c == nil || len(c.Documents)+len(c.Names) == 0 }

// publication is the one that searches are answered from. Only its secret is kept,
// so publishing again or withdrawing makes earlier replies useless for what follows.
type publication struct {
	Secret mspsi.Secret
	Shape  wire.Publication
	Empty  bool
	// Held keeps searches from being answered from it.
	Held     bool
	At       wire.Time
	Answered int
}

const (
	published table.One[publication] = "publication"
	ownFilter table.One[[]byte]      = "own-filter"
	// ownDocuments is keyed by filter hash and document number. Earlier publications' rows stay
	// while a querier could still attach their numbers; documentSets lists those publications.
	ownDocuments table.Of[crossing.Document] = "document"
	documentSets table.Of[bool]              = "document-set"
)

func documentKey(filter wire.Hash, number uint32) []byte {
	return slices.Concat(filter[:], table.Key(number))
}

// Document implements crossing.Publisher.
func (o *Owner) Document(tx table.Tx, filter wire.Hash, number uint32) (crossing.Document, bool) {
	return ownDocuments.Get(tx, documentKey(filter, number))
}

func encodePublication(
	ctx context.Context, owner wire.Nym, content *Content, progress func(done, total int),
) (mspsi.Publication, error) {
	if content.empty() {
		// The "no" of an empty collection holds for similar spellings too.
		content = &Content{Facts: search.Facts{Similar: similar.Version}}
	}
	if content.Facts.NamesOnly {
		return mspsi.PublishNames(ctx, mspsi.Owner(owner), content.Names, progress, content.Facts.Stated()...)
	}
	keys := make([][]string, len(content.Documents))
	for i, document := range content.Documents {
		keys[i] = document.Keys
	}
	return mspsi.Publish(ctx, mspsi.Owner(owner), keys, progress, content.Facts.Stated()...)
}

// Publish is the paper's Publish: PublishContent for documents with exact keys.
func (o *Owner) Publish(ctx context.Context, documents []Shared, progress func(done, total int), also func(table.Tx)) error {
	return o.PublishContent(ctx, &Content{Documents: documents}, progress, also)
}

// PublishContent replaces what was shared, and the record follows when the hub can be reached.
// also, if given, writes in the same transaction.
func (o *Owner) PublishContent(
	ctx context.Context, content *Content, progress func(done, total int), also func(table.Tx),
) error {
	if !content.empty() {
		if err := o.CanPublish(); err != nil {
			return err
		}
	}
	encoded, err := encodePublication(ctx, o.View().Nym, content, progress)
	if err != nil {
		return err
	}
	return o.Change(func(tx table.Tx) error {
		o.install(tx, encoded, content)
		if also != nil {
			also(tx)
		}
		return nil
	})
}

// Withdraw stops sharing at once, even offline: the secret that answers searches is erased.
func (o *Owner) Withdraw(ctx context.Context, also func(table.Tx)) error {
	return o.Publish(ctx, nil, nil, also)
}

// reservedRecords are the record tokens that publishing leaves for weekly keys and a withdrawal.
func reservedRecords(epoch *wire.Epoch, now wire.Time) uint32 {
	return min(uint32(wire.Span(max(epoch.End-now, 0))/epoch.Params.Rotation)+1, epoch.Params.Quotas[wire.ForRecord]/2)
}

// CanPublish says why publishing would be refused, before any long work.
func (o *Owner) CanPublish() error {
	if err := o.View().RequireMember(); err != nil {
		return err
	}
	epoch := o.Epoch()
	var ledger wallet.Ledger
	if err := table.View(o.Store, func(tx table.Tx) { ledger = wallet.LedgerOf(tx, epoch.Epoch) }); err != nil {
		return err
	}
	if ledger.Spent[wire.ForRecord] > 0 && ledger.Held[wire.ForRecord] <= reservedRecords(epoch, o.Now()) {
		return wire.Refuse(http.StatusTooManyRequests, "no_record_tokens",
			"You have published as often as the network allows until %s. Wait, or ask your organisation for more. You can still withdraw.",
			epoch.End.Time().Format(time.DateOnly))
	}
	return nil
}

func (o *Owner) install(tx table.Tx, encoded mspsi.Publication, content *Content) {
	own := keepDocuments(tx, encoded, content)
	own.At = o.LocalNow()
	answerFrom(tx, own, encoded.Filter)
}

// keepDocuments stores which document each of a publication's numbers stands for.
func keepDocuments(tx table.Tx, encoded mspsi.Publication, content *Content) publication {
	shape := wire.Publication{Filter: wire.Sum(encoded.Filter), FilterSize: uint32(len(encoded.Filter)), Documents: uint32(encoded.Documents)}
	documentSets.Put(tx, shape.Filter[:], true)
	for i, number := range encoded.Numbers {
		ownDocuments.Put(tx, documentKey(shape.Filter, number), content.Documents[i].Document)
	}
	return publication{Secret: encoded.Secret, Shape: shape, Empty: content.empty()}
}

func answerFrom(tx table.Tx, own publication, filter []byte) {
	published.Set(tx, own)
	ownFilter.Set(tx, filter)
	unstage(tx)
	ownRecord.Change(tx, func(r *recordState) { r.Due = true })
	// Replies that were sealed and not yet sent would still tell about the old documents.
	replyBox.Discard(tx)
	requeueBatch(tx)
}

func dropUnusedDocuments(tx table.Tx, inUse map[wire.Hash]bool) {
	current, next := published.Get(tx).Shape.Filter, staged.Get(tx).Shape.Filter
	for _, key := range documentSets.Keys(tx, nil) {
		if filter := wire.Hash(key); filter != current && filter != next && !inUse[filter] {
			ownDocuments.Clear(tx, key)
			documentSets.Delete(tx, key)
		}
	}
}

// PublicationState is what the network can search now.
type PublicationState struct {
	// Empty is true before the first publication and after a withdrawal.
	Empty bool
	// Live is true once the hub has taken the record.
	Live bool
	// Held is true from HoldPublication until ReleasePublication, or until the next publication.
	Held     bool
	Filter   wire.Hash
	At       time.Time
	Answered int
	// Staged is the filter that takes this one's place with the first record after RotatesAt, if there is one.
	Staged    wire.Hash
	RotatesAt time.Time
}

func (o *Owner) Publication() (state PublicationState, err error) {
	err = table.View(o.Store, func(tx table.Tx) {
		own := published.Get(tx)
		state = PublicationState{
			Empty: own.Empty, Held: own.Held, Live: isLive(tx, own) && !o.View().Revoked(),
			Filter: own.Shape.Filter, At: own.At.Time(), Answered: own.Answered,
			Staged: staged.Get(tx).Shape.Filter, RotatesAt: ownRecord.Get(tx).RotatesAt.Time(),
		}
	})
	return state, err
}
