//go:build faults

package faults

import (
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/talk"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestJoiningSurvivesACrashAtEachWriteInTurn(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.Epochs, config.Spec.Params.Quotas = 1, wire.Counts{wire.ForSearch: 1, wire.ForRecord: 2}
	crashes := 0
	for crashed := true; crashed; crashes++ {
		net := New(t, config)
		l := addLaptop(net, "member")
		l.fuse, l.afterCommit = 1+crashes/2, crashes%2 == 1
		joined := func() bool { return Must(l.Status()).Membership.State == "member" }
		join := func() { require.NoError(t, net.RunUntil(3*virtualnet.Day, joined), "crash %d", crashes) }
		if crashed = !survives(t, join); crashed {
			join()
		}
		ledger := Must(l.Tokens())
		require.Equal(t, []wire.Counts{{1, 1}, {0, 1}, {}}, []wire.Counts{ledger.Held, ledger.Spent, ledger.Lost}, "crash %d", crashes)
	}
	require.Greater(t, crashes, 30)
}

func TestARestoredVaultDoesNotShareWhatWasWithdrawn(t *testing.T) {
	r := pooledRig(t)
	backup := r.owner.rows.Clone()
	Check(t, r.owner.Withdraw(t.Context(), nil))
	r.Settle()
	Check(t, r.owner.restore(backup))
	id := r.Ask(r.asker.Member, marsh)
	r.Pass(3 * virtualnet.Day)
	require.Empty(t, Must(r.asker.GetSearch(id)).Matches)
	require.True(t, Has(r.owner.Member, notice.RecordOvertaken))

	Check(t, r.owner.SetSettings(settings.Settings{DailyCap: settings.DefaultDailyCap}))
	require.Len(t, r.Results(r.asker.Member, id).Matches, 1, "once she has agreed again")
}

func TestARestoredVaultCarriesOnAConversationAtNewAddresses(t *testing.T) {
	t.Parallel()
	for _, mode := range []wire.Delivery{wire.Pooled, wire.PIR} {
		config := slowConfig(mode)
		config.Spec.Params.Period, config.Spec.Params.SlotGap = wire.SpanOf(time.Hour), wire.SpanOf(time.Hour)
		r := newRig(t, config)
		asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
		r.other.Asleep = true
		r.Pass(r.Now().Truncate(virtualnet.Day).Add(virtualnet.Day).Sub(r.Now()))
		backup := r.asker.rows.Clone()
		Must(r.asker.Send(asking, "two", false))
		r.awaitHeard(r.owner, owning, "one", "two")
		r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
			require.NotEqual(t, http.StatusConflict, response.Status, "an address was used again")
		}
		Check(t, r.asker.restore(backup))
		Must(r.asker.Send(asking, "three", false))
		r.awaitHeard(r.owner, owning, "one", "two", "three")
	}
}

func TestAMessageToKeysThatARestoreLostIsShownAsFailed(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.Params.Retention = wire.SpanOf(2 * virtualnet.Day)
	r := newRig(t, config)
	backup := r.owner.rows.Clone()
	found := r.Results(r.asker.Member, r.Ask(r.asker.Member, marsh))
	Check(t, r.owner.restore(backup))
	r.other.Asleep = true
	asking := Must(r.asker.Converse(found.ID, Nym(r.owner.Member), "one", false)).ID
	r.Pass(20 * virtualnet.Day)
	require.Empty(t, Must(r.owner.Conversations()))
	require.Equal(t, talk.MessageFailed, Must(r.asker.GetConversation(asking)).Messages[0].State)
}

func TestARevocationOutlivesARestoredHub(t *testing.T) {
	r := pooledRig(t)
	restore, nym := backUpHub(r.Net), Nym(r.owner.Member)
	Check(t, r.owner.Revoke())
	r.Pass(virtualnet.Day)
	restore()
	r.awaitNotice(r.asker, notice.HistoryChanged)
	require.NotEmpty(t, standingOf(nym, r.asker.Member).RevokedBecause)
	newcomer := r.Join("newcomer")
	r.Await("a newcomer to learn of it", func() bool { return standingOf(nym, newcomer).RevokedBecause != "" })
}

func TestARecordPassesThoseThatBothTheHubAndItsOwnerLost(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.EpochLength = 6 * virtualnet.Day
	r := newRig(t, config)
	r.Pass(virtualnet.Day)
	restore, backup := backUpHub(r.Net), r.owner.rows.Clone()
	for range 3 {
		r.Publish(r.owner.Member, []string{verne})
		r.Settle()
	}
	// Within one epoch she might draw a token that only the other members remember as spent.
	require.EqualValues(t, 1, r.epoch().Epoch)
	r.Pass(r.epoch().End.Time().Add(virtualnet.Day).Sub(r.Now()))
	restore()
	Check(t, r.owner.restore(backup))
	r.Publish(r.owner.Member, []string{marsh}, []string{marsh})
	r.Pass(2 * virtualnet.Day)
	require.True(t, r.Settled())
}

