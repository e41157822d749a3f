package bench

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestFirstSyncResumesShowsProgressAndAllowsSearching(t *testing.T) {
	const owners, beforeTheLinkDrops = 5, 3
	world := virtualtest.New(t, virtualtest.Config(wire.Pooled))
	for i := range owners {
		world.Join(fmt.Sprint("Owner ", i), []string{"Tess Harrow"})
	}
	world.Settle()

	// The newcomer's link carries one filter a request, and then no more filters.
	newcomer, allowed, fetched := world.Join("Newcomer"), beforeTheLinkDrops, map[wire.Hash]int{}
	world.Intercept = func(request virtualnet.Request, forward func(virtualnet.Request) virtualnet.Response) virtualnet.Response {
		if request.From != newcomer || request.Route != wire.RouteFilters {
			return forward(request)
		}
		if len(fetched) >= allowed {
			return virtualnet.Response{Err: virtualnet.ErrLost}
		}
		first := virtualtest.Must(wire.Decode[[]wire.Hash](request.Body))[:1]
		fetched[first[0]]++
		request.Body = wire.Encode(first)
		return forward(request)
	}
	world.Await("her record", func() bool { return virtualtest.Must(newcomer.Status()).Sync.CollectionsTotal == owners+1 })
	id := world.Ask(newcomer, "Tess Harrow")
	world.Pass(2 * virtualnet.Day)
	assert.Equal(t, beforeTheLinkDrops, virtualtest.Must(newcomer.Status()).Sync.CollectionsHeld)
	early := virtualtest.Must(newcomer.GetSearch(id))
	require.NotEmpty(t, early.Matches)
	assert.Less(t, early.Answered, early.Asked)

	require.NoError(t, newcomer.Restart())
	assert.Equal(t, beforeTheLinkDrops, virtualtest.Must(newcomer.Status()).Sync.CollectionsHeld)
	allowed = owners + 1
	assert.Len(t, world.Results(newcomer, id).Matches, owners)
	world.Settle()
	assert.Len(t, fetched, owners+1)
	for _, times := range fetched {
		assert.Equal(t, 1, times)
	}
}
