//go:build faults

package faults

import (
	"crypto/ed25519"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// hourly has a short period, so that hours of error stand out, and an epoch that soon turns.
func hourly(mode wire.Delivery) virtualnet.Config {
	config := slowConfig(mode)
	params := &config.Spec.Params
	params.Period, params.SlotGap, params.ReplyGap = wire.SpanOf(time.Hour), wire.SpanOf(time.Hour), wire.SpanOf(time.Hour)
	config.Spec.EpochLength = 4 * virtualnet.Day
	return config
}

func (r *rig) passUntil(at time.Time) { r.Pass(at.Sub(r.Now())) }

// requireCommonKey fails on any request whose access key is not that of the true time's epoch.
func (r *rig) requireCommonKey() {
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if shown := request.Header.Get("Authorization"); shown != "" {
			common := r.mint.Access(r.epoch().Epoch).Authorization()
			require.True(r.T, shown == common, "%s showed another epoch's key at %s", request.From.Name, request.At)
		}
	}
}

// misdating shows one member a chain of her own, with every later block's time moved.
func (r *rig) misdating(victim *laptop, shift time.Duration) intercept {
	g := r.newRogue()
	g.shift = wire.SpanOf(shift)
	return only(victim, g.serve, wire.RouteBlocks, wire.RouteHead)
}

func TestAHubThatDatesBlocksAheadMarksNobodyAndIsReported(t *testing.T) {
	t.Parallel()
	r := newRig(t, hourly(wire.Pooled))
	turn := r.Epochs[1].Start.Time()
	r.passUntil(turn.Add(-23 * time.Hour))
	r.Intercept = r.misdating(r.asker, 20*time.Hour)
	r.requireCommonKey()
	r.Pass(4 * time.Hour)
	r.Ask(r.asker.Member, marsh)
	r.Ask(r.other.Member, marsh)
	r.passUntil(turn.Add(virtualnet.Day))
	require.True(t, Has(r.asker.Member, notice.ClockDisagrees))
	require.False(t, Has(r.other.Member, notice.ClockDisagrees))
}

func TestAHubThatFallsBehindForOneMemberMarksNobodyAndIsReported(t *testing.T) {
	t.Parallel()
	r := newRig(t, hourly(wire.Pooled))
	turn := r.Epochs[1].Start.Time()
	r.passUntil(turn.Add(-30 * time.Hour))
	g := r.newRogue()
	g.late = 5
	r.Intercept = only(r.asker, g.serve, wire.RouteBlocks, wire.RouteHead)
	r.requireCommonKey()
	r.Ask(r.asker.Member, marsh)
	r.passUntil(turn.Add(virtualnet.Day / 2))
	require.True(t, Has(r.asker.Member, notice.ClockDisagrees))

	r.Intercept = nil
	r.requireSearchWorks()
	require.Zero(t, r.asker.ClockOffset())
	require.True(t, Has(r.asker.Member, notice.ClockDisagrees), "the hub took the warning back")
}

func TestAHubThatRunsAheadBringsNoBoundaryEarly(t *testing.T) {
	t.Parallel()
	config := hourly(wire.Pooled)
	config.Spec.Params.Boundary, config.Spec.Params.Quotas[wire.ForSearch] = wire.SpanOf(virtualnet.Day), 1
	r := newRig(t, config)
	r.Ask(r.asker.Member, marsh)
	r.passUntil(virtualnet.Genesis.Add(2*virtualnet.Day + time.Hour))
	r.grantSearches(r.asker, 8)
	r.Intercept = r.misdating(r.asker, 22*time.Hour)
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		entry, _ := request.Entry()
		require.NotEqual(t, wire.KindQuery, entry.Kind, "a granted token was spent before the boundary")
	}
	for Must(r.asker.Status()).Searches.Left > 0 {
		r.Ask(r.asker.Member, marsh)
	}
	r.Pass(22 * time.Hour)
	require.Greater(t, r.asker.ClockOffset(), 20*time.Hour)
}