func TestAClockThatWasFarAheadStallsNothingOnceCorrected(t *testing.T) {
	r := pooledRig(t)
	r.asker.Skew = 400 * virtualnet.Day
	r.awaitNotice(r.asker, notice.ClockWrong)
	r.Pass(virtualnet.Day)
	r.asker.Skew = 0
	r.Ask(r.other.Member, marsh)
	r.Await("her to answer again", func() bool { return Must(r.asker.Publication()).Answered == 1 })
	require.False(t, Has(r.asker.Member, notice.ClockWrong))
}

func TestAClockSetDaysBackSendsNothing(t *testing.T) {
	r := pooledRig(t)
	r.Pass(3 * virtualnet.Day)
	g := r.turnRogue()
	g.frozen = true // so that no new block gives the error away
	r.Pass(virtualnet.Day / 4)
	r.asker.Skew = -2 * virtualnet.Day
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		require.False(t, request.From == r.asker.Member && request.Route == wire.RouteEntries, "she posted in a window long past")
	}
	r.Pass(virtualnet.Day / 2)
	require.True(t, Has(r.asker.Member, notice.ClockWrong))
}

func TestAFullDiskIsReportedAndSendsNothingUnsaved(t *testing.T) {
	r := pooledRig(t)
	asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
	Must(r.asker.Send(asking, "two", false))
	r.asker.full = true
	_, err := r.asker.Send(asking, "refused", false)
	require.ErrorIs(t, err, errDiskFull)
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		require.False(t, request.From == r.asker.Member && request.Route == wire.RouteEntries, "she posted what she could not save")
	}
	r.Pass(virtualnet.Day)
	require.True(t, Has(r.asker.Member, notice.StorageFailing))
	r.asker.full, r.Observe = false, nil
	r.awaitHeard(r.owner, owning, "one", "two")
	require.False(t, Has(r.asker.Member, notice.StorageFailing))
}

func TestATokenOnAnAbandonedEntryIsAccountedFor(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.Params.Quotas[wire.ForTraffic] = 40
	r := newRig(t, config)
	r.Intercept = only(r.owner, onKind(wire.KindReplies, lost), wire.RouteEntries)
	r.Ask(r.asker.Member, marsh)
	r.Await("a sealed reply", func() bool { return Must(r.owner.Publication()).Answered == 1 })
	Check(t, r.owner.Withdraw(t.Context(), nil))
	require.EqualValues(t, 1, Must(r.owner.Tokens()).Lost[wire.ForTraffic])
}

func TestAQuietNetworkForgetsItsPast(t *testing.T) {
	t.Parallel()
	for _, mode := range Modes {
		config := slowConfig(mode)
		config.Spec.EpochLength, config.Spec.Epochs, config.Spec.Params.Retention = 4*virtualnet.Day, 12, wire.SpanOf(2*virtualnet.Day)
		config.Spec.Params.Period, config.Spec.Params.Quotas = wire.SpanOf(6*time.Hour), wire.Counts{wire.ForSearch: 2, wire.ForRecord: 4}
		r := newRig(t, config)
		asking, owning := r.Converse(r.asker.Member, r.owner.Member, marsh, "one")
		query := queryOf(r.asker.Member, "1")
		Check(t, errors.Join(r.asker.DeleteConversation(asking), r.owner.DeleteConversation(owning), r.asker.DeleteSearch("1"), r.owner.Withdraw(t.Context(), nil)))
		r.other.Asleep = true
		r.Pass(24 * virtualnet.Day)
		for _, l := range []*laptop{r.asker, r.owner} {
			rows := rowCounts(l.rows)
			rows["filter on the shelf"] = len(l.shelved)
			limits := map[string]int{
				"single": 14, "visit-log": 1, "repeat-ack": 2, "manifest": 4, "ledger": 3, "token": 18, "spent": 8, "peer": 2, "collection": 3, "filter on the shelf": 3,
				"document-set": 1, "heard-cover-key": 25, "cover-lane": 2, "fetch": 4, "outbox": 1,
			}
			for name, held := range rows {
				require.LessOrEqual(t, held, limits[name], "%s: %s's table %q", mode, l.Name, name)
			}
		}
		oldest := Must(wire.Decode[wire.Page](r.call(wire.RouteBlocks, wire.BlocksRequest{}).Body)).Blocks[0].Header.Time
		require.Less(t, r.Now().Sub(oldest.Time()), 4*virtualnet.Day)
		require.Equal(t, http.StatusNotFound, r.call(wire.RouteReplies, wire.RepliesRequest{Query: query}).Status)
	}
}
