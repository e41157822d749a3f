package simulate

import (
	"bytes"
	"encoding/xml"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
	"github.com/datashare-network/datashare-network/test/slow"
)

// quick has fewer blocks and a shorter retention than the defaults, so that weeks pass in seconds.
func quick(mode wire.Delivery, journalists int, slotGap time.Duration) Config {
	params := netsetup.DefaultParams(mode)
	params.Period, params.ReplyGap, params.SlotGap = wire.SpanOf(2*time.Hour), wire.SpanOf(3*time.Hour), wire.SpanOf(slotGap)
	params.Window, params.Retention = wire.SpanOf(12*time.Hour), wire.SpanOf(virtualnet.Day)
	params.Quotas = wire.Counts{wire.ForSearch: 20, wire.ForRecord: 6}
	return Config{Journalists: journalists, Params: params, Sidecars: journalists, Weeks: 1, Messages: 2, Searches: 2, Seed: 1}
}

type countingListener struct {
	net.Listener
	bytes *atomic.Int64
}

type countingConn struct {
	net.Conn
	bytes *atomic.Int64
}

func (l countingListener) Accept() (net.Conn, error) {
	conn, err := l.Listener.Accept()
	return countingConn{conn, l.bytes}, err
}

func (c countingConn) Read(buffer []byte) (int, error) {
	n, err := c.Conn.Read(buffer)
	c.bytes.Add(int64(n))
	return n, err
}

func (c countingConn) Write(data []byte) (int, error) {
	c.bytes.Add(int64(len(data)))
	return c.Conn.Write(data)
}

func TestWireSizeIsWhatCrossesASocket(t *testing.T) {
	world := virtualtest.New(t, virtualtest.Config(wire.Pooled))
	world.Pass(virtualnet.Day)
	var crossed atomic.Int64
	server := httptest.NewUnstartedServer(world.Hub.Handler())
	server.Listener = countingListener{server.Listener, &crossed}
	server.Start()
	defer server.Close()

	access := world.Network.Issuers[0].Access[1]
	hub := netclient.Hub{Client: &netclient.Client{Transport: tor.LoopbackOnly()}, Address: server.URL, Access: access}
	page, err := hub.Blocks(t.Context(), wire.BlocksRequest{})
	require.NoError(t, err)
	counted := wireSize(virtualnet.Request{
		Method: http.MethodPost, Route: wire.RouteBlocks, Body: wire.Encode(wire.BlocksRequest{}),
		Header: http.Header{"User-Agent": {""}, "Content-Type": {wire.ContentType}, "Authorization": {access.Authorization()}},
	}, virtualnet.Response{Status: http.StatusOK, Body: wire.Encode(page)})
	assert.EqualValues(t, crossed.Load(), counted-len(onionHost)+len(server.Listener.Addr().String()))
}

func TestTrafficTokensAreAddedAtTheirSize(t *testing.T) {
	config := virtualtest.Config(wire.Pooled)
	config.Spec.Params.Quotas[wire.ForTraffic] = 20
	world := virtualtest.New(t, config)
	var added int
	world.Observe = func(request virtualnet.Request, _ virtualnet.Response) {
		if entry, posts := request.Entry(); posts && entry.Kind == wire.KindSlot {
			added = len(wire.Encode(entry)) - len(wire.Encode(wire.Entry{Kind: entry.Kind, Body: entry.Body}))
		}
	}
	world.Join("Ada")
	world.Await("a slot", func() bool { return added != 0 })
	assert.Equal(t, added, stampSize)
}

func TestHeadcountFollowsTheSurvey(t *testing.T) {
	assert.Equal(t, headcount{380, 530, 90}, headcountOf(1000, false))
	assert.Equal(t, headcount{1, 1, 1}, headcountOf(3, false))
	assert.Equal(t, headcount{1, 1, 0}, headcountOf(2, false))
	assert.Equal(t, headcount{7, 0, 0}, headcountOf(7, true))
}

func TestLimitsAreRefused(t *testing.T) {
	for want, change := range map[string]func(*Config){
		"journalists":   func(c *Config) { c.Journalists = MaxJournalists + 1 },
		"full sidecars": func(c *Config) { c.Sidecars = MaxSidecars + 1 },
		"weeks":         func(c *Config) { c.Weeks = MaxWeeks + 1 },
		"messages":      func(c *Config) { c.Messages = 1 },
		"searches":      func(c *Config) { c.Searches = MaxSearches + 1 },
		"gaps":          func(c *Config) { c.Params.SlotGap = wire.SpanOf(ShortestGap) - 1 },
		"window":        func(c *Config) { c.Params.Period = wire.SpanOf(7 * time.Minute) },
	} {
		config := quick(wire.Pooled, 1000, time.Hour)
		config.Sidecars = 3
		change(&config)
		_, err := Run(t.Context(), config)
		assert.ErrorContains(t, err, want)
	}
}

func TestAScaledReportSaysSoAndPlots(t *testing.T) {
	slow.Test(t)
	config := quick(wire.Pooled, 1000, time.Hour)
	config.Sidecars, config.Messages = 3, 60
	sample, err := Run(t.Context(), config)
	require.NoError(t, err)
	assert.Contains(t, sample.Report().Notes[0], "scaled to 1000 journalists from 3 full sidecars")
	assert.Greater(t, sample.withTor(1000, sample.delay.mean), 1.5*sample.withTor(1000, sample.delay.mean+3))

	plot := Plot([]*Sample{sample})
	assert.NotRegexp(t, `NaN|Inf|%!`, string(plot))
	for decoder := xml.NewDecoder(bytes.NewReader(plot)); err == nil; {
		_, err = decoder.Token()
	}
	assert.ErrorIs(t, err, io.EOF)
}
