package hub

import (
	"sync"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestBadEntriesAreRefusedAndSpendNothing(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		epoch, search, traffic := r.net.Epochs.Number(1), r.net.Token(1, wire.ForSearch), r.net.Token(1, wire.ForTraffic)
		body := wire.Encode(newQuery())
		withElement := func(fill byte) wire.Entry {
			query := newQuery()
			for i := range 32 {
				query.Elements[i] = fill
			}
			return epoch.Stamp(search, wire.KindQuery, wire.Encode(query))
		}
		batch := func(replies ...wire.Reply) wire.Entry {
			return epoch.Stamp(traffic, wire.KindReplies, wire.Encode(replies))
		}
		unendorsed, moved := search, epoch.Stamp(search, wire.KindQuery, body)
		unendorsed.Seed[0]++
		moved.Body = wire.Encode(newQuery())
		impostor, filter := newMember(), newFilter()
		impostor.Identity = newMember().Identity
		var tooMany []wire.Reply
		for range wire.MaxRepliesPerBatch + 1 {
			tooMany = append(tooMany, newReply(wire.Hash(random(32))))
		}

		for name, test := range map[string]struct {
			wire.Code
			wire.Entry
		}{
			"no token":              {wire.CodeForged, wire.Entry{Kind: wire.KindQuery, Body: body}},
			"forged token":          {wire.CodeForged, epoch.Stamp(unendorsed, wire.KindQuery, body)},
			"another body's stamp":  {wire.CodeForged, moved},
			"traffic token":         {wire.CodeForged, epoch.Stamp(traffic, wire.KindQuery, body)},
			"another epoch's token": {wire.CodeForged, epoch.Stamp(r.net.Token(2, wire.ForSearch), wire.KindQuery, body)},
			"future epoch":          {wire.CodeExpired, r.net.Entry(2, wire.KindQuery, body)},
			"identity element":      {wire.CodeMalformed, withElement(0)},
			"malformed element":     {wire.CodeMalformed, withElement(0xff)},
			"another's pseudonym":   {wire.CodeForged, impostor.record(r.net, 1, 1, filter)},
			"odd filter size":       {wire.CodeMalformed, newMember().record(r.net, 1, 1, filter[1:])},
			"oversized entry":       {wire.CodeTooLarge, epoch.Stamp(search, wire.KindQuery, make([]byte, wire.MaxEntrySize))},
			"oversized slot":        {wire.CodeMalformed, epoch.Stamp(traffic, wire.KindSlot, wire.Encode(wire.Slot{Sealed: random(wire.SlotSize + 1)}))},
			"oversized batch":       {wire.CodeMalformed, batch(tooMany...)},
			"query answered twice":  {wire.CodeMalformed, batch(tooMany[0], tooMany[0])},
			"another mode's kind":   {wire.CodeMalformed, wire.Entry{Kind: wire.KindMailbox, Body: wire.Encode(newSlot())}},
			"unknown kind":          {wire.CodeMalformed, epoch.Stamp(traffic, 99, nil)},
		} {
			_, code := r.send(r.request(wire.RouteEntries, wire.Encode(wire.Post{Entry: test.Entry})))
			require.Equal(t, test.Code, code, name)
		}
		good := epoch.Stamp(search, wire.KindQuery, body)
		r.post(wire.CodeMalformed, good, filter...)
		r.expect(wire.CodeMalformed, wire.RouteRevoke, good)
		require.Zero(t, r.count("spent")+r.count("pending")+int(r.stored()))
		r.post(accepted, good)
	}, paidTraffic)
}

