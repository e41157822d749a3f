package hub

import (
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/pir"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestFreeFetchesHoldUpNoPaidOneAndLeaveAProcessor(t *testing.T) {
	const cost = 5 * time.Second
	for processors, longestWait := range map[int]time.Duration{1: cost, 2: 0, 8: 0} {
		synctest.Test(t, func(t *testing.T) {
			lanes := newFetchLanes(processors)
			var running atomic.Int64
			work := func() error {
				running.Add(1)
				time.Sleep(cost)
				running.Add(-1)
				return nil
			}
			var flood sync.WaitGroup
			for range MaxPIRRequests {
				flood.Go(func() { assert.NoError(t, lanes.run(t.Context(), false, work)) })
			}
			synctest.Wait()
			assert.EqualValues(t, max(processors-1, 1), running.Load())
			assert.ErrorIs(t, lanes.run(t.Context(), false, work), server.ErrBusy)
			start := time.Now()
			assert.NoError(t, lanes.run(t.Context(), true, work))
			assert.Equal(t, longestWait+cost, time.Since(start))
			flood.Wait()
		})
	}
}

func TestATokenBuysOneFetchPastAFullLane(t *testing.T) {
	onEachStore(t, wire.PIR, func(t *testing.T, r *rig) {
		r.postSlots(2)
		r.after(0)
		query, _, err := pir.NewRequest(0, 2, 1)
		require.NoError(t, err)
		request, epoch := wire.PIRRequest{Count: 2, Request: query}, r.net.Epochs[0]
		fetch := func(r *rig, want wire.Code, stamp wire.Stamp) {
			t.Helper()
			r.expectWith(want, wire.RoutePIR, request, wire.HeaderStamp, wire.EncodeProof(stamp))
		}
		token, posted := r.net.Token(1, wire.ForTraffic), r.net.Token(1, wire.ForTraffic)
		r.post(accepted, epoch.Stamp(posted, wire.KindSlot, wire.Encode(newSlot())))
		paid := epoch.StampFetch(token, request)

		require.True(t, r.fetches.free.TryAcquire(MaxPIRRequests))
		r.expect(wire.CodeBusy, wire.RoutePIR, request)
		fetch(r, wire.CodeForged, epoch.StampFetch(token, wire.PIRRequest{Count: 1}))
		fetch(r, wire.CodeForged, epoch.StampFetch(r.net.Token(1, wire.ForSearch), request))
		r.expectWith(wire.CodeMalformed, wire.RoutePIR, request, wire.HeaderStamp, "no stamp")
		fetch(r, accepted, paid)
		r.post(wire.CodeSpent, epoch.Stamp(token, wire.KindSlot, wire.Encode(newSlot())))

		idle := r.another()
		early := r.net.Epochs[1].StampFetch(r.net.Token(2, wire.ForTraffic), request)
		for _, unpaid := range []wire.Stamp{paid, epoch.StampFetch(posted, request), early} {
			fetch(r, wire.CodeBusy, unpaid)
			fetch(idle, accepted, unpaid)
		}
		require.True(t, r.fetches.paid.TryAcquire(MaxPIRRequests))
		fetch(r, wire.CodeBusy, epoch.StampFetch(r.net.Token(1, wire.ForTraffic), request))
	}, paidTraffic)
}
