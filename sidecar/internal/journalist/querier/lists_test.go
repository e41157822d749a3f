package querier_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func strangers(count int) (names []string) {
	for i := range count {
		names = append(names, fmt.Sprintf("Holding %d Ltd", i))
	}
	return names
}

func settled(net Net, asker *virtualnet.Member, id string) (list querier.List) {
	net.Await("the list's replies", func() bool {
		list = Must(asker.GetList(id))
		return list.Settled == list.Size
	})
	return list
}

// postings records when a member's searches reach the hub.
func postings(net Net, member *virtualnet.Member) *[]time.Time {
	times := &[]time.Time{}
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		entry, posted := request.Entry()
		if posted && request.From == member && entry.Kind == wire.KindQuery {
			*times = append(*times, request.At)
		}
	}
	return times
}

func TestAListGivesOneTableAndEachNameAttachesOnlyItsOwnDocuments(t *testing.T) {
	net, asker, owner, other := Trio(t, Config(wire.Pooled))
	names := slices.Concat(strangers(11), []string{"Tarn Holdings", " " + Verne, "VERNE, Ida", "", "--"})
	plan := Must(asker.PlanList(names))
	require.Equal(t, []int{13, 2, 6}, []int{plan.Names, plan.ExactSearches, plan.Left})
	require.Equal(t, [][]string{{"VERNE, Ida"}, {"--"}}, [][]string{plan.Duplicates, plan.Unusable})

	list := settled(net, asker, Must(asker.AddList(querier.ListRequest{Names: names})).ID)
	require.Equal(t, []int{13, 2, 3, 2}, []int{list.Size, list.Hits, list.New, list.Sent})
	require.Equal(t, 4, Must(asker.Status()).Searches.Left)
	require.Empty(t, Must(asker.Searches()))
	tarn, verne := list.Names[0], list.Names[1]
	require.Equal(t, []string{"Tarn Holdings", Verne, "Holding 0 Ltd"}, []string{tarn.Name, verne.Name, list.Names[2].Name})
	require.Equal(t, map[string][]int{Nym(owner): {1, 1}, Nym(other): {1, 1}}, Counts(Must(asker.GetSearch(verne.Search)).Matches))

	require.Equal(t, []string{"doc-2"}, attached(net, asker, owner, tarn.Search))
	require.Equal(t, []string{"doc-0"}, attached(net, asker, owner, verne.Search))
	began := Must(asker.Conversations())[0].Search
	require.Equal(t, querier.Topic{About: []string{"Tarn Holdings"}, List: list.ID}, Must(asker.Topic(began)))

	net.Publish(other, []string{Marsh})
	net.Settle()
	require.Zero(t, Must(asker.GetList(list.ID)).Settled, "an outdated answer settles nothing")

	require.EqualValues(t, "in_list", wire.CodeOf(asker.DeleteSearch(tarn.Search)))
	Must(asker.WatchList(list.ID, querier.EveryWeek))
	Check(t, asker.DeleteList(list.ID))
	require.Empty(t, Must(asker.Watches()).Watches)
	require.Zero(t, Must(asker.News()).Count)
	CopyOfVault(asker).Each(func(table string, _, value []byte) { require.NotContains(t, string(value), "Holding", table) })
}

func TestWhatExceedsTheQuotaWaitsOnlyIfSheWishes(t *testing.T) {
	config := Config(wire.Pooled)
	config.Spec.EpochLength = 10 * virtualnet.Day
	net, asker, _, _ := Trio(t, config)
	request := querier.ListRequest{Names: append(strangers(79), Marsh)}
	_, err := asker.AddList(request)
	require.EqualValues(t, "no_searches_left", wire.CodeOf(err))
	require.Empty(t, Must(asker.Lists()))

	request.Wait = true
	Check(t, asker.DeleteList(Must(asker.AddList(request)).ID))
	require.Equal(t, 6, Must(asker.Status()).Searches.Left, "a list deleted before it left is free")

	id := Must(asker.AddList(request)).ID
	net.Pass(3 * virtualnet.Day)
	list := Must(asker.GetList(id))
	require.Equal(t, []int{6, 2, 60, 0}, []int{list.Sent, list.Deferred, list.Settled, list.Hits})
	require.Equal(t, querier.WaitQuota, list.Waiting.Reason)
	require.Equal(t, asker.Epoch().End.Time(), list.Waiting.Until)
	Check(t, asker.Restart())
	require.Equal(t, 1, settled(net, asker, id).Hits)
}

func TestListLimits(t *testing.T) {
	_, asker, _, _ := Trio(t, Config(wire.Pooled))
	require.Equal(t, querier.MaxListNames/10, Must(asker.PlanList(strangers(querier.MaxListNames))).ExactSearches)
	const noted = Marsh + " - minister"
	require.Equal(t, []string{noted}, Must(asker.PlanList([]string{Verne, noted})).RowLike)
	for _, request := range []querier.ListRequest{
		{}, {Names: []string{" ", "?"}}, {Names: strangers(querier.MaxListNames + 1), Wait: true},
		{Names: []string{Marsh}, Title: strings.Repeat("é", querier.MaxListTitle+1)},
	} {
		_, err := asker.AddList(request)
		require.EqualValues(t, "bad_list", wire.CodeOf(err))
	}
}