func TestATokenPaysForOneEntry(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		epoch, first, second := r.net.Epochs.Number(1), r.net.Token(1, wire.ForSearch), r.net.Token(1, wire.ForSearch)
		body, other := wire.Encode(newQuery()), wire.Encode(newQuery())
		entry := epoch.Stamp(first, wire.KindQuery, body)
		r.post(accepted, entry)
		r.post(accepted, entry)
		require.Equal(t, []wire.Entry{entry}, entriesIn(r.sealNext(0).Board))

		r = r.another()
		r.post(accepted, entry)
		r.post(wire.CodeSpent, epoch.Stamp(first, wire.KindQuery, other))
		r.post(accepted, epoch.Stamp(second, wire.KindQuery, body))
		r.post(wire.CodeSpent, epoch.Stamp(second, wire.KindQuery, other))
		require.Empty(t, r.sealNext(period).Board)

		r.after(epochLength + window - 2*period)
		r.post(wire.CodeSpent, epoch.Stamp(first, wire.KindQuery, other))
		r.after(period)
		require.Zero(t, r.count("spent"))
		r.post(wire.CodeExpired, epoch.Stamp(first, wire.KindQuery, other))
		// A hub whose clock is behind must not take the forgotten token again.
		r.elapsed.Add(-int64(window))
		r.post(wire.CodeExpired, epoch.Stamp(first, wire.KindQuery, other))
	})
}

// together runs work on several goroutines at once, alternating between two hubs on one store.
func together(r *rig, count int, work func(r *rig, i int)) {
	hubs := []*rig{r, r.another()}
	var running sync.WaitGroup
	for i := range count {
		running.Go(func() { work(hubs[i%2], i) })
	}
	running.Wait()
}

func TestRacesHaveOneWinner(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		token, address, owner, filter := r.net.Token(1, wire.ForSearch), newSlot().Address, newMember(), newFilter()
		for loss, contender := range map[wire.Code]func() wire.Post{
			wire.CodeSpent: func() wire.Post {
				return wire.Post{Entry: r.net.Epochs[0].Stamp(token, wire.KindQuery, wire.Encode(newQuery()))}
			},
			wire.CodeTaken: func() wire.Post {
				return wire.Post{Entry: r.entry(wire.KindMailbox, wire.Slot{Address: address, Sealed: random(wire.SlotSize)})}
			},
			wire.CodeStaleRecord: func() wire.Post { return wire.Post{Entry: owner.record(r.net, 1, 1, filter), Filter: filter} },
		} {
			var bodies [12][]byte
			for i := range bodies {
				bodies[i] = wire.Encode(contender())
			}
			var winners, losers atomic.Int32
			together(r, len(bodies), func(r *rig, i int) {
				switch _, code := r.send(r.request(wire.RouteEntries, bodies[i])); code {
				case accepted:
					winners.Add(1)
				case loss:
					losers.Add(1)
				}
			})
			require.Equal(t, []int32{1, 11}, []int32{winners.Load(), losers.Load()}, loss)
		}
		block := r.sealNext(0)
		require.Len(t, entriesIn(block.Board), 2)
		require.Equal(t, address[:wire.NoticeSize], block.Notices)
	})
}

func TestAFullHubStillReadsSealsAndRevokes(t *testing.T) {
	onEachStore(t, wire.Pairwise, func(t *testing.T, r *rig) {
		owner, filter, slot := newMember(), newFilter(), newSlot()
		r.publish(accepted, owner, 1, filter)
		r.storage.cap = r.stored() + 3*wire.SlotSize
		r.post(accepted, r.entry(wire.KindMailbox, slot))
		r.post(accepted, r.entry(wire.KindMailbox, newSlot()))
		query := r.entry(wire.KindQuery, newQuery())
		r.post(wire.CodeFull, query)
		r.post(wire.CodeFull, r.entry(wire.KindMailbox, newSlot()))
		r.post(wire.CodeFull, r.entry(wire.KindReplies, []wire.Reply{newReply(query.ID())}))
		r.publish(wire.CodeFull, newMember(), 1, newFilter())

		r.storage.cap = 1
		r.post(accepted, r.entry(wire.KindMailbox, slot))
		require.Equal(t, slot.Sealed, ask[[]byte](r, wire.RouteMailbox, slot.Address))
		r.expect(accepted, wire.RouteRevoke, owner.revocation())
		require.Len(t, entriesIn(r.sealNext(0).Board), 2)

		r.storage.cap = 4 * wire.SlotSize
		r.post(wire.CodeFull, query)
		r.after(retention + window)
		r.post(accepted, query)
	})
}
