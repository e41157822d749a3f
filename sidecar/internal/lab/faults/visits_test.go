//go:build faults

package faults

import (
	"bytes"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var issuerRoutes = crossing.EnrolmentRequests.Routes

// visit is a run of one member's requests to an issuer.
type visit struct{ from, to time.Time }

func noteVisit(visits []visit, at time.Time) []visit {
	if last := len(visits) - 1; last >= 0 && at.Sub(visits[last].from) <= time.Hour {
		visits[last].to = at
		return visits
	}
	return append(visits, visit{at, at})
}

func allowing(edit func(*wire.Allowance)) intercept {
	return func(request virtualnet.Request, forward forwarder) virtualnet.Response {
		if request.Route != wire.RouteAllowance {
			return forward(request)
		}
		return editing(edit)(request, forward)
	}
}

func oneTokenThatNeverComes() intercept {
	return allowing(func(a *wire.Allowance) { a.Granted[wire.ForTraffic]++ })
}

func (r *rig) grantSearches(l *laptop, count int) {
	r.T.Helper()
	before := Must(l.Status()).Searches.Left
	Check(r.T, r.Issuers[0].Grant(r.T.Context(), l.Name, r.epoch().Epoch, wire.ForSearch, uint32(count)))
	Check(r.T, l.Refresh())
	r.Await("the grant", func() bool { return Must(l.Status()).Searches.Left == before+count })
}

func TestNamedVisitsAreFewAndDaysApartWhateverTheIssuerAnswers(t *testing.T) {
	t.Parallel()
	for what, misbehave := range map[string]intercept{
		"a token that never comes": oneTokenThatNeverComes(),
		"another access key":       allowing(func(a *wire.Allowance) { a.Access[0]++ }),
		"no answer":                always(lost),
		"garbage":                  always(answerWith("garbage")),
		"busy":                     always(refuseWith(wire.CodeInternal)),
		"suspended":                always(refuseWith(wire.CodeSuspended)),
		"sign in again":            always(refuseWith(wire.CodeSignInNeeded)),
	} {
		config := slowConfig(wire.Pooled)
		config.Spec.EpochLength, config.Spec.Params.Period = 20*virtualnet.Day, wire.SpanOf(6*time.Hour)
		net := New(t, config)
		member := addLaptop(net, "member")
		net.Settle()
		var visits []visit
		requests := 0
		net.Intercept = only(member, func(request virtualnet.Request, forward forwarder) virtualnet.Response {
			visits, requests = noteVisit(visits, request.At), requests+1
			return misbehave(request, forward)
		}, issuerRoutes...)
		Check(t, member.Refresh())
		for net.Now().Before(net.Epochs[0].End.Time().Add(-virtualnet.Day)) {
			net.Pass(virtualnet.Day)
			Check(t, member.Restart())
			member.SetSignInRedirect("http://127.0.0.1/back")
		}
		require.GreaterOrEqual(t, len(visits), 2, what)
		require.LessOrEqual(t, len(visits), 7, "%s: the one that she asked for, and three for each epoch", what)
		require.LessOrEqual(t, requests, 7*8*3, what)
		for i := 1; i < len(visits); i++ {
			require.GreaterOrEqual(t, visits[i].from.Sub(visits[i-1].to), 2*virtualnet.Day, what)
		}
		require.NotEmpty(t, Must(member.Status()).Problems, what)
	}
}

func TestAnIssuerThatNeverFinishesSeesANewcomerOnlyBeforeSheAppears(t *testing.T) {
	t.Parallel()
	net := New(t, slowConfig(wire.Pooled))
	member := addLaptop(net, "member")
	net.Intercept = only(member, oneTokenThatNeverComes(), issuerRoutes...)
	var named []time.Time
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.Issuer >= 0 {
			named = append(named, request.At)
		}
	}
	net.Settle()
	appeared := net.Now()
	net.Pass(virtualnet.Day)
	require.Less(t, named[len(named)-1], appeared.Add(-time.Hour))
	require.True(t, Has(member.Member, notice.TokensIncomplete))
}

func TestAVisitThatMadeNoConnectionIsNotCounted(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.EpochLength = 12 * virtualnet.Day
	net := New(t, config)
	member := addLaptop(net, "member")
	net.Settle()
	net.Intercept = only(member, always(virtualnet.Response{Err: tor.ErrUnavailable}), issuerRoutes...)
	turn := net.Epochs[1].Start.Time()
	net.Pass(turn.Add(-virtualnet.Day / 2).Sub(net.Now()))
	require.True(t, Has(member.Member, notice.IssuerUnreachable))
	net.Intercept = nil
	net.Pass(virtualnet.Day / 2)
	require.Equal(t, config.Spec.Params.Quotas, Must(member.Tokens()).Held)
}

