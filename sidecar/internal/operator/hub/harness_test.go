package hub

import (
	"bytes"
	"crypto/ed25519"
	"crypto/mlkem"
	"crypto/rand"
	"encoding/json"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	period      = time.Minute
	window      = 4 * period
	retention   = 2 * window
	epochLength = 15 * window
	queryLife   = 2*retention + 2*window

	accepted wire.Code = ""
)

// testNetwork has short intervals. Traffic is free unless a test sets a quota, as minting is slow.
func testNetwork(t testing.TB, delivery wire.Delivery, changes ...func(*netsetup.Spec)) *netsetuptest.Network {
	return netsetuptest.New(t, func(spec *netsetup.Spec) {
		spec.EpochLength, spec.Epochs, spec.Params = epochLength, 6, netsetup.DefaultParams(delivery)
		spec.Params.Period, spec.Params.Window, spec.Params.Retention = wire.SpanOf(period), wire.SpanOf(window), wire.SpanOf(retention)
		spec.Params.Boundary, spec.Params.Quotas[wire.ForTraffic] = spec.Params.Window, 0
		for _, change := range changes {
			change(spec)
		}
	})
}

func paidTraffic(spec *netsetup.Spec) { spec.Params.Quotas[wire.ForTraffic] = 1000 }

// rig is a hub on a virtual clock. It holds every answer to the OpenAPI description.
type rig struct {
	*Hub
	t        testing.TB
	net      *netsetuptest.Network
	location string
	elapsed  *atomic.Int64
	access   func() wire.AccessKey
}

func newRig(t testing.TB, location string, net *netsetuptest.Network) *rig {
	r := &rig{t: t, net: net, location: location, elapsed: new(atomic.Int64)}
	r.access = func() wire.AccessKey { return net.Access(r.epoch()) }
	return r.another()
}

// onEachStore runs one conformance test on SQLite and, in the postgres suite, on PostgreSQL.
func onEachStore(t *testing.T, delivery wire.Delivery, test func(*testing.T, *rig), changes ...func(*netsetup.Spec)) {
	sqlstoretest.Each(t, func(t *testing.T, location string) {
		test(t, newRig(t, location, testNetwork(t, delivery, changes...)))
	})
}

// another opens a further hub on the same store and clock.
func (r *rig) another() *rig {
	other := *r
	h, err := Open(r.t.Context(), Config{Database: r.location, Epochs: r.net.Epochs, Now: r.time})
	require.NoError(r.t, err)
	r.t.Cleanup(func() { require.NoError(r.t, h.Close()) })
	other.Hub = h
	return &other
}

func (r *rig) time() time.Time { return netsetuptest.Start.Add(time.Duration(r.elapsed.Load())) }
func (r *rig) epoch() uint32   { return r.net.Epochs.At(wire.TimeOf(r.time())).Epoch }

// after moves the clock and ticks once.
func (r *rig) after(d time.Duration) {
	r.t.Helper()
	r.elapsed.Add(int64(d))
	require.NoError(r.t, r.Tick(r.t.Context()))
}

func (r *rig) request(route string, body []byte) *http.Request {
	method := http.MethodPost
	if route == wire.RouteHead || route == wire.RouteManifests {
		method = http.MethodGet
	}
	request := httptest.NewRequest(method, route, bytes.NewReader(body))
	request.Header.Set("Content-Type", wire.ContentType)
	request.Header.Set("Authorization", r.access().Authorization())
	return request
}

func (r *rig) send(request *http.Request) ([]byte, wire.Code) {
	r.t.Helper()
	response := httptest.NewRecorder()
	r.Handler().ServeHTTP(response, request)
	var problem wire.Problem
	if response.Code >= 300 {
		require.NoError(r.t, json.Unmarshal(response.Body.Bytes(), &problem))
	}
	requireDescribed(r.t, request, response, problem)
	return response.Body.Bytes(), problem.Code
}

func (r *rig) expect(want wire.Code, route string, value any) []byte {
	r.t.Helper()
	body, code := r.send(r.request(route, wire.Encode(value)))
	if code != want {
		require.Failf(r.t, "wrong outcome", "wanted %q, got %q: %.300q", want, code, body)
	}
	return body
}

func (r *rig) post(want wire.Code, entry wire.Entry, filter ...byte) {
	r.t.Helper()
	r.expect(want, wire.RouteEntries, wire.Post{Entry: entry, Filter: filter})
}

func ask[T any](r *rig, route string, value any) T {
	r.t.Helper()
	answer, err := wire.Decode[T](r.expect(accepted, route, value))
	require.NoError(r.t, err)
	return answer
}