func TestAWrongClockKeepsWorkingAndShowsNoOddKey(t *testing.T) {
	t.Parallel()
	for _, skew := range []time.Duration{-9 * time.Hour, -25 * time.Minute, 25 * time.Minute, 9 * time.Hour} {
		r := newRig(t, hourly(wire.Pooled))
		r.asker.Skew, r.other.Asleep = skew, true
		r.Pass(virtualnet.Day / 2)
		r.requireCommonKey()
		id := r.Ask(r.asker.Member, marsh)
		r.Await("an answer", func() bool { return len(Must(r.asker.GetSearch(id)).Matches) == 1 })
		asking := Must(r.asker.Converse(id, Nym(r.owner.Member), "one", false)).ID
		r.passUntil(r.Epochs[1].Start.Time().Add(virtualnet.Day))
		Must(r.asker.Send(asking, "two", false))
		r.awaitHeard(r.owner, Must(r.owner.Conversations())[0].ID, "one", "two")
		require.Equal(t, skew.Abs() > time.Hour, Has(r.asker.Member, notice.ClockDisagrees), skew)
	}
}

func TestJoiningWithAClockDaysAheadCostsNoDaysOnceItIsSet(t *testing.T) {
	t.Parallel()
	net := New(t, slowConfig(wire.Pooled))
	member := Must(net.Add("member", func(m *virtualnet.Member) { m.Skew = 5 * virtualnet.Day }))
	net.Await("the warning", func() bool { return Has(member, notice.ClockWrong) })
	member.Skew = 0
	Check(t, member.Refresh())
	net.Pass(virtualnet.Day)
	require.Equal(t, "member", Must(member.Status()).Membership.State)
}

func TestAHubThatOnlyPausedMovesNoClock(t *testing.T) {
	t.Parallel()
	r := newRig(t, hourly(wire.Pooled))
	r.asker.Asleep = true
	r.Pass(3 * time.Hour)
	g := r.turnRogue()
	g.frozen = true
	r.Pass(8 * time.Hour)
	r.asker.Asleep = false
	r.Pass(3 * time.Hour)
	require.True(t, Has(r.asker.Member, notice.HubStale))
	r.Intercept = nil
	r.requireSearchWorks()
	require.Empty(t, Must(r.asker.Status()).Problems)
}

func TestANewerManifestAsksForAnUpgradeAndStopsNothing(t *testing.T) {
	t.Parallel()
	for what, rewrite := range map[string]func(wire.Manifest) []byte{
		"a later version": func(m wire.Manifest) []byte { m.Version++; return wire.Encode(m) },
		"another shape":   func(m wire.Manifest) []byte { return wire.Encode([]any{2, m.Name}) },
	} {
		config := slowConfig(wire.Pooled)
		config.Spec.Epochs, config.Spec.EpochLength = 1, 8*virtualnet.Day
		r := newRig(t, config)
		next := wire.SignedManifest{Body: rewrite(r.Epochs[0].Manifest)}
		hash := wire.Digest("manifest", next.Body)
		next.Signature = wire.Signature(ed25519.Sign(r.Network.Root, hash[:]))
		r.Intercept = only(r.asker, always(answerWith([]wire.SignedManifest{r.Epochs[0].Signed, next})), wire.RouteManifests)
		r.Pass(virtualnet.Day)
		r.Intercept = nil
		Check(t, r.asker.Restart())
		r.requireSearchWorks()
		told, end := Must(r.asker.Status()).Problems, r.Epochs[0].End.Time()
		require.Len(t, told, 1, what)
		require.Equal(t, notice.UpgradeNeeded, told[0].Code)
		require.Contains(t, told[0].Detail, "Upgrade before "+end.Format(time.DateOnly))

		r.HubDown = true
		r.passUntil(end.Add(virtualnet.Day))
		require.True(t, Has(r.asker.Member, notice.UpgradeNeeded))
	}
}
