package querier

import (
	"cmp"
	"encoding/hex"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/alias"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Search is a search and its results so far.
type Search struct {
	ID            string     `json:"id"`
	Names         [][]string `json:"names"`
	State         string     `json:"state"`
	CreatedAt     time.Time  `json:"createdAt"`
	WritableUntil time.Time  `json:"writableUntil,omitzero"`
	Asked         int        `json:"asked"`
	Answered      int        `json:"answered"`
	Matches       []Result   `json:"matches"`
	Partial       []Result   `json:"partial"`
}

// Result is what one owner holds.
type Result struct {
	Nym          string `json:"nym"`
	Alias        string `json:"alias"`
	Documents    int    `json:"documents"`
	PerName      []int  `json:"perName"`
	Conversation string `json:"conversation,omitempty"`
}

func (q *Querier) GetSearch(id string) (found Search, err error) {
	viewErr := table.View(q.Store, func(tx table.Tx) {
		var key []byte
		var row storedSearch
		if key, row, err = findSearch(tx, id); err == nil {
			found = describeSearch(tx, key, row, q.View().Roster, q.Params())
		}
	})
	return found, cmp.Or(viewErr, err)
}

// Searches lists every search, newest first.
func (q *Querier) Searches() ([]Search, error) {
	all := []Search{}
	err := table.View(q.Store, func(tx table.Tx) {
		searches.Each(tx, nil, func(key []byte, row storedSearch) {
			all = append(all, describeSearch(tx, key, row, q.View().Roster, q.Params()))
		})
	})
	slices.Reverse(all)
	return all, err
}

func describeSearch(tx table.Tx, key []byte, row storedSearch, roster crossing.Roster, params wire.Params) Search {
	described := Search{
		ID: searchID(key), Names: row.Names, State: searchState(tx, key, row), CreatedAt: row.CreatedAt.Time(),
		Asked: len(roster.Others), Matches: []Result{}, Partial: []Result{},
	}
	if row.PostedAt != 0 {
		described.WritableUntil = row.PostedAt.Add(crossing.OpeningLife(params)).Time()
	}
	results.Each(tx, key, func(key []byte, found result) {
		owner := wire.Nym(key[searchKeySize:])
		standing, current := roster.Peers[owner]
		if standing.Revoked {
			return
		}
		if described.Answered++; !current {
			described.Asked++
		}
		if !found.holdsAny() {
			return
		}
		shown := Result{Nym: owner.String(), Alias: alias.Of(owner), Documents: found.Documents, PerName: found.PerName}
		if found.Conversation != nil {
			shown.Conversation = hex.EncodeToString(found.Conversation)
		}
		if found.Documents > 0 {
			described.Matches = append(described.Matches, shown)
		} else {
			described.Partial = append(described.Partial, shown)
		}
	})
	slices.SortStableFunc(described.Matches, func(a, b Result) int { return cmp.Compare(b.Documents, a.Documents) })
	if row.Finished {
		described.Asked, described.Answered = row.Asked, row.Answered
	}
	return described
}

func searchState(tx table.Tx, key []byte, row storedSearch) string {
	switch {
	case row.Failed:
		return "failed"
	case row.PostedAt == 0:
		return "waiting"
	case openQueries.Has(tx, key):
		return "open"
	}
	return "finished"
}
