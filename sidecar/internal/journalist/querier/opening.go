package querier

import (
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Open implements crossing.Opener.
func (q *Querier) Open(tx table.Tx, searchID string, owner wire.Nym, conversation []byte) (crossing.Opening, error) {
	key, asked, err := findSearch(tx, searchID)
	if err != nil {
		return crossing.Opening{}, err
	}
	found, answered := results.Get(tx, resultKey(key, owner))
	switch {
	case q.View().Peers[owner].Revoked:
		return crossing.Opening{}, errOwnerRevoked
	case !answered:
		return crossing.Opening{}, errNotAnswered
	case found.Conversation != nil:
		return crossing.Opening{Search: key, Conversation: found.Conversation}, nil
	case found.Opening == nil || q.Now() >= asked.PostedAt.Add(crossing.OpeningLife(q.Params())):
		return crossing.Opening{}, errSearchUsed
	}
	session, err := found.Opening.Start()
	if err != nil {
		return crossing.Opening{}, err
	}
	found.Opening, found.Conversation = nil, conversation
	results.Put(tx, resultKey(key, owner), found)
	return crossing.Opening{Search: key, Conversation: conversation, Session: session, Matches: found.Numbers}, nil
}

var (
	errOwnerRevoked = wire.Refuse(http.StatusConflict, wire.CodeRevoked, "That pseudonym has been revoked, so you cannot write to it.")
	errNotAnswered  = wire.Refuse(http.StatusConflict, "not_answered", "That pseudonym has not answered this search. Choose one from its results.")
	errSearchUsed   = wire.Refuse(http.StatusConflict, "search_used",
		"This search can no longer reach that owner: it is too old, or its conversation was deleted. Search again.")
)

// Release implements crossing.Opener.
func (q *Querier) Release(tx table.Tx, search []byte, owner wire.Nym) {
	at := resultKey(search, owner)
	if found, kept := results.Get(tx, at); kept {
		found.Conversation = nil
		results.Put(tx, at, found)
	}
}

// SearchID implements crossing.Opener.
func (q *Querier) SearchID(tx table.Tx, search []byte) string {
	if !searches.Has(tx, search) {
		return ""
	}
	return searchID(search)
}
