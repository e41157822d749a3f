package querier_test

import (
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestAListsSearchesDoNotLeaveTogether(t *testing.T) {
	const searches = 24
	for name, obstacle := range map[string]func(Net, *virtualnet.Member){
		"at once": func(Net, *virtualnet.Member) {},
		"after sleep": func(net Net, asker *virtualnet.Member) {
			asker.Asleep = true
			net.Pass(virtualnet.Day)
			asker.Asleep = false
		},
		"after an outage": func(net Net, _ *virtualnet.Member) {
			net.HubDown = true
			net.Pass(virtualnet.Day)
			net.HubDown = false
		},
	} {
		t.Run(name, func(t *testing.T) {
			net, asker := busyAsker(t, searches)
			id := Must(asker.AddList(querier.ListRequest{Names: strangers(10 * searches)})).ID
			obstacle(net, asker)
			times := postings(net, asker)
			net.Await("every search", func() bool { return Must(asker.GetList(id)).Sent == searches })
			requireSpread(t, *times)
		})
	}
}

// requireSpread allows for chance: independent waits with a mean of three hours put the middle half 3.3 hours apart.
// The usual waits, of about a period, would put it well under one.
func requireSpread(t *testing.T, times []time.Time) {
	t.Helper()
	require.Greater(t, times[3*len(times)/4].Sub(times[len(times)/4]), 90*time.Minute)
}

func TestSearchesThatWaitedForQuotaDoNotLeaveTogetherAtTheEpochsTurn(t *testing.T) {
	const quota = 16
	config := Config(wire.Pooled)
	config.Spec.EpochLength, config.Spec.Params.Quotas[wire.ForSearch] = 7*virtualnet.Day, quota
	config.Spec.Params.Period = wire.SpanOf(30 * time.Minute)
	net := New(t, config)
	asker := net.Join("asker")
	net.Settle()
	times := postings(net, asker)
	Must(asker.AddList(querier.ListRequest{Names: strangers(20 * quota), Wait: true}))
	turn := asker.Epoch().End.Time()
	net.Await("every search", func() bool { return len(*times) == 2*quota })
	require.True(t, (*times)[quota].After(turn))
	requireSpread(t, (*times)[quota:])
}

// busyAsker has a network of her own, with a short period, and tokens for that many searches.
func busyAsker(t *testing.T, searches uint32) (Net, *virtualnet.Member) {
	config := Config(wire.Pooled)
	config.Spec.Params.Quotas[wire.ForSearch], config.Spec.Params.Period = searches, wire.SpanOf(30*time.Minute)
	net := New(t, config)
	asker := net.Join("asker")
	net.Settle()
	return net, asker
}

func TestAFailedPostDoesNotShowThatASearchIsAListsAndWakingDoesNotGroupThem(t *testing.T) {
	const searches = 20
	net, asker := busyAsker(t, searches)
	failedAt := map[wire.Hash]time.Time{}
	var retriedAfter []time.Duration
	net.Intercept = func(request virtualnet.Request, forward virtualnet.Forward) virtualnet.Response {
		entry, _ := request.Entry()
		if entry.Kind != wire.KindQuery {
			return forward(request)
		}
		at, failed := failedAt[entry.ID()]
		if !failed {
			failedAt[entry.ID()] = request.At
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		retriedAfter = append(retriedAfter, request.At.Sub(at))
		return forward(request)
	}
	Must(asker.AddList(querier.ListRequest{Names: strangers(10 * searches)}))
	net.Pass(2 * virtualnet.Day)
	require.Len(t, retriedAfter, searches)
	require.Less(t, slices.Max(retriedAfter), 2*time.Hour, "a search made by hand is retried after half a period, on average")

	asker.Asleep = true
	net.Pass(virtualnet.Day)
	asker.Asleep = false
	polls := CountRequests(net, asker, func(r virtualnet.Request) bool { return r.Route == wire.RouteReplies })
	net.Pass(90 * time.Minute)
	require.Less(t, *polls, 2*searches/3)
}