func TestTheEarlyFetchIsSpreadOverSixDaysAndDoesNotFollowWaking(t *testing.T) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Spec.EpochLength, config.Spec.Params.Period = 9*virtualnet.Day, wire.SpanOf(6*time.Hour)
	config.Spec.Params.Quotas = wire.Counts{1, 3}
	net := New(t, config)
	for i := range 12 {
		net.Join(fmt.Sprint("member ", i))
	}
	opens := net.Epochs[1].Start.Time().Add(-6 * virtualnet.Day)
	net.Pass(opens.Sub(net.Now()))
	days := map[time.Duration]bool{}
	away, back := net.Members[:4], opens.Add(2*virtualnet.Day)
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.Issuer >= 0 && slices.Contains(away, request.From) {
			require.Greater(t, request.At.Sub(back), virtualnet.Day/2, "she came to the issuer as her pseudonym resumed")
		} else if request.Issuer >= 0 {
			days[request.At.Sub(opens)/virtualnet.Day] = true
		}
	}
	for _, asleep := range []bool{true, false, false} {
		for _, member := range away {
			member.Asleep = asleep
		}
		net.Pass(2 * virtualnet.Day)
	}
	require.GreaterOrEqual(t, len(days), 4)
	for _, member := range net.Members {
		require.Equal(t, config.Spec.Params.Quotas, Must(member.Tokens()).Held)
	}
}

func TestSearchesThatWaitedDoNotLeaveTogether(t *testing.T) {
	t.Parallel()
	const searches = 8
	for what, hold := range map[string]func(*rig) (release func()){
		"for a grant": func(r *rig) func() {
			r.Ask(r.asker.Member, marsh)
			r.Pass(virtualnet.Day / 4)
			for Must(r.asker.Status()).Searches.Left > 0 {
				r.Ask(r.asker.Member, marsh)
			}
			r.passUntil(r.Now().Truncate(virtualnet.Day).Add(virtualnet.Day))
			r.grantSearches(r.asker, searches)
			return func() {}
		},
		"for a dismissal": func(r *rig) func() {
			r.Intercept = only(r.asker, resigning(newStranger().signing), wire.RouteManifests)
			r.awaitNotice(r.asker, notice.ManifestConflict)
			r.Intercept = nil
			return func() { Check(t, r.asker.Dismiss(notice.ManifestConflict)) }
		},
	} {
		config := slowConfig(wire.Pooled)
		config.Spec.Epochs, config.Spec.EpochLength = 1, 12*virtualnet.Day
		config.Spec.Params.Period, config.Spec.Params.Quotas[wire.ForSearch] = wire.SpanOf(15*time.Minute), searches
		r := newRig(t, config)
		r.owner.Asleep, r.other.Asleep = true, true
		release := hold(r)
		var posted []time.Time
		r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
			if entry, _ := request.Entry(); entry.Kind == wire.KindQuery {
				posted = append(posted, request.At)
			}
		}
		for range searches {
			r.Ask(r.asker.Member, marsh)
		}
		r.Pass(2 * time.Hour)
		release()
		r.Await("the searches", func() bool { return len(posted) == searches })
		require.Greater(t, posted[searches-1].Sub(posted[0]), 2*time.Hour, what)
	}
}

func threeIssuers(t *testing.T) (Net, *virtualnet.Member) {
	t.Parallel()
	config := slowConfig(wire.Pooled)
	config.Issuers, config.Spec.Threshold, config.Spec.Params.Quotas = 3, 2, wire.Counts{6, 9, 150}
	config.Spec.Params.SlotGap = wire.SpanOf(time.Hour)
	net := New(t, config)
	return net, net.Join("target")
}

func TestAGenerousIssuerIsNamedOnNoMoreStampsThanTheOthers(t *testing.T) {
	net, target := threeIssuers(t)
	Check(t, net.Issuers[0].Grant(t.Context(), target.Name, 1, wire.ForTraffic, 3000))
	var named []uint8
	net.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if entry, _ := request.Entry(); entry.Kind == wire.KindSlot {
			named = append(named, entry.Stamp.Endorsements[0].Issuer)
		}
	}
	net.Pass(10 * virtualnet.Day)
	require.True(t, Has(target, notice.GrantUneven))
	require.Len(t, named, 150, "once the common share is spent, his alone would be left")
	require.Equal(t, 50, bytes.Count(named, []byte{0}))
}

func TestAGrantFromEveryIssuerIsFetchedInOneVisit(t *testing.T) {
	net, target := threeIssuers(t)
	net.Settle()
	for _, issuer := range net.Issuers {
		Check(t, issuer.Grant(t.Context(), target.Name, 1, wire.ForSearch, 6))
	}
	Check(t, target.Refresh())
	net.Pass(time.Hour)
	require.Equal(t, 12, Must(target.Status()).Searches.Left)
	require.Empty(t, Must(target.Status()).Problems)
}
