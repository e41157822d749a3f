package querier

import (
	"bytes"
	"net/http"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// origin is what a conversation knows its search by: the search, the round and the name.
// Those of early versions have the search alone.
func origin(asked subject, round []byte) []byte {
	return slices.Concat(asked.key, round, []byte{byte(asked.name)})
}

func subjectOf(origin []byte) subject {
	return subject{origin[:searchKeySize], int(itemAt(origin, 2*searchKeySize))}
}

// Open implements crossing.Opener.
func (q *Querier) Open(tx table.Tx, searchID string, owner wire.Nym, conversation []byte) (crossing.Opening, error) {
	asked, _, err := findSearch(tx, searchID)
	if err != nil {
		return crossing.Opening{}, err
	}
	at := resultKey(asked.key, owner)
	found, answered := results.Get(tx, at)
	opening := crossing.Opening{
		Search: origin(asked, found.roundIn(asked.key)), Conversation: found.Conversation,
		Matches: found.about(asked.name).Numbers,
	}
	switch {
	case q.View().Peers[owner].Revoked:
		return crossing.Opening{}, errOwnerRevoked
	case !answered:
		return crossing.Opening{}, errNotAnswered
	case found.Conversation != nil:
		return opening, nil
	case !q.outlook().read(tx, asked.key).canStart(found):
		return crossing.Opening{}, errSearchUsed
	}
	opening.Session, err = found.Opening.Start()
	if err != nil {
		return crossing.Opening{}, err
	}
	opening.Conversation = conversation
	found.Opening, found.Conversation, found.Origin = nil, conversation, opening.Search
	results.Put(tx, at, found)
	return opening, nil
}

var (
	errOwnerRevoked = wire.Refuse(http.StatusConflict, wire.CodeRevoked,
		"That pseudonym has been revoked, so you cannot write to it.")
	errNotAnswered = wire.Refuse(http.StatusConflict, "not_answered",
		"That pseudonym has not answered this search, or holds none of its names. Choose one from its results.")
	errSearchUsed = wire.Refuse(http.StatusConflict, "search_used",
		"This search can no longer reach that owner: it is too old, or its conversation was deleted. Search again.")
)

// Release implements crossing.Opener.
func (q *Querier) Release(tx table.Tx, origin []byte, owner wire.Nym) {
	at := resultKey(subjectOf(origin).key, owner)
	found, kept := results.Get(tx, at)
	if kept && (found.Origin == nil || bytes.Equal(found.Origin, origin)) {
		found.Conversation, found.Origin = nil, nil
		results.Put(tx, at, found)
	}
}

// SearchID implements crossing.Opener.
func (q *Querier) SearchID(tx table.Tx, origin []byte) string {
	asked := subjectOf(origin)
	if !searches.Has(tx, asked.key) {
		return ""
	}
	return asked.id()
}

// Topic is what a conversation began from.
type Topic struct {
	About []string `json:"about,omitempty"`
	List  string   `json:"list,omitempty"`
}

// Topic gives a search's names in their first spelling, or nothing if the search is gone.
func (q *Querier) Topic(searchID string) (topic Topic, err error) {
	err = table.View(q.Store, func(tx table.Tx) {
		asked, row, gone := findSearch(tx, searchID)
		switch {
		case gone != nil:
		case asked.name > 0:
			topic = Topic{About: row.Names[asked.name-1], List: listID(row.List)}
		default:
			topic.About = firstSpellings(row.Names)
		}
	})
	return topic, err
}

func firstSpellings(names [][]string) (first []string) {
	for _, spellings := range names {
		first = append(first, spellings[0])
	}
	return first
}
