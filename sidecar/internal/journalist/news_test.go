package journalist_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/news"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func newsOf(t *testing.T, member *virtualnet.Member) map[string]int {
	unseen, counts := Must(member.News()), map[string]int{}
	require.Equal(t, unseen.Count, Must(member.CountNews(Must(member.Status()))))
	for _, item := range unseen.Items {
		counts[item.Kind] += item.Count
	}
	return counts
}

func TestNewsIsWhatSheHasNotSeen(t *testing.T) {
	net, asker, owner, _ := Trio(t, Config(wire.Pooled))
	mine, theirs := net.Converse(asker, owner, Marsh, "Hello")
	Must(owner.Send(theirs, "Who asks?", false))
	AwaitHeard(net, asker, mine, "Who asks?")
	net.Results(asker, net.Ask(asker, "Nobody Atall"))
	require.Equal(t, map[string]int{news.Match: 1, news.Message: 1}, newsOf(t, asker))

	read := Must(asker.News())
	later := net.Results(asker, net.Ask(asker, Verne))
	Check(t, asker.MarkNewsSeen(journalist.Seen{AsOf: read.AsOf}))
	Check(t, asker.Restart())
	require.Equal(t, map[string]int{news.Match: 2, news.Message: 1}, newsOf(t, asker))
	Check(t, asker.MarkNewsSeen(journalist.Seen{Search: later.ID}))
	Check(t, asker.MarkRead(mine))
	require.Empty(t, newsOf(t, asker))
}

func TestAWarningIsNewsOnceEachTimeItComes(t *testing.T) {
	net := New(t, Config(wire.Pooled))
	member := net.Join("member")
	net.Settle()
	outage := func(item news.Item) bool { return item.Code == notice.HubUnreachable }
	for range 2 {
		net.HubDown = true
		net.Await("the outage to show", func() bool { return Has(member, notice.HubUnreachable) })
		require.False(t, slices.ContainsFunc(Must(member.News()).Items, outage), "a laptop is often offline")
		net.Pass(25 * time.Hour)
		require.True(t, slices.ContainsFunc(Must(member.News()).Items, outage))
		Check(t, member.MarkNewsSeen(journalist.Seen{}))
		require.Empty(t, newsOf(t, member))
		net.HubDown = false
		net.Await("the hub", func() bool { return !Has(member, notice.HubUnreachable) })
		require.Empty(t, newsOf(t, member))
	}
}
