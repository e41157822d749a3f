//go:build faults

package faults

import (
	"fmt"
	"net/http"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/hub"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// cappedRig has a hub with little storage.
func cappedRig(t *testing.T, mode wire.Delivery, storageCap int64) *rig {
	t.Parallel()
	config := slowConfig(mode)
	config.HubDatabase = t.TempDir() + "/hub.db"
	r := newRig(t, config)
	Check(t, r.Hub.Close())
	r.Hub = Must(hub.Open(t.Context(), hub.Config{
		Database: config.HubDatabase, Epochs: r.Epochs, Now: r.Now, StorageCap: storageCap,
	}))
	return r
}

// fill posts until the hub has no room.
func (r *rig) fill(kind wire.Kind, body func() any) {
	r.T.Helper()
	for range 2000 {
		entry := r.mint.Entry(r.epoch().Epoch, kind, wire.Encode(body()))
		response := r.call(wire.RouteEntries, wire.Post{Entry: entry})
		if response.Status != http.StatusNoContent {
			require.Equal(r.T, http.StatusInsufficientStorage, response.Status)
			return
		}
	}
	r.T.Fatal("the hub never refused")
}

func junkReplies(queries []wire.Hash) func() any {
	return func() any {
		var replies []wire.Reply
		for _, query := range queries {
			replies = append(replies, wire.Reply{Query: query, Sealed: mailbox.Noise(wire.ReplySize)})
		}
		return replies
	}
}

// requirePublishingWorks has the owner's new record and filter found by a search.
func (r *rig) requirePublishingWorks() {
	r.T.Helper()
	r.Publish(r.owner.Member, []string{marsh}, []string{marsh, "Tarn Holdings"})
	r.Settle()
	r.requireSearchWorks()
}

func TestAFloodOfRepliesLeavesRoomForEverythingHonest(t *testing.T) {
	r := cappedRig(t, wire.Pooled, 4<<20)
	var queries []wire.Hash
	for range 20 {
		queries = append(queries, r.post(wire.KindQuery, newQuery()).ID())
	}
	r.fill(wire.KindReplies, junkReplies(queries))
	r.fill(wire.KindReplies, junkReplies(queries[:1]))
	flooded := r.Now()
	r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		require.NotEqual(t, http.StatusInsufficientStorage, response.Status, request.From.Name)
	}
	r.requirePublishingWorks()
	_, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	r.awaitHeard(r.owner, owning, "one")
	require.Less(t, r.Now().Sub(flooded), virtualnet.Week, "the flood had expired")
}

func TestAFloodOfFreeMailboxesStopsNoSearchAndIsReported(t *testing.T) {
	r := cappedRig(t, wire.Pairwise, 1<<20)
	r.fill(wire.KindMailbox, func() any { return noiseSlot() })
	flooded := r.Now()
	r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		if entry, _ := request.Entry(); response.Status == http.StatusInsufficientStorage {
			require.Contains(t, []wire.Kind{wire.KindMailbox, wire.KindCoverKey}, entry.Kind)
		}
	}
	r.requirePublishingWorks()
	r.awaitNotice(r.asker, notice.HubFull)
	require.Less(t, r.Now().Sub(flooded), virtualnet.Week, "the flood had expired")
}

// fetchesOfADay lists whether each of the asker's private fetches was paid for, and collects the tokens of
// all her requests.
func (r *rig) fetchesOfADay(tokens map[wire.PublicKey]int) (paid []bool) {
	r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		if request.From != r.asker.Member {
			return
		}
		if entry, _ := request.Entry(); entry.Stamp != nil {
			tokens[entry.Stamp.Key]++
		}
		if request.Route != wire.RoutePIR {
			require.Empty(r.T, request.Header.Get(wire.HeaderStamp))
			return
		}
		require.Equal(r.T, http.StatusOK, response.Status)
		stamp, err := wire.DecodeProof[wire.Stamp](request.Header.Get(wire.HeaderStamp))
		paid = append(paid, err == nil)
		if err == nil {
			tokens[stamp.Key]++
		}
	}
	r.Pass(virtualnet.Day)
	return paid
}

func TestFetchesAreEachPaidForFromTokensThatNothingElseNeeds(t *testing.T) {
	// Five days of this schedule need 50 tokens for slots and replies, and fetches leave them 107.
	for quota, pays := range map[uint32]bool{160: true, 60: false} {
		t.Run(fmt.Sprint(quota), func(t *testing.T) {
			t.Parallel()
			config := slowConfig(wire.PIR)
			config.Spec.EpochLength, config.Spec.Epochs = 5*virtualnet.Day, 1
			config.Spec.Params.Quotas[wire.ForTraffic] = quota
			r := newRig(t, config)
			// A grant must not make her the only one who pays.
			Check(t, r.Issuers[0].Grant(t.Context(), "asker", 1, wire.ForTraffic, 100))
			Check(t, r.asker.Refresh())
			r.Pass(virtualnet.Day / 2)
			tokens := map[wire.PublicKey]int{}
			paid := append(r.fetchesOfADay(tokens), r.fetchesOfADay(tokens)...)
			require.Contains(t, paid, pays)
			require.NotContains(t, paid, !pays)
			for _, uses := range tokens {
				require.Equal(t, 1, uses, "a token links two requests")
			}
		})
	}
}

func TestMessagesGoOnWhileFreeFetchesAreTurnedAway(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.PIR)
	config.Spec.EpochLength, config.Spec.Epochs = 8*virtualnet.Day, 1
	config.Spec.Params.Quotas[wire.ForTraffic] = 200
	r := newRig(t, config)
	r.Intercept = func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if request.Route == wire.RoutePIR && request.Header.Get(wire.HeaderStamp) == "" {
			return refuseWith(wire.CodeBusy)
		}
		return forward(request)
	}
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	Must(r.owner.Send(owning, "two", false))
	r.awaitHeard(r.asker, asking, "two")
}

func TestOnlyBatchesOfRepliesNameTheirSigner(t *testing.T) {
	r := pooledRig(t)
	signed := 0
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		entry, _ := request.Entry()
		header := request.Header.Get(wire.HeaderSigner)
		if entry.Kind != wire.KindReplies {
			require.Empty(t, header)
			return
		}
		require.NoError(t, Must(wire.DecodeProof[wire.Signer](header)).Verify(entry))
		signed++
	}
	r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	require.GreaterOrEqual(t, signed, 2)
}
