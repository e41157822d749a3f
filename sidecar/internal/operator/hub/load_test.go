package hub

import (
	"context"
	"encoding/binary"
	"errors"
	"net"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	loadClients  = 64
	loadRequests = 20_000 // in each phase
	// loadBacklog mailboxes are in the store from the start, and expire during the last phase.
	loadBacklog = 100_000
)

// BenchmarkLoad drives a hub with mailboxes over loopback HTTP, on each store. Run it with -benchtime 1x.
func BenchmarkLoad(b *testing.B) {
	for name, location := range sqlstoretest.Locations(b) {
		r := newRig(b, location, testNetwork(b, wire.Pairwise))
		r.storage = newStorage(1 << 40)
		r.fill(loadBacklog)
		r.after(0)
		r.after(retention)
		listener := must(net.Listen("tcp", "127.0.0.1:0"))
		ctx, stop := context.WithCancel(b.Context())
		var serving sync.WaitGroup
		serving.Go(func() { _ = server.Serve(ctx, listener, r.Handler()) })

		client, address := newLoopback(b, r.access()), listener.Addr().String()
		var written atomic.Int64
		write := func(int) error {
			_, err := client.post(address, wire.RouteEntries, wire.Post{Entry: numberedMailbox(loadBacklog + int(written.Add(1)))})
			return err
		}
		read := func(i int) error {
			body, err := client.post(address, wire.RouteMailbox, numberedAddress(loadBacklog+1+i))
			if err == nil && len(body) < wire.SlotSize {
				err = errors.New("a mailbox is missing")
			}
			return err
		}
		// The phases build on each other.
		b.Run(name+"/write", func(b *testing.B) { measure(b, map[string]func(int) error{"write": write}) })
		b.Run(name+"/read", func(b *testing.B) { measure(b, map[string]func(int) error{"read": read}) })
		b.Run(name+"/both", func(b *testing.B) { measure(b, map[string]func(int) error{"write": write, "read": read}) })
		b.Run(name+"/both-during-expiry", func(b *testing.B) {
			r.elapsed.Add(int64(window))
			started, ticked := time.Now(), make(chan error, 1)
			var took time.Duration
			go func() {
				err := r.Tick(b.Context())
				for retries := 0; err != nil && retries < 3; retries++ { // as Run does
					b.Log(err)
					err = r.Tick(b.Context())
				}
				took = time.Since(started)
				ticked <- err
			}()
			measure(b, map[string]func(int) error{"write": write, "read": read})
			require.NoError(b, <-ticked)
			require.EqualValues(b, written.Load(), r.count("mailboxes"))
			b.ReportMetric(took.Seconds(), "expiry-s")
		})
		stop()
		serving.Wait()
	}
}

func numberedAddress(i int) wire.Address {
	hash := wire.Sum(binary.AppendVarint(nil, int64(i)))
	return wire.Address(hash[:wire.AddressSize])
}

func numberedMailbox(i int) wire.Entry {
	return wire.Entry{Kind: wire.KindMailbox, Body: wire.Encode(wire.Slot{Address: numberedAddress(i), Sealed: random(wire.SlotSize)})}
}

func (r *rig) fill(mailboxes int) {
	writes := make([]*write, 1000)
	for first := 0; first < mailboxes; first += len(writes) {
		for i := range writes {
			writes[i] = &write{Checked: must(r.Epochs().Check(numberedMailbox(first+i), r.now())), now: r.now()}
		}
		require.NoError(r.t, r.change(r.t.Context(), func(s *session) { r.applyAll(s, writes) }))
	}
}

// measure has each client do every kind of request in turn, so that all kinds go at one rate.
func measure(b *testing.B, kinds map[string]func(int) error) {
	latencies := map[string][]time.Duration{}
	for kind := range kinds {
		latencies[kind] = make([]time.Duration, loadRequests)
	}
	var next atomic.Int64
	var clients sync.WaitGroup
	started := time.Now()
	for range loadClients {
		clients.Go(func() {
			for i := int(next.Add(1)) - 1; i < loadRequests && !b.Failed(); i = int(next.Add(1)) - 1 {
				for kind, request := range kinds {
					sent := time.Now()
					if err := request(i); err != nil {
						b.Error(err)
					}
					latencies[kind][i] = time.Since(sent)
				}
			}
		})
	}
	clients.Wait()
	took := time.Since(started)
	for kind, times := range latencies {
		slices.Sort(times)
		b.ReportMetric(loadRequests/took.Seconds(), kind+"s/s")
		b.ReportMetric(times[loadRequests*99/100].Seconds()*1000, kind+"-p99-ms")
	}
}

// BenchmarkInMemory is what one request costs a simulation.
func BenchmarkInMemory(b *testing.B) {
	r := newRig(b, ":memory:", testNetwork(b, wire.Pairwise))
	r.after(0)
	head := last(r.chain()).Header
	b.Run("write", func(b *testing.B) {
		for i := 0; b.Loop(); i++ {
			require.NoError(b, r.commit(&write{Checked: must(r.Epochs().Check(numberedMailbox(i), r.now())), now: r.now()}))
		}
	})
	b.Run("poll", func(b *testing.B) {
		for b.Loop() {
			must(r.blocks(b.Context(), wire.BlocksRequest{After: head.Number, Hash: head.Hash()}))
		}
	})
}
