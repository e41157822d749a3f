package wire

// The hub's routes. All but the manifests, and a revocation, need the access key.
// Everything variable travels in the body, never in the URL.
const (
	RouteManifests = "/v1/manifests" // GET  -> []SignedManifest
	RouteHead      = "/v1/head"      // GET  -> Head
	RouteBlocks    = "/v1/blocks"    // POST BlocksRequest -> Page
	RouteEntries   = "/v1/entries"   // POST Post -> 204
	RouteRevoke    = "/v1/revoke"    // POST Entry -> 204
	RouteFilters   = "/v1/filters"   // POST []Hash -> [][]byte, empty where unknown; may stop early
	RouteReplies   = "/v1/replies"   // POST RepliesRequest -> ReplyPage
	RouteMailbox   = "/v1/mailbox"   // POST Address -> []byte, empty if nothing is there
	RoutePIR       = "/v1/pir"       // POST PIRRequest -> []byte
	RouteIdentity  = "/v1/identity"  // POST Nym -> Identity, for revoking it
)

// Post writes an entry. Repeating one is harmless and succeeds.
type Post struct {
	_     struct{} `cbor:",toarray"`
	Entry Entry
	// Filter goes with a record, unless the hub already holds it.
	Filter []byte
}

// Head is the end of the chain. Its request says nothing about the asker,
// so a hub cannot tell whom it would have to lie to.
type Head struct {
	_      struct{} `cbor:",toarray"`
	Number uint64
	// Hashes are those of block Number and of up to HeadHashes-1 before it, newest first.
	Hashes []Hash
}

// Confirms reports whether the block with that number and hash is among the newest.
func (h Head) Confirms(number uint64, hash Hash) bool {
	return number <= h.Number && h.Number-number < uint64(min(len(h.Hashes), HeadHashes)) && h.Hashes[h.Number-number] == hash
}

// BlocksRequest asks for what follows a block. If the hub's chain does not continue from it,
// the hub starts at its oldest block, which always has a checkpoint.
type BlocksRequest struct {
	_     struct{} `cbor:",toarray"`
	After uint64
	Hash  Hash
	// MailAfter leaves notices and pool out of blocks up to that time.
	MailAfter Time
}

// Page is a run of blocks, and the headers of all later ones, which tie it to the head.
type Page struct {
	_      struct{} `cbor:",toarray"`
	Blocks []Block
	Later  []Header
}

// RepliesRequest asks for a query's replies, numbered from 0 in order of arrival.
type RepliesRequest struct {
	_     struct{} `cbor:",toarray"`
	Query Hash
	From  uint32
}

// ReplyPage holds consecutive replies. First is later than asked if earlier ones have expired.
type ReplyPage struct {
	_     struct{} `cbor:",toarray"`
	First uint32
	// Total counts every reply that the query has had.
	Total  uint32
	Sealed [][]byte
}

// PIRRequest privately fetches one of Count slots from position First.
type PIRRequest struct {
	_       struct{} `cbor:",toarray"`
	First   uint64
	Count   uint32
	Request []byte
}
