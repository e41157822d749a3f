package hub

import (
	"bytes"
	"context"
	"net/http/httptest"
	"path/filepath"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

func TestRunSealsEachPeriodAndSaysWhenManifestsEnd(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(netsetuptest.Start))
		net := testNetwork(t, wire.Pooled, func(spec *netsetup.Spec) { spec.Epochs = 4 })
		var log bytes.Buffer
		metrics := prometheus.NewRegistry()
		h := must(Open(t.Context(), Config{Database: sqlstore.Memory, Epochs: net.Epochs, Log: server.NewLog(&log), Metrics: metrics}))
		defer h.Close()
		scrape := func() string {
			response := httptest.NewRecorder()
			server.Ops(h.Ready, metrics).ServeHTTP(response, httptest.NewRequest("GET", "/metrics", nil))
			return response.Body.String()
		}
		runFor := func(d time.Duration) {
			ctx, cancel := context.WithTimeout(t.Context(), d)
			defer cancel()
			h.Run(ctx)
		}

		require.ErrorContains(t, h.Ready(t.Context()), "no block")
		runFor(epochLength - time.Second)
		require.NoError(t, h.Ready(t.Context()))
		require.Contains(t, scrape(), "hub_block_number 60\n")
		require.Contains(t, scrape(), "manifests_running_out 0\n")
		require.Empty(t, log.String())

		runFor(2 * window)
		require.Contains(t, scrape(), "manifests_running_out 1\n")
		require.Equal(t, 2, strings.Count(log.String(), "running out"))

		time.Sleep(3 * epochLength)
		runFor(window)
		require.ErrorIs(t, h.Ready(t.Context()), ErrNoManifest)
		require.Equal(t, 1, strings.Count(log.String(), ErrNoManifest.Error()))
	})
}

func TestManifestsAreReloadedOnlyIfTheyContinue(t *testing.T) {
	net, dir, foreign := testNetwork(t, wire.Pooled, func(spec *netsetup.Spec) { spec.Epochs = 1 }), t.TempDir(), t.TempDir()
	require.NoError(t, testNetwork(t, wire.Pooled).Save(foreign))
	r, public := newRig(t, sqlstore.Memory, net), net.Public
	require.ErrorContains(t, r.Reloader(filepath.Join(foreign, netsetup.HubFolder), public)(), "do not continue")

	require.NoError(t, net.Extend(netsetup.Extension{Epochs: 3}))
	require.NoError(t, net.Save(dir))
	require.NoError(t, r.Reloader(filepath.Join(dir, netsetup.HubFolder), public)())
	require.Equal(t, net.Public.Manifests[:2], ask[[]wire.SignedManifest](r, wire.RouteManifests, nil), "later epochs stay hidden")
	r.after(3 * epochLength)
}

func TestAnotherNetworksStoreIsRefused(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		r.after(0)
		_, err := Open(t.Context(), Config{Database: r.location, Epochs: testNetwork(t, wire.Pooled).Epochs})
		require.ErrorContains(t, err, "not made under these manifests")
	})
}

func TestAFailedWriteLeavesNothingBehind(t *testing.T) {
	onEachStore(t, wire.Pooled, func(t *testing.T, r *rig) {
		rename := func(from, to string) {
			require.NoError(t, r.change(t.Context(), func(s *session) { s.exec("ALTER TABLE " + from + " RENAME TO " + to) }))
		}
		query := r.entry(wire.KindQuery, newQuery())
		rename("usage", "away") // the last table that a change touches
		require.NotContains(t, string(r.expect(wire.CodeInternal, wire.RouteEntries, wire.Post{Entry: query})), "usage")
		rename("away", "usage")
		require.Zero(t, r.count("spent"))
		r.post(accepted, query)

		rename("usage", "away")
		require.Error(t, r.Tick(t.Context()))
		rename("away", "usage")
		require.Equal(t, []wire.Entry{query}, entriesIn(r.sealNext(0).Board))
	})
}
