//go:build faults

package faults

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func onKind(kind wire.Kind, response virtualnet.Response) intercept {
	return func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if entry, _ := request.Entry(); entry.Kind == kind {
			return response
		}
		return forward(request)
	}
}

func TestAHubThatCallsGoodTokensSpentTakesFewAndIsNoticed(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.Params.Quotas[wire.ForSearch] = 8
	r := newRig(t, config)
	r.Intercept = onKind(wire.KindQuery, refuseWith(wire.CodeSpent))
	id := r.Ask(r.asker.Member, marsh)
	r.Await("the search to fail", func() bool { return Must(r.asker.GetSearch(id)).State == "failed" })
	ledger := Must(r.asker.Tokens())
	require.Equal(t, []uint32{3, 0, 5}, []uint32{ledger.Held[wire.ForSearch], ledger.Spent[wire.ForSearch], ledger.Lost[wire.ForSearch]})
	require.True(t, Has(r.asker.Member, notice.TokensLost))
}

func TestASearchThatTheHubKeepsForgettingFailsAndCostsOneToken(t *testing.T) {
	r := pooledRig(t)
	r.Intercept = only(r.asker, always(refuseWith(wire.CodeUnknownQuery)), wire.RouteReplies)
	id, _, _ := r.postedSearch(r.asker, marsh)
	writable := Must(r.asker.GetSearch(id)).WritableUntil
	r.Await("the search to fail", func() bool { return Must(r.asker.GetSearch(id)).State == "failed" })
	require.Equal(t, 2, Must(r.asker.Status()).Searches.Left)
	require.Equal(t, writable, Must(r.asker.GetSearch(id)).WritableUntil, "owners listen from the first posting")
}

func TestARecordThatTheHubTakesAndDropsIsReportedAndSentAgain(t *testing.T) {
	r := pooledRig(t)
	r.Intercept = onKind(wire.KindRecord, accepted)
	r.Publish(r.owner.Member, []string{marsh}, []string{marsh})
	r.awaitNotice(r.owner, notice.HubInconsistent)
	r.Intercept = nil
	r.Settle()
	r.requireSearchWorks()
}

func TestARevocationThatTheHubTakesAndDropsIsReportedAndSentAgain(t *testing.T) {
	r := pooledRig(t)
	r.Intercept = only(r.owner, always(accepted), wire.RouteRevoke)
	Check(t, r.owner.Revoke())
	r.awaitNotice(r.owner, notice.HubInconsistent)
	r.Intercept = nil
	r.Await("the revocation", func() bool { return standingOf(Nym(r.owner.Member), r.asker.Member).RevokedBecause != "" })
}

func TestForgedRepeatedAndReorderedRepliesChangeNoResult(t *testing.T) {
	r := pooledRig(t)
	var earlier [][]byte
	r.Intercept = only(r.asker, editing(func(page *wire.ReplyPage) { earlier = append(earlier, page.Sealed...) }), wire.RouteReplies)
	r.Results(r.asker.Member, r.Ask(r.asker.Member, verne))

	id, entry, query := r.postedSearch(r.asker, marsh)
	// The hub can seal a reply to any search, and evaluate it, but cannot sign as the owner.
	impostor, outsider := newStranger(), newStranger([]string{marsh})
	impostor.identity, impostor.Filter = identityOf(r.owner), Must(r.asker.filters.Get(Must(r.owner.Publication()).Filter))
	forged := append(earlier, nil, mailbox.Noise(wire.ReplySize), r.reply(impostor, entry.ID(), query).Sealed, r.reply(outsider, entry.ID(), query).Sealed)
	polls := 0
	r.Intercept = only(r.asker, editing(func(page *wire.ReplyPage) {
		real := Must(wire.Decode[wire.ReplyPage](r.call(wire.RouteReplies, wire.RepliesRequest{Query: entry.ID()}).Body)).Sealed
		slices.Reverse(real)
		*page = wire.ReplyPage{Total: 1<<32 - 1, First: uint32(polls % 3), Sealed: slices.Concat(forged, real, real, [][]byte{{}})}
		polls++
	}), wire.RouteReplies)
	found := r.Results(r.asker.Member, id)
	require.Len(t, found.Matches, 1)
	require.Equal(t, []int{2, 2}, []int{found.Answered, found.Matches[0].Documents})
}

func TestRepeatedReorderedAndDroppedSlotsDeliverOnceAndInOrder(t *testing.T) {
	t.Parallel()
	for _, mode := range Modes {
		config := slowConfig(mode)
		if mode != wire.Pairwise {
			config.Spec.Params.SlotGap /= delivery.Roles
		}
		r := newRig(t, config)
		asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "first")
		r.other.Asleep = true
		g, slots := r.newRogue(), 0
		var delayed []virtualnet.Request
		r.Intercept = func(request virtualnet.Request, forward forwarder) virtualnet.Response {
			if entry, _ := request.Entry(); request.From != r.asker.Member || entry.Kind < wire.KindSlot {
				return g.serve(request, forward)
			}
			if slots++; slots%4 == 0 {
				for _, late := range slices.Backward(delayed) {
					forward(late)
				}
				delayed = nil
			}
			if slots%5 != 2 {
				delayed = append(delayed, request)
			}
			if mode != wire.PIR { // whose notices are positions, and cannot be moved
				old := g.blocks[len(g.blocks)-2]
				g.edit(func(block *wire.Block) {
					notices := slices.Collect(slices.Chunk(slices.Concat(block.Notices, old.Notices), wire.NoticeSize))
					slices.SortFunc(notices, bytes.Compare)
					block.Notices, block.Pool = slices.Concat(notices...), slices.Concat(block.Pool, old.Pool)
				})
			}
			return accepted
		}
		want := []string{"first"}
		for i := range 4 {
			want = append(want, fmt.Sprint(i, strings.Repeat(" long", 150)))
			Must(r.asker.Send(asking, want[i+1], false))
		}
		r.awaitHeard(r.owner, owning, want...)
		r.Pass(2 * virtualnet.Day)
		require.Equal(t, want, Heard(r.owner.Member, owning), mode)
	}
}
