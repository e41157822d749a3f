//go:build faults

package faults

import (
	"slices"
	"testing"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// lever is a value that a server can set for one member alone. Each is a row of the threat model's table.
type lever struct {
	pull func(*rig) intercept
	// felt names the identities whose requests may change. All others' must stay exactly as they were.
	felt []string
	// told is required if more than one identity feels it.
	told notice.Code
}

func on(misbehave intercept, routes ...string) func(*rig) intercept {
	return func(r *rig) intercept { return only(r.asker, misbehave, routes...) }
}

// oneBlockAtATime makes pages as short as they can be.
func oneBlockAtATime(page *wire.Page) {
	if len(page.Blocks) > 1 {
		var later []wire.Header
		for _, block := range page.Blocks[1:] {
			later = append(later, block.Header)
		}
		page.Blocks, page.Later = page.Blocks[:1], append(later, page.Later...)
	}
}

func levers() map[string]lever {
	const search, pseudonym, slots, named = "search", "pseudonym", "slots", "named"
	resting, all := []string{pseudonym, slots}, []string{search, pseudonym, slots, named}
	refusing := func(kind wire.Kind, code wire.Code) func(*rig) intercept {
		return on(onKind(kind, refuseWith(code)), wire.RouteEntries)
	}
	return map[string]lever{
		"block times, a little": {pull: func(r *rig) intercept { return r.misdating(r.asker, time.Hour) }},
		"block times, by hours": {
			pull: func(r *rig) intercept { return r.misdating(r.asker, 12*time.Hour) },
			felt: []string{search, pseudonym, slots}, told: notice.ClockDisagrees,
		},
		"page lengths": {pull: on(editing(oneBlockAtATime), wire.RouteBlocks), felt: []string{pseudonym}},
		"pages held back": {
			pull: func(r *rig) intercept { return only(r.asker, r.newRogue().holdingBack(5), wire.RouteBlocks) },
			felt: resting, told: notice.HubStale,
		},
		"pages refused":     {pull: on(always(lost), wire.RouteBlocks), felt: resting, told: notice.HubUnreachable},
		"another head":      {pull: on(always(answerWith(wire.Head{})), wire.RouteHead), felt: resting, told: notice.HubInconsistent},
		"filters withheld":  {pull: on(always(lost), wire.RouteFilters)},
		"manifests forged":  {pull: on(resigning(newStranger().signing), wire.RouteManifests), felt: all, told: notice.ManifestConflict},
		"searches refused":  {pull: refusing(wire.KindQuery, wire.CodeSpent), felt: []string{search}},
		"records refused":   {pull: refusing(wire.KindRecord, wire.CodeStaleRecord), felt: []string{pseudonym}},
		"replies refused":   {pull: refusing(wire.KindReplies, wire.CodeFull), felt: []string{pseudonym}},
		"slots refused":     {pull: refusing(wire.KindSlot, wire.CodeTaken)},
		"reply pages":       {pull: on(always(answerWith(wire.ReplyPage{Total: 1 << 20, Sealed: [][]byte{{1}}})), wire.RouteReplies), felt: []string{search}},
		"allowance raised":  {pull: on(oneTokenThatNeverComes(), issuerRoutes...), felt: []string{named}},
		"allowance lowered": {pull: on(allowing(func(a *wire.Allowance) { a.Granted[wire.ForSearch] = 0 }), issuerRoutes...), felt: []string{search, named}, told: notice.IssuerMisbehaving},
		"tokens called issued": {
			pull: on(allowing(func(a *wire.Allowance) { a.Issued = a.Granted }), issuerRoutes...), felt: all, told: notice.TokensLost,
		},
		"issuer refuses": {pull: on(always(refuseWith(wire.CodeSuspended)), issuerRoutes...), felt: all, told: notice.Suspended},
	}
}

// liveThroughATurn has one member search, change her record and answer, on both sides of an epoch's
// turn for which she fetches tokens. It gives her requests' times by identity, and what she was told.
func liveThroughATurn(t *testing.T, pull func(*rig) intercept) (map[string][]time.Duration, []notice.Code) {
	config := slowConfig(wire.Pooled)
	config.Spec.EpochLength, config.Spec.Epochs = 7*virtualnet.Day, 2
	r := newRig(t, config)
	r.owner.Asleep, r.other.Asleep = true, true
	r.Intercept = pull(r)
	var lived timetable
	var told []notice.Code
	r.requireCommonKey()
	checkKey := r.Observe
	r.Observe = func(request virtualnet.Request, response virtualnet.Response) {
		checkKey(request, response)
		lived.note(request.At.Sub(virtualnet.Genesis), request.Route, request.Body)
	}
	for day := range 10 {
		if day == 3 || day == 8 {
			_, _ = r.asker.Search([][]string{{marsh}}) // she may have been given no token
			r.post(wire.KindQuery, newQuery())
			Check(t, r.asker.Withdraw(t.Context(), nil))
		}
		r.Pass(virtualnet.Day)
		for _, problem := range Must(r.asker.Status()).Problems {
			told = append(told, problem.Code)
		}
	}
	// Slots resume once the chain has named the new manifest, which a hub can put off this long unnoticed.
	turn, unnoticed := config.Spec.EpochLength, (crossing.StalePeriods * config.Spec.Params.Period).Duration()
	slots := slices.DeleteFunc(lived.slots, func(at time.Duration) bool { return at >= turn && at < turn+unnoticed })
	return map[string][]time.Duration{"search": lived.search, "pseudonym": lived.pseudonym, "slots": slots, "named": lived.named}, told
}

func TestWhatAServerSetsForOneMemberShowsInOneIdentityOrSheIsTold(t *testing.T) {
	t.Parallel()
	usual, unprovoked := liveThroughATurn(t, func(*rig) intercept { return nil })
	require.Subset(t, []notice.Code{notice.ManifestsRunningOut}, unprovoked)
	for identity, requests := range usual {
		require.NotEmpty(t, requests, identity)
	}
	for what, lever := range levers() {
		lived, told := liveThroughATurn(t, lever.pull)
		var felt []string
		for identity, requests := range lived {
			if !slices.Equal(requests, usual[identity]) {
				felt = append(felt, identity)
			}
		}
		assert.Subset(t, lever.felt, felt, what)
		assert.Equal(t, len(lever.felt) > 0, len(felt) > 0, "%s: whether it was felt at all", what)
		if len(felt) > 1 {
			assert.Contains(t, told, lever.told, what)
		}
	}
}

func TestAReaderWhoIsKeptCatchingUpIsTold(t *testing.T) {
	t.Parallel()
	config := hourly(wire.Pooled)
	config.Spec.EpochLength = 12 * virtualnet.Day
	r := newRig(t, config)
	r.asker.Asleep, r.owner.Asleep, r.other.Asleep = true, true, true
	r.Pass(6 * virtualnet.Day)
	pages := 0
	r.asker.Asleep, r.Intercept = false, only(r.asker, func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if pages++; pages%40 == 0 {
			return lost
		}
		return editing(oneBlockAtATime)(request, forward)
	}, wire.RouteBlocks)
	r.Pass(8 * time.Hour)
	require.False(t, Must(r.asker.Status()).Sync.CaughtUp)
	require.True(t, Has(r.asker.Member, notice.HubStale))
	r.Intercept = nil
	r.Pass(virtualnet.Day / 4)
	require.True(t, Has(r.asker.Member, notice.HeldBack), "the warning went with its cause")
}

// A few tokens fewer from one issuer would, near the epoch's end, leave it off all her stamps.
func TestTheFirstTokenThatAServerDeniesIsReported(t *testing.T) {
	t.Parallel()
	refusals := 1
	for what, misbehave := range map[string]intercept{
		"called issued": allowing(func(a *wire.Allowance) { a.Issued[wire.ForTraffic] = max(a.Issued[wire.ForTraffic], 1) }),
		"called spent": func(request virtualnet.Request, forward forwarder) virtualnet.Response {
			if entry, _ := request.Entry(); entry.Kind != wire.KindSlot || refusals == 0 {
				return forward(request)
			}
			refusals--
			return refuseWith(wire.CodeSpent)
		},
	} {
		config := slowConfig(wire.Pooled)
		config.Issuers, config.Spec.Params.Quotas[wire.ForTraffic] = 3, 90
		net := New(t, config)
		member := addLaptop(net, "member")
		net.Intercept = misbehave
		net.Pass(3 * virtualnet.Day)
		require.True(t, Has(member.Member, notice.TokensLost), what)
		Check(t, member.Dismiss(notice.TokensLost))
		require.Empty(t, Must(member.Status()).Problems, what)
	}
}
