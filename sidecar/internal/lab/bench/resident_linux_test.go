package bench

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/http/httptest"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/netclient"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/hub"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mailbox"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/token"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	stagedOwners = 1000
	// A hub keeps a week of searches, and an owner her prekeys for five.
	weekOfSearches = 7 * stagedOwners
	keptPrekeys    = 5 * weekOfSearches
	// slotsPerBlock is what 1,000 members send in a default period.
	slotsPerBlock = 156
	stagePeriod   = 2 * time.Second
)

// stage is a hub and an issuer on loopback, with a crowd and one sidecar process. A period takes seconds.
type stage struct {
	*crowd
	b       *testing.B
	hub     netclient.Hub
	issuer  *issuer.Issuer
	sidecar *process
	// These are what the sidecar has posted. The crowd does not use the network.
	lastQuery atomic.Pointer[wire.Entry]
	replies   atomic.Int64
}

type direct struct{ http.Handler }

func (d direct) RoundTrip(request *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	d.ServeHTTP(recorder, request)
	return recorder.Result(), nil
}

func newStage(b *testing.B, namesPerDocument int) *stage {
	params := netsetup.DefaultParams(wire.Pooled)
	params.Period, params.Boundary, params.ReplyGap = wire.SpanOf(stagePeriod), wire.SpanOf(stagePeriod), wire.SpanOf(stagePeriod)
	params.Window, params.Retention, params.Quotas[wire.ForTraffic] = wire.SpanOf(2*time.Hour), wire.SpanOf(4*time.Hour), 0
	hubServer, issuerServer := httptest.NewUnstartedServer(nil), httptest.NewUnstartedServer(nil)
	s := &stage{b: b}
	var err error
	s.crowd, err = newCrowd(netsetup.Spec{
		Params: params, Scheme: token.Abe, Hub: "http://" + hubServer.Listener.Addr().String(), Issuers: []string{"http://" + issuerServer.Listener.Addr().String()},
	}, filtercache.Folder(b.TempDir()))
	require.NoError(b, err)
	board, err := hub.Open(b.Context(), hub.Config{Database: filepath.Join(b.TempDir(), "hub.db"), Epochs: s.epochs})
	require.NoError(b, err)
	s.issuer, err = issuer.Open(b.Context(), issuer.Config{Database: ":memory:", Public: s.network.Public, Keys: s.network.Issuers[0]})
	require.NoError(b, err)
	hubServer.Config.Handler, issuerServer.Config.Handler = s.watching(board.Handler()), s.issuer.Handler()
	hubServer.Start()
	issuerServer.Start()
	var sealing sync.WaitGroup
	sealing.Go(func() { board.Run(b.Context()) })
	b.Cleanup(func() {
		hubServer.Close()
		issuerServer.Close()
		sealing.Wait()
		_, _ = board.Close(), s.issuer.Close()
	})
	s.hub = netclient.Hub{Client: &netclient.Client{Transport: direct{board.Handler()}}, Address: hubServer.URL, Access: s.network.Issuers[0].Access[1]}

	require.NoError(b, s.publish(b.Context(), stagedOwners, namesPerDocument))
	s.post(stagedOwners, s.record)
	s.postSearches(weekOfSearches)
	return s
}

func (s *stage) watching(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		body, _ := io.ReadAll(r.Body)
		switch post, _ := wire.Decode[wire.Post](body); post.Entry.Kind {
		case wire.KindQuery:
			s.lastQuery.Store(&post.Entry)
		case wire.KindReplies:
			batch, _ := wire.Decode[[]wire.Reply](post.Entry.Body)
			s.replies.Add(int64(len(batch)))
		}
		r.Body = io.NopCloser(bytes.NewReader(body))
		next.ServeHTTP(w, r)
	})
}

// post sends many at once, since the hub commits them in groups.
func (s *stage) post(count int, build func(i int) (wire.Post, error)) {
	const atOnce = 16
	require.NoError(s.b, each(s.b.Context(), (count+atOnce-1)/atOnce, func(group int) error {
		ctx, fail := context.WithCancelCause(s.b.Context())
		defer fail(nil)
		var posting sync.WaitGroup
		for i := group * atOnce; i < min((group+1)*atOnce, count); i++ {
			posting.Go(func() {
				post, err := build(i)
				if err == nil {
					err = s.hub.Post(ctx, post)
				}
				if err != nil {
					fail(err)
				}
			})
		}
		posting.Wait()
		return context.Cause(ctx)
	}))
}

func (s *stage) record(i int) (wire.Post, error) {
	o, epoch := s.owners[i], s.epochs[0]
	paid, err := s.mint(wire.ForRecord)
	if err != nil {
		return wire.Post{}, err
	}
	record := wire.Record{Owner: o.Identity, Sequence: 1, Contact: mailbox.NewSecret().Public(), Publication: o.shape}
	encoded, err := s.filters.Get(o.Filter)
	return wire.Post{Entry: epoch.Stamp(paid, wire.KindRecord, wire.Encode(record.Sign(o.Signing, epoch, paid.Key()))), Filter: encoded}, err
}