// chain reads and verifies every block that the hub holds.
func (r *rig) chain() []wire.Block {
	r.t.Helper()
	page := ask[wire.Page](r, wire.RouteBlocks, wire.BlocksRequest{})
	require.Empty(r.t, page.Later)
	requireChain(r.t, page.Blocks)
	require.True(r.t, ask[wire.Head](r, wire.RouteHead, nil).Confirms(last(page.Blocks).Header.Number, last(page.Blocks).Header.Hash()))
	return page.Blocks
}

func requireChain(t testing.TB, blocks []wire.Block) {
	t.Helper()
	require.NotEmpty(t, blocks[0].Checkpoint)
	for i, block := range blocks {
		require.NoError(t, block.Verify(true))
		require.True(t, i == 0 || block.Header.Follows(blocks[i-1].Header))
	}
}

// sealNext seals one more block and returns it.
func (r *rig) sealNext(d time.Duration) wire.Block {
	r.t.Helper()
	r.after(d)
	return last(r.chain())
}

func (r *rig) count(table string) (rows int) {
	require.NoError(r.t, r.db.Row(r.t.Context(), "SELECT count(*) FROM "+table).Scan(&rows))
	return rows
}

func (r *rig) stored() (bytes int64) {
	require.NoError(r.t, r.view(r.t.Context(), func(s *session) { bytes = s.usage().total() }))
	return bytes
}

func last[T any](items []T) T { return items[len(items)-1] }

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func random(size int) []byte {
	data := make([]byte, size)
	rand.Read(data)
	return data
}

func entriesIn(section []byte) (entries []wire.Entry) {
	for _, encoded := range must(wire.DecodeEntries(section, wire.MaxCheckpointEntries)) {
		entries = append(entries, must(wire.Decode[wire.Entry](encoded)))
	}
	return entries
}

func (r *rig) entry(kind wire.Kind, body any) wire.Entry {
	return r.net.Entry(r.epoch(), kind, wire.Encode(body))
}

var sampleQuery = func() wire.Query {
	_, elements, err := mspsi.Blind([]string{"a fictional name"})
	return wire.Query{Elements: must(elements, err), KEMKey: must(mlkem.GenerateKey768()).EncapsulationKey().Bytes()}
}()

func newQuery() wire.Query {
	query := sampleQuery
	query.Key = wire.PublicKey(random(32))
	return query
}

func newSlot() wire.Slot {
	return wire.Slot{Address: wire.Address(random(wire.AddressSize)), Sealed: random(wire.SlotSize)}
}

func newReply(query wire.Hash) wire.Reply {
	return wire.Reply{Query: query, Sealed: random(wire.ReplySize)}
}

func newFilter() []byte { return must(filter.Build([]filter.Tag{filter.Tag(random(16))}, 1000)) }

type member struct {
	key      ed25519.PrivateKey
	recovery wire.RecoverySecret
	wire.Identity
}

func newMember() member {
	m := member{key: ed25519.NewKeyFromSeed(random(32)), recovery: wire.RecoverySecret(random(16))}
	m.Identity = wire.Identity{Key: wire.PublicKey(m.key[32:]), Recovery: m.recovery.Commitment()}
	return m
}

func (m member) revocation() wire.Entry { return wire.RevokeOwn(m.Key, m.recovery) }

func (m member) record(net *netsetuptest.Network, number uint32, sequence uint64, filter []byte) wire.Entry {
	epoch, token := net.Epochs.Number(number), net.Token(number, wire.ForRecord)
	record := wire.Record{
		Owner: m.Identity, Sequence: sequence,
		Publication: wire.Publication{Filter: wire.Sum(filter), FilterSize: uint32(len(filter)), Documents: 100},
	}
	return epoch.Stamp(token, wire.KindRecord, wire.Encode(record.Sign(m.key, epoch, token.Key())))
}

func (r *rig) publish(want wire.Code, m member, sequence uint64, filter []byte) wire.Entry {
	r.t.Helper()
	entry := m.record(r.net, r.epoch(), sequence, filter)
	r.post(want, entry, filter...)
	return entry
}

func (r *rig) holds(filter []byte) bool {
	return bytes.Equal(ask[[][]byte](r, wire.RouteFilters, []wire.Hash{wire.Sum(filter)})[0], filter)
}

func (r *rig) search() wire.Hash {
	entry := r.entry(wire.KindQuery, newQuery())
	r.post(accepted, entry)
	return entry.ID()
}

func (r *rig) repliesTo(query wire.Hash, from uint32) wire.ReplyPage {
	r.t.Helper()
	return ask[wire.ReplyPage](r, wire.RouteReplies, wire.RepliesRequest{Query: query, From: from})
}
