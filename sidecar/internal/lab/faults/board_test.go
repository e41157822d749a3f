//go:build faults

package faults

import (
	"bytes"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestOwnersRefuseBadSearchesThatTheHubPassesOn(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Issuers, config.Spec.Threshold, config.Spec.EpochLength = 3, 2, 4*virtualnet.Day
	r := newRig(t, config)
	g := r.turnRogue()
	expired := r.paidQuery()
	r.Await("the epoch's grace to end", func() bool { return !r.Epochs.Number(expired.Stamp.Epoch).Accepts(r.now()) })

	epoch := r.epoch()
	paidWith := func(paid wire.Token) wire.Entry { return epoch.Stamp(paid, wire.KindQuery, wire.Encode(newQuery())) }
	edited := func(edit func(*wire.Query)) wire.Entry {
		query := newQuery()
		edit(&query)
		return r.mint.Entry(epoch.Epoch, wire.KindQuery, wire.Encode(query))
	}
	used, forged, swapped := r.mint.Token(epoch.Epoch, wire.ForSearch), r.mint.Token(epoch.Epoch, wire.ForSearch), r.paidQuery()
	forged.Seed[0]++
	swapped.Body = wire.Encode(newQuery())
	first := paidWith(used)
	bad := map[string]wire.Entry{
		"no token":                    {Kind: wire.KindQuery, Body: wire.Encode(newQuery())},
		"a forged token":              paidWith(forged),
		"another search's stamp":      swapped,
		"a token spent in this block": paidWith(used),
		"an expired token":            expired,
		"a token for records":         paidWith(r.mint.TokenFrom(epoch.Epoch, wire.ForRecord, 0, 1)),
		"a token for traffic":         paidWith(r.mint.TokenFrom(epoch.Epoch, wire.ForTraffic, 0, 1)),
		"one issuer of two":           paidWith(r.mint.TokenFrom(epoch.Epoch, wire.ForSearch, 0)),
		"one issuer twice":            paidWith(r.mint.TokenFrom(epoch.Epoch, wire.ForSearch, 1, 1)),
		"the identity element":        edited(func(q *wire.Query) { clear(q.Elements[32:64]) }),
		"a malformed element":         edited(func(q *wire.Query) { copy(q.Elements[288:], bytes.Repeat([]byte{0xff}, 32)) }),
		"a low-order key":             edited(func(q *wire.Query) { q.Key = wire.PublicKey{} }),
		"a short KEM key":             edited(func(q *wire.Query) { q.KEMKey = q.KEMKey[1:] }),
		"an oversized entry":          edited(func(q *wire.Query) { q.KEMKey = make([]byte, wire.MaxEntrySize) }),
		"an unknown kind":             {Kind: 99, Body: []byte{1}},
	}
	last := r.paidQuery()
	g.pass(first)
	g.pass(slices.Collect(maps.Values(bad))...)
	g.edit(func(block *wire.Block) {
		block.Board = wire.EncodeEntries(append(Must(wire.DecodeEntries(block.Board, 99)), nil, []byte("not an entry")))
	})
	g.pass(last)
	r.awaitAnswers(first)
	r.awaitAnswers(last)

	Check(t, r.owner.Restart())
	bad["a token spent before a restart"], last = paidWith(used), r.paidQuery()
	g.pass(bad["a token spent before a restart"], last)
	r.awaitAnswers(last)
	for what, entry := range bad {
		require.Empty(t, r.answered[entry.ID()], "a search with %s was answered", what)
	}
}

func TestMembersRefuseBadRecordsThatTheHubPassesOn(t *testing.T) {
	r := pooledRig(t)
	g, victim := r.turnRogue(), identityOf(r.owner)
	before := standingOf(Nym(r.owner.Member), r.asker.Member)
	thief, newcomer := newStranger([]string{marsh}), newStranger()
	g.filters[wire.Sum(newcomer.Filter)] = newcomer.Filter
	unpaid := r.record(newStranger(), nil)
	bad := []wire.Entry{
		r.record(thief, func(record *wire.Record) { record.Owner, record.Sequence = victim, wire.MaxSequence }),
		r.record(newStranger(), func(record *wire.Record) { record.Publication.Documents = 1 << 31 }),
		r.record(newStranger(), func(record *wire.Record) { record.Publication.Documents++ }),
		r.record(newStranger(), func(record *wire.Record) { record.Publication.FilterSize = wire.MaxFilterSize + 1 }),
		r.record(newStranger(), func(record *wire.Record) { record.Sequence = wire.MaxSequence + 1 }),
		r.mint.Entry(r.epoch().Epoch, wire.KindRecord, unpaid.Body), // someone else's, under a new token
		{Kind: wire.KindRecord, Body: unpaid.Body},
		wire.Revoke(thief.signing, victim, wire.RevokedMisuse),
		{Kind: wire.KindRevocation, Body: wire.Encode(wire.Revocation{Owner: victim, Proof: mailbox.Noise(16)})},
	}
	g.pass(append(bad, r.record(newcomer, nil))...)
	g.edit(func(block *wire.Block) { block.Checkpoint = withEntries(block.Checkpoint, bad...) })
	r.Await("the good record", func() bool { return standingOf(newcomer.identity.Nym().String(), r.asker.Member).Nym != "" })
	require.Len(t, r.asker.Members(), 3)
	require.Equal(t, before, standingOf(before.Nym, r.asker.Member))
}

func TestAnOldRecordDoesNotDisplaceANewerOne(t *testing.T) {
	r := pooledRig(t)
	g, member := r.turnRogue(), newStranger()
	old := r.record(member, nil)
	member.Publication = newStranger().Publication
	g.pass(r.record(member, func(record *wire.Record) { record.Sequence = 2 }))
	r.Pass(virtualnet.Day / 2)
	marker := r.paidQuery()
	g.pass(old, marker)
	r.awaitAnswers(marker)
	require.Equal(t, wire.Sum(member.Filter), standingOf(member.identity.Nym().String(), r.asker.Member).Filter)
}

func TestAReplayedSearchIsNotAnsweredAgain(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.EpochLength, config.Spec.Params.Retention = 6*virtualnet.Day, wire.SpanOf(2*virtualnet.Day)
	r := newRig(t, config)
	g, query := r.turnRogue(), r.paidQuery()
	requireOnce := func(after string) {
		marker := r.paidQuery()
		g.pass(marker)
		r.awaitAnswers(marker)
		require.Equal(t, []int{1, 1, 1}, slices.Collect(maps.Values(r.answered[query.ID()])), after)
	}
	g.pass(query)
	requireOnce("at first")
	then := slices.Clone(g.blocks)
	for _, member := range r.Members {
		Check(t, member.Restart())
	}
	g.pass(query, r.mint.Entry(query.Stamp.Epoch, wire.KindQuery, query.Body))
	requireOnce("after a restart")

	// Owners forget a search once no token could bring it back. A chain that goes back must not either.
	r.Await("the owner to forget it", func() bool {
		id := query.ID()
		return peek[wire.Time](r.owner, "seen-query", id[:]) == 0
	})
	require.NotNil(t, r.owner.Epoch())
	require.NotZero(t, peek[struct{ Epoch uint32 }](r.owner, "manifest", table.Key(query.Stamp.Epoch)).Epoch, "the old manifest must still be held")
	g.blocks, g.frozen = then, true
	r.awaitNotice(r.owner, notice.HistoryChanged)
	g.frozen = false
	requireOnce("after the chain went back")
}

func TestACheckpointThatHidesAMemberIsReported(t *testing.T) {
	r := pooledRig(t)
	r.turnRogue().edit(func(block *wire.Block) { block.Checkpoint = wire.EncodeEntries(nil) })
	r.awaitNotice(r.asker, notice.HubInconsistent)
	require.Len(t, r.asker.Members(), 2)
	r.requireSearchWorks()
}

func TestBadFiltersMatchNothingAndHoldUpNoOther(t *testing.T) {
	r := pooledRig(t)
	g, honest := r.turnRogue(), newStranger([]string{marsh})
	saturated, malformed, swapped, absent := newStranger([]string{marsh}), newStranger([]string{marsh}), newStranger(), newStranger()
	const header = 32
	copy(saturated.Filter[header:], bytes.Repeat([]byte{0xff}, len(saturated.Filter)))
	copy(malformed.Filter, mailbox.Noise(header))
	swapped.Secret = honest.Secret
	members := []stranger{saturated, malformed, swapped, absent}
	for _, member := range members {
		g.filters[wire.Sum(member.Filter)] = member.Filter
		g.pass(r.record(member, nil))
	}
	g.filters[wire.Sum(swapped.Filter)], g.filters[wire.Sum(absent.Filter)] = honest.Filter, nil

	id, entry, query := r.postedSearch(r.asker, marsh)
	for _, member := range members {
		r.post(wire.KindReplies, []wire.Reply{r.reply(member, entry.ID(), query)})
	}
	r.Await("all answers that have a filter", func() bool { return Must(r.asker.GetSearch(id)).Answered == 4 })
	found := Must(r.asker.GetSearch(id))
	require.Len(t, found.Matches, 1)
	require.Equal(t, Nym(r.owner.Member), found.Matches[0].Nym)
	require.False(t, r.asker.shelved[wire.Sum(honest.Filter)] || r.asker.shelved[wire.Sum(swapped.Filter)], "a filter that was not asked for was kept")

	for range 3 {
		r.Pass(2 * virtualnet.Day)
		r.Publish(r.other.Member, []string{verne})
		latest := Must(r.other.Publication()).Filter
		r.Await("the new record", func() bool { return standingOf(Nym(r.other.Member), r.asker.Member).Filter == latest })
		r.Pass(virtualnet.Day)
		require.True(t, r.asker.shelved[latest], "a new filter waits behind those that never come")
	}
}