// postSearches changes only the key from one to the next. An owner's work is the same.
func (s *stage) postSearches(count int) {
	a, err := ask(wanted)
	require.NoError(s.b, err)
	s.post(count, func(int) (wire.Post, error) {
		query := a.query
		query.Key = mailbox.NewSecret().Public()
		paid, err := s.mint(wire.ForSearch)
		return wire.Post{Entry: s.epochs[0].Stamp(paid, wire.KindQuery, wire.Encode(query))}, err
	})
}

func (s *stage) firstSync() {
	s.sidecar = startSidecar(s.b)
	invitation, err := s.issuer.Invite(s.b.Context(), "Fictional newcomer", time.Hour)
	require.NoError(s.b, err)
	s.sidecar.Call(s.b, "POST", "/join", map[string]string{"invitation": invitation.String()}, nil)
	s.sidecar.await("the first sync", func(status journalist.Status) bool {
		return status.Sync.CaughtUp && status.Sync.CollectionsHeld > stagedOwners
	})
	s.b.ReportMetric(float64(s.sidecar.status().Traffic.ReceivedBytes)/1e6, "first-sync-MB")
	s.b.ReportMetric(s.sidecar.memoryMB("VmHWM"), "peak-MB-after-sync")
}

func (s *stage) search() {
	id := s.sidecar.Search(s.b, wanted...)
	s.sidecar.await("her search", func(journalist.Status) bool { return s.lastQuery.Load() != nil })
	entry := s.lastQuery.Load()
	query, err := wire.Decode[wire.Query](entry.Body)
	require.NoError(s.b, err)
	s.post(stagedOwners, func(i int) (wire.Post, error) {
		reply, _, err := s.owners[i].Reply(entry.ID(), query)
		return wire.Post{Entry: wire.Entry{Kind: wire.KindReplies, Body: wire.Encode([]wire.Reply{reply})}}, err
	})
	matches := s.sidecar.Matches(s.b, id, stagedOwners)
	for _, o := range s.owners {
		require.Equal(s.b, len(o.holding), matches[o.Identity.Nym().String()])
	}
	s.b.ReportMetric(s.sidecar.memoryMB("VmHWM"), "peak-MB-after-search")
}

func (s *stage) answerFiveWeeks() {
	s.sidecar.Call(s.b, "PUT", "/settings", settings.Settings{DailyCap: settings.MaxDailyCap}, nil)
	s.postSearches(keptPrekeys - weekOfSearches)
	s.sidecar.await("her replies", func(journalist.Status) bool { return s.replies.Load() > keptPrekeys })
}

// watchCPU gives the processor time of the median tenth of a second, and of the mean period.
func (s *stage) watchCPU(slots int) (median, perPeriod time.Duration) {
	const periods, step = 8, 100 * time.Millisecond
	var steps []time.Duration
	start := s.sidecar.cpu()
	for range periods {
		end := time.Now().Add(stagePeriod)
		s.post(slots, func(int) (wire.Post, error) {
			slot := wire.Slot{Address: wire.Address(mailbox.Noise(wire.AddressSize)), Sealed: mailbox.Noise(wire.SlotSize)}
			return wire.Post{Entry: wire.Entry{Kind: wire.KindSlot, Body: wire.Encode(slot)}}, nil
		})
		for time.Now().Before(end) {
			before := s.sidecar.cpu()
			time.Sleep(step)
			steps = append(steps, s.sidecar.cpu()-before)
		}
	}
	slices.Sort(steps)
	return steps[len(steps)/2], (s.sidecar.cpu() - start) / periods
}

// BenchmarkSidecar follows a sidecar process among 1,000 owners. Run it with -benchtime 1x.
func BenchmarkSidecar(b *testing.B) {
	b.Run("10 names a document", func(b *testing.B) { newStage(b, len(wanted)).firstSync() })
	b.Run("100 names a document", func(b *testing.B) {
		s := newStage(b, NamesPerDocument)
		s.firstSync()
		s.search()
		s.answerFiveWeeks()
		between, empty := s.watchCPU(0)
		b.ReportMetric(between.Seconds()*10*1000, "cpu-ms/s-between-events")
		b.ReportMetric(empty.Seconds()*1000, "cpu-ms/empty-block")
		_, withMail := s.watchCPU(slotsPerBlock)
		b.ReportMetric(withMail.Seconds()*1000, "cpu-ms/block-with-mail")
		b.ReportMetric(s.sidecar.memoryMB("VmHWM"), "peak-MB-with-prekeys")
		b.ReportMetric(s.sidecar.memoryMB("VmRSS"), "resident-MB-at-end")
		b.ReportMetric(s.sidecar.vaultMB(), "vault-MB")
	})
}
