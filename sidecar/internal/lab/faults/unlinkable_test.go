//go:build faults

package faults

import (
	"context"
	"math/rand/v2"
	"net/http"
	"slices"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// timetable is when a member's requests of each identity were made.
type timetable struct{ search, pseudonym, slots, named []time.Duration }

func (tt *timetable) note(at time.Duration, route string, body []byte) {
	entry, _ := virtualnet.Request{Route: route, Body: body}.Entry()
	switch {
	case route == wire.RouteReplies || entry.Kind == wire.KindQuery:
		tt.search = append(tt.search, at)
	case entry.Kind == wire.KindRecord || entry.Kind == wire.KindReplies:
		tt.pseudonym = append(tt.pseudonym, at)
	case entry.Kind == wire.KindSlot:
		tt.slots = append(tt.slots, at)
	case slices.Contains(issuerRoutes, route):
		tt.named = append(tt.named, at)
	}
}

// liveDays has one member search, change her record and answer, while the hub misbehaves towards her.
func liveDays(t *testing.T, misbehave func(*rig) intercept) (lived timetable) {
	config := slowConfig(wire.Pooled)
	config.Spec.EpochLength = 3 * virtualnet.Day // the second search is made in the next epoch
	r := newRig(t, config)
	r.Intercept = misbehave(r)
	r.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if request.From == r.asker.Member {
			lived.note(request.At.Sub(virtualnet.Genesis), request.Route, request.Body)
		}
	}
	for range 2 {
		r.Ask(r.asker.Member, marsh)
		r.Ask(r.other.Member, marsh)
		Check(t, r.asker.Withdraw(t.Context(), nil))
		r.Pass(3 * virtualnet.Day)
	}
	return lived
}

func TestWhatTheHubDoesToOneIdentityDoesNotShowInAnother(t *testing.T) {
	t.Parallel()
	usual := liveDays(t, func(*rig) intercept { return nil })
	require.Greater(t, len(usual.search), 10)
	require.Greater(t, len(usual.pseudonym), 3)

	for what, misbehave := range map[string]func(*rig) intercept{
		"stalled reads": func(r *rig) intercept {
			return only(r.asker, always(lost), wire.RouteBlocks, wire.RouteHead, wire.RouteFilters)
		},
		"delayed reads": func(r *rig) intercept { return only(r.asker, r.newRogue().holdingBack(2), wire.RouteBlocks) },
		"forked reads": func(r *rig) intercept {
			g := r.newRogue()
			g.pass(r.paidQuery())
			return only(r.asker, g.serve, wire.RouteBlocks)
		},
		"stalled records": func(r *rig) intercept { return only(r.asker, onKind(wire.KindRecord, lost), wire.RouteEntries) },
		"refused records": func(r *rig) intercept {
			return only(r.asker, onKind(wire.KindRecord, refuseWith(wire.CodeSpent)), wire.RouteEntries)
		},
	} {
		lived := liveDays(t, misbehave)
		require.Equal(t, usual.search, lived.search, what)
		require.NotEqual(t, usual.pseudonym, lived.pseudonym, "%s should have been felt", what)
	}
	stalled := 0
	lived := liveDays(t, func(r *rig) intercept {
		return only(r.asker, func(virtualnet.Request, func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
			stalled++
			return lost
		}, wire.RouteReplies)
	})
	require.Greater(t, stalled, 10)
	require.Equal(t, usual, lived, "stalled polls change nothing, not even the polls")

	for what, response := range map[string]virtualnet.Response{
		"forgotten polls": refuseWith(wire.CodeUnknownQuery),
		"endless polls":   answerWith(wire.ReplyPage{Total: 1<<32 - 1, Sealed: [][]byte{{1}}}),
	} {
		lived := liveDays(t, func(r *rig) intercept { return only(r.asker, always(response), wire.RouteReplies) })
		require.Equal(t, usual.pseudonym, lived.pseudonym, what)
		require.NotEqual(t, usual.search, lived.search, "%s should have been felt", what)
	}
}

// On the virtual clock a request takes no time. Here the jobs run side by side, and requests hang.
func TestAHangingRequestDelaysNoOtherIdentity(t *testing.T) {
	r := pooledRig(t)
	r.postedSearch(r.asker, marsh)
	live := func(hangs func(route string) bool) (lived timetable) {
		synctest.Test(t, func(t *testing.T) {
			ctx, cancel := context.WithTimeout(t.Context(), 3*virtualnet.Day)
			defer cancel()
			var mutex sync.Mutex
			start := time.Now()
			Must(journalist.Open(ctx, journalist.Config{
				Store: r.asker.rows.Clone(), Filters: &filtercache.Memory{},
				Now: func() time.Time { return r.Now().Add(time.Since(start)) },
				Dice: func(job string) schedule.Dice {
					return schedule.Dice{Rand: rand.New(rand.NewChaCha8(wire.Sum([]byte(job))))}
				},
				Transport: roundTrip(func(request *http.Request) (*http.Response, error) {
					mutex.Lock()
					lived.note(time.Since(start), request.URL.Path, nil)
					mutex.Unlock()
					if hangs(request.URL.Path) {
						<-request.Context().Done()
					}
					return nil, virtualnet.ErrLost
				}),
			})).Run(ctx)
		})
		return lived
	}
	usual := live(func(string) bool { return false })
	require.Greater(t, len(usual.search), 5)
	require.Equal(t, usual, live(func(route string) bool { return route != wire.RouteReplies }))
}
