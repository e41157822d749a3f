package crossing

import (
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// MaxAttached bounds the matching documents that a querier can name to their owner.
const MaxAttached = 200

// Follower hears what the chain brought, inside the transaction that applies it. Times are the chain's.
type Follower interface {
	Queried(tx table.Tx, query *wire.Checked, at wire.Time)
	Revoked(tx table.Tx, nym wire.Nym, params wire.Params, at wire.Time)
	Mailed(table.Tx, delivery.Arrivals)
	// HistoryChanged says that the hub may have lost what it had taken.
	HistoryChanged(table.Tx)
	// NewWindow comes once a window, after the chain's mail has been read. It is the time to erase
	// what has expired, so that neither a wrong clock nor a long sleep costs a message.
	NewWindow(tx table.Tx, now wire.Time, params wire.Params)
	// CaughtUp follows each page that reaches the head.
	CaughtUp(tx table.Tx, now wire.Time, params wire.Params)
	// FiltersArrived alone comes outside a transaction.
	FiltersArrived()
}

// Collections gives the filters that the board has fetched. Asking fetches nothing.
type Collections interface {
	// Held gives a publication's shape, if its record and its filter are both here.
	Held(tx table.Tx, owner wire.Nym, filter wire.Hash) (wire.Publication, bool)
	Filter(wire.Hash) ([]byte, error)
}

// Document says where one of the journalist's own documents is. It never leaves her machine.
type Document struct {
	ID      string `json:"id"`
	Project string `json:"project"`
	Routing string `json:"routing"`
	Title   string `json:"title"`
}

// Publisher is what conversations need of the pseudonym.
type Publisher interface {
	// Contacts are the secrets of the contact keys that others may still be writing to.
	Contacts(table.Tx) []mailbox.Secret
	// Document finds what a querier attached.
	Document(tx table.Tx, filter wire.Hash, number uint32) (Document, bool)
}

// Prekey awaits a conversation from the querier of one answered search.
type Prekey struct {
	Prekey mailbox.Prekey
	// Filter names the publication that the reply was made from.
	Filter wire.Hash
	Until  wire.Time
}

// Listener is what the pseudonym needs of conversations.
type Listener interface {
	Listen(table.Tx, Prekey)
	// StopListening erases the prekeys, and ends the conversations that this pseudonym is in.
	StopListening(tx table.Tx, own wire.Nym, params wire.Params, now wire.Time)
}

// Opening lets a querier write to an owner who answered her.
type Opening struct {
	Search       []byte
	Conversation []byte
	// Session is nil if the conversation has begun already.
	Session *mailbox.Session
	// Matches are the numbers of the first matching documents.
	Matches []uint32
}

// Opener is what conversations need of searches.
type Opener interface {
	// Open uses up an answer for a conversation with that ID, unless it has one.
	Open(tx table.Tx, searchID string, owner wire.Nym, conversation []byte) (Opening, error)
	// Release hears that the conversation is erased.
	Release(tx table.Tx, search []byte, owner wire.Nym)
	// SearchID is empty for a search that was deleted.
	SearchID(tx table.Tx, search []byte) string
}
