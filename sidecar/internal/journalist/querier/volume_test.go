package querier

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/vault"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// BenchmarkListTable reads, from a real vault, a list of 500 names in 250 searches that 200 owners have answered.
func BenchmarkListTable(b *testing.B) {
	const owners, listSearches, oneHitIn = 200, 250, 100
	store, err := vault.Open(b.TempDir(), vault.Unlock{KeyFile: filepath.Join(b.TempDir(), "key")})
	require.NoError(b, err)
	defer store.Close()
	view := &crossing.View{Roster: crossing.Roster{Peers: map[wire.Nym]crossing.Peer{}}}
	for i := range owners {
		nym := wire.Nym{byte(i), 1}
		view.Peers[nym] = crossing.Peer{Publication: wire.Publication{Filter: wire.Hash{1}}}
		view.Others = append(view.Others, delivery.Recipient{Nym: nym})
	}
	q := New(crossing.Host{Store: store, Clock: time.Now, View: func() *crossing.View { return view }}, nil)
	require.NoError(b, table.Update(store, func(tx table.Tx) {
		var list storedList
		for i := range listSearches {
			names := [][]string{{fmt.Sprint("Person ", 2*i)}, {fmt.Sprint("Person ", 2*i+1)}}
			key := addSearch(tx, storedSearch{Names: names, List: table.Key(uint64(1)), PostedAt: q.LocalNow()})
			list.Searches, list.Places = append(list.Searches, key), append(list.Places, []int{2 * i, 2*i + 1})
			var answers []matching
			for o, owner := range view.Others {
				item := matching{key: resultKey(key, owner.Nym), answer: search.Answer{Owner: owner.Nym, Filter: wire.Hash{1}}}
				if (i+o)%oneHitIn == 0 {
					item.match = search.Match{PerName: []int{1, 0}, Holders: [][]uint32{{7}, nil}}
				}
				answers = append(answers, item)
			}
			recordAll(tx, answers, q.LocalNow())
		}
		lists.Put(tx, table.Key(uint64(1)), list)
	}))
	for b.Loop() {
		list, err := q.GetList("1")
		require.NoError(b, err)
		require.Equal(b, []int{2 * listSearches, listSearches}, []int{list.Settled, list.Hits})
	}
}
