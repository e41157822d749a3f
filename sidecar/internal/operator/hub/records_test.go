package hub

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestARecordNeedsItsFilterAndAHigherSequence(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		owner, tags := newMember(), newFilter()
		record := owner.record(r.net, 1, 5, tags)
		r.post(wire.CodeFilterMissing, record)
		r.post(wire.CodeMalformed, record, newFilter()...)
		r.publish(wire.CodeMalformed, owner, 5, make([]byte, len(tags)))
		r.post(accepted, record, tags...)
		r.publish(wire.CodeStaleRecord, owner, 5, tags)
		r.publish(wire.CodeStaleRecord, owner, 4, tags)

		lie, token := must(wire.Decode[wire.Record](record.Body)), r.net.Token(1, wire.ForRecord)
		lie.Sequence, lie.Publication.FilterSize = 6, uint32(filter.Size(2000))
		lying := r.net.Epochs[0].Stamp(token, wire.KindRecord, wire.Encode(lie.Sign(owner.key, r.net.Epochs[0], token.Key())))
		r.post(wire.CodeMalformed, lying)
		r.post(wire.CodeMalformed, lying, tags...)

		newer := owner.record(r.net, 1, wire.MaxSequence, tags)
		r.post(accepted, newer)
		r.post(accepted, record)
		block := r.sealNext(0)
		require.ElementsMatch(t, []wire.Entry{record, newer}, entriesIn(block.Board))
		require.Equal(t, []wire.Entry{newer}, entriesIn(block.Checkpoint))
	})
}

func TestCurrentRecordsOutliveExpiryUntilTheyLapse(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		owner, sharer, shared, old, current := newMember(), newMember(), newFilter(), newFilter(), newFilter()
		r.publish(accepted, owner, 1, shared)
		r.publish(accepted, owner, 2, old)
		records := []wire.Entry{r.publish(accepted, owner, 3, current), r.publish(accepted, sharer, 1, shared)}
		r.after(0)
		r.after(queryLife)
		require.True(t, r.holds(old))
		r.after(period)
		require.False(t, r.holds(old))

		block := r.sealNext(3*epochLength - queryLife - 2*period)
		require.ElementsMatch(t, records, entriesIn(block.Checkpoint))
		must(r.net.Epochs.CheckCarried(records[0], block.Header.Time))
		require.True(t, r.holds(current) && r.holds(shared))

		require.Empty(t, entriesIn(r.sealNext(period).Checkpoint))
		require.Zero(t, r.count("filters"))
		back := r.publish(accepted, owner, 1, current)
		require.Equal(t, []wire.Entry{back}, entriesIn(r.sealNext(window).Checkpoint))
	})
}

func TestRevocationIsOnceAndForGood(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		lost, departed, tags := newMember(), newMember(), newFilter()
		r.expect(wire.CodeNotFound, wire.RouteRevoke, lost.revocation())
		r.expect(wire.CodeNotFound, wire.RouteIdentity, lost.Nym())
		r.publish(accepted, lost, 1, tags)
		r.publish(accepted, departed, 1, tags)
		r.expect(wire.CodeForged, wire.RouteRevoke, wire.Revoke(departed.key, lost.Identity, wire.RevokedMisuse))

		dismissal := wire.Revoke(r.net.Revoker, ask[wire.Identity](r, wire.RouteIdentity, departed.Nym()), wire.RevokedDeparted)
		r.post(accepted, dismissal)
		anonymous := r.request(wire.RouteRevoke, wire.Encode(lost.revocation()))
		anonymous.Header.Del("Authorization")
		_, code := r.send(anonymous)
		require.Equal(t, accepted, code)
		r.expect(accepted, wire.RouteRevoke, lost.revocation())
		r.expect(accepted, wire.RouteRevoke, departed.revocation())
		require.Len(t, entriesIn(r.sealNext(0).Board), 4)
		require.False(t, r.holds(tags))

		require.ElementsMatch(t, []wire.Entry{dismissal, lost.revocation()}, entriesIn(r.sealNext(5*epochLength).Checkpoint))
		r.publish(wire.CodeRevoked, lost, 2, tags)
	})
}

func TestRosterIsCapped(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		r.limits.pseudonyms = 2
		first, tags := newMember(), newFilter()
		r.publish(accepted, first, 1, tags)
		r.publish(accepted, newMember(), 1, tags)
		r.publish(wire.CodeFull, newMember(), 1, tags)
		r.publish(accepted, first, 2, tags)
		r.post(accepted, first.revocation())
		require.Len(t, entriesIn(r.sealNext(0).Checkpoint), 2)
	})
}

func TestCheckpointsHoldOnlyWhatIsSealed(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		r.limits.board = 1
		owner, tags := newMember(), newFilter()
		sealed := r.publish(accepted, owner, 1, tags)
		r.after(0)
		r.search()
		r.elapsed.Add(int64(period))
		waiting := r.publish(accepted, owner, 2, tags)
		require.Equal(t, []wire.Entry{sealed}, entriesIn(r.sealNext(window).Checkpoint))
		require.Equal(t, []wire.Entry{waiting}, entriesIn(r.sealNext(window).Checkpoint))
	})
}

func TestFiltersComeInPages(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		tags := newFilter()
		r.publish(accepted, newMember(), 1, tags)
		wanted := []wire.Hash{wire.Sum(tags), {}, wire.Sum(tags), wire.Sum(tags)}
		r.limits.page = 2 * len(tags)
		require.Equal(t, [][]byte{tags, {}, tags}, ask[[][]byte](r, wire.RouteFilters, wanted))
		r.limits.page = 1
		require.Equal(t, [][]byte{tags}, ask[[][]byte](r, wire.RouteFilters, wanted))
		require.Len(t, ask[[][]byte](r, wire.RouteFilters, make([]wire.Hash, wire.MaxFiltersPerFetch)), wire.MaxFiltersPerFetch)
		r.expect(wire.CodeTooLarge, wire.RouteFilters, make([]wire.Hash, wire.MaxFiltersPerFetch+1))
	})
}
