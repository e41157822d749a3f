//go:build postgres

package hub

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/netsetup/netsetuptest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/server"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/sqlstore/sqlstoretest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

const (
	patience = time.Minute
	// stepRounds of writes are acknowledged between one mishap and the next.
	stepRounds = 40
	maxRounds  = 5000
)

func run(t *testing.T, program string, arguments ...string) string {
	command, complaints := exec.Command(program, arguments...), new(bytes.Buffer)
	command.Stderr = complaints
	output, err := command.Output()
	require.NoError(t, err, complaints)
	return strings.TrimSpace(string(output))
}

// ownPostgres starts a server that the test may crash.
func ownPostgres(t *testing.T) (location *url.URL, control func(action string) string) {
	dir := must(os.MkdirTemp("", "postgres")) // its user could not enter t.TempDir
	t.Cleanup(func() { os.RemoveAll(dir) })
	control = func(action string) string { return run(t, "../../../../test/postgres/server", action, dir) }
	location = must(url.Parse(control("create")))
	t.Cleanup(func() { control("crash") })
	return location, control
}

type process struct {
	*exec.Cmd
	Listen, Ops string
	log         chan string // all of it, once the process has ended
}

func startHub(t *testing.T, program, dir string, store url.URL) *process {
	password, _ := store.User.Password()
	store.User = url.User(store.User.Username())
	p := &process{log: make(chan string, 1)}
	p.Cmd = exec.Command(program, "hub", "serve", "--dir", dir, "--database", store.String(), "--listen", "127.0.0.1:0", "--ops-listen", "127.0.0.1:0")
	p.Env = append(os.Environ(), server.PasswordVariable+"="+password)
	lines := bufio.NewReader(must(p.StderrPipe()))
	require.NoError(t, p.Start())
	t.Cleanup(func() { _, _ = p.Process.Kill(), p.Wait() })
	for p.Listen == "" {
		line, _ := lines.ReadBytes('\n')
		require.NoError(t, json.Unmarshal(line, p), "%s", line)
	}
	go func() {
		rest, _ := io.ReadAll(lines)
		p.log <- string(rest)
	}()
	return p
}

// cluster is members who go on writing and reading through whichever hub answers.
type cluster struct {
	loopback
	t    *testing.T
	net  *netsetuptest.Network
	hubs [2]atomic.Pointer[process]

	started, rounds, retries atomic.Int64
	mu                       sync.Mutex
	queries                  [][]byte
	mailboxes                []wire.Slot
	replies                  [][]byte
}

// insist repeats a request, on each hub in turn, until it is answered or refused for good.
func (c *cluster) insist(hub int, route string, value any) (body []byte, err error) {
	for end := time.Now().Add(patience); time.Now().Before(end); hub++ {
		body, err = c.post(c.hubs[hub%2].Load().Listen, route, value)
		if code := wire.CodeOf(err); err == nil || (code != "" && code != wire.CodeInternal && code != wire.CodeBusy) {
			break
		}
		c.retries.Add(1)
		time.Sleep(20 * time.Millisecond)
	}
	return body, err
}

func (c *cluster) write(hub int, entry wire.Entry) error {
	_, err := c.insist(hub, wire.RouteEntries, wire.Post{Entry: entry})
	return err
}

// round spends one token on two searches at once, one at each hub, then writes a mailbox and a reply.
func (c *cluster) round(hub int, answered wire.Hash) {
	token := c.net.Token(1, wire.ForSearch)
	var rivals [2]wire.Entry
	var outcomes [2]error
	var racing sync.WaitGroup
	for i := range rivals {
		rivals[i] = c.net.Epochs[0].Stamp(token, wire.KindQuery, wire.Encode(newQuery()))
		racing.Go(func() { outcomes[i] = c.write(i, rivals[i]) })
	}
	racing.Wait()
	winner := 0
	if outcomes[0] != nil {
		winner = 1
	}
	assert.NoError(c.t, outcomes[winner])
	assert.Equal(c.t, wire.CodeSpent, wire.CodeOf(outcomes[1-winner]), "a token was spent twice")
	id, slot, reply := rivals[winner].ID(), newSlot(), newReply(answered)
	assert.NoError(c.t, c.write(hub, c.net.Entry(1, wire.KindMailbox, wire.Encode(slot))))
	assert.NoError(c.t, c.write(hub+1, c.net.Entry(1, wire.KindReplies, wire.Encode([]wire.Reply{reply}))))
	c.mu.Lock()
	defer c.mu.Unlock()
	c.queries, c.mailboxes, c.replies = append(c.queries, id[:]), append(c.mailboxes, slot), append(c.replies, reply.Sealed)
	c.rounds.Add(1)
}

// follow reads new blocks as a sidecar does, never going back, until done says so.
func (c *cluster) follow(chain []wire.Block, done func(wire.Header) bool) []wire.Block {
	for hub, end := 0, time.Now().Add(patience); len(chain) == 0 || !done(last(chain).Header); hub++ {
		require.True(c.t, time.Now().Before(end) && !c.t.Failed(), "the cluster makes no progress")
		var request wire.BlocksRequest
		if len(chain) > 0 {
			request.After, request.Hash = last(chain).Header.Number, last(chain).Header.Hash()
		}
		chain = append(chain, must(wire.Decode[wire.Page](must(c.insist(hub, wire.RouteBlocks, request)))).Blocks...)
		time.Sleep(10 * time.Millisecond)
	}
	return chain
}

func TestTwoHubsSurviveAKillAndADatabaseCrash(t *testing.T) {
	dir := t.TempDir()
	program := filepath.Join(dir, "datashare-network")
	run(t, "go", "build", "-o", program, "../../../cmd/datashare-network")
	store, postgres := ownPostgres(t)
	net := testNetwork(t, wire.Pairwise, func(spec *netsetup.Spec) {
		spec.Start, spec.Params.Period, spec.Params.Window = time.Now(), 100, 2000
	})
	require.NoError(t, net.Save(filepath.Join(dir, "network")))
	c := &cluster{t: t, net: net, loopback: newLoopback(t, net.Access(1))}
	start := func(i int) {
		c.hubs[i].Store(startHub(t, program, filepath.Join(dir, "network", netsetup.HubFolder), *store))
	}
	start(0)
	start(1)
	first := net.Entry(1, wire.KindQuery, wire.Encode(newQuery()))
	answered := first.ID()
	require.NoError(t, c.write(0, first))
	c.queries = [][]byte{answered[:]}

	var stop atomic.Bool
	var writers sync.WaitGroup
	halt := func() { stop.Store(true); writers.Wait() }
	defer halt()
	for i := range 8 {
		writers.Go(func() {
			for !stop.Load() && c.started.Add(1) <= maxRounds {
				c.round(i, answered)
			}
		})
	}
	var chain []wire.Block
	for _, mishap := range []func(){
		func() {},
		func() { require.NoError(t, c.hubs[0].Load().Process.Kill()) },
		func() { start(0) },
		func() { postgres("crash"); postgres("start") },
	} {
		mishap()
		goal := c.rounds.Load() + stepRounds
		chain = c.follow(chain, func(wire.Header) bool { return c.rounds.Load() >= goal })
	}
	halt()
	ended := wire.TimeOf(time.Now())
	chain = c.follow(chain, func(h wire.Header) bool { return h.Time > ended })
	t.Logf("%d rounds, %d retries, %d blocks", c.rounds.Load(), c.retries.Load(), len(chain))
	require.Positive(t, c.retries.Load())
	c.checkNothingIsLost(chain, answered)
	c.checkShutdown(store)
}

func (c *cluster) checkNothingIsLost(chain []wire.Block, answered wire.Hash) {
	requireChain(c.t, chain)
	require.ElementsMatch(c.t, c.queries, idsOn(chain...))
	var notices []byte
	for _, block := range chain {
		notices = append(notices, block.Notices...)
	}
	require.Len(c.t, notices, len(c.mailboxes)*wire.NoticeSize)
	for i, slot := range c.mailboxes {
		require.True(c.t, bytes.Contains(notices, slot.Address[:wire.NoticeSize]))
		require.Equal(c.t, wire.Encode(slot.Sealed), must(c.insist(i, wire.RouteMailbox, slot.Address)))
	}
	var replies [][]byte
	for len(replies) < len(c.replies) {
		page := must(wire.Decode[wire.ReplyPage](must(c.insist(0, wire.RouteReplies, wire.RepliesRequest{Query: answered, From: uint32(len(replies))}))))
		require.Equal(c.t, []int{len(replies), len(c.replies)}, []int{int(page.First), int(page.Total)})
		replies = append(replies, page.Sealed...)
	}
	require.ElementsMatch(c.t, c.replies, replies)
}

func (c *cluster) checkShutdown(store *url.URL) {
	password, _ := store.User.Password()
	for i := range c.hubs {
		hub := c.hubs[i].Load()
		require.Eventually(c.t, func() bool {
			response, err := c.client.Get("http://" + hub.Ops + "/readyz")
			return err == nil && response.Body.Close() == nil && response.StatusCode == http.StatusOK
		}, patience, 10*time.Millisecond)
		c.client.CloseIdleConnections()
		require.NoError(c.t, hub.Process.Signal(syscall.SIGTERM))
		log := <-hub.log
		require.NoError(c.t, hub.Wait())
		require.Contains(c.t, log, "Stopped.")
		require.NotContains(c.t, log, password)
		require.NotContains(c.t, log, strings.TrimPrefix(c.access, "Bearer "))
	}
}

func TestADumpRestores(t *testing.T) {
	r := newRig(t, sqlstoretest.Postgres(t), testNetwork(t, wire.Pairwise))
	slot, dump := newSlot(), filepath.Join(t.TempDir(), "hub.dump")
	r.post(accepted, r.entry(wire.KindMailbox, slot))
	before := r.sealNext(0)
	require.ErrorContains(t, r.Backup(t.Context(), dump), "pg_dump")
	run(t, "pg_dump", "--format=custom", "--file", dump, r.location)
	r.location = sqlstoretest.Postgres(t)
	run(t, "pg_restore", "--dbname", r.location, dump)

	r = r.another()
	require.Equal(t, slot.Sealed, ask[[]byte](r, wire.RouteMailbox, slot.Address))
	require.True(t, r.sealNext(epochLength).Header.Follows(before.Header))
	require.Zero(t, r.count("mailboxes"))
}

func TestALongReaderDelaysOnlyTheDroppingOfPartitions(t *testing.T) {
	r := newRig(t, sqlstoretest.Postgres(t), testNetwork(t, wire.Pairwise))
	r.post(accepted, r.entry(wire.KindMailbox, newSlot()))
	require.NoError(t, r.view(t.Context(), func(s *session) {
		s.exec("LOCK mailboxes, replies IN ACCESS SHARE MODE") // as pg_dump does
		r.elapsed.Add(int64(retention + window))
		r.post(accepted, r.entry(wire.KindMailbox, newSlot()))
		require.ErrorContains(t, r.Tick(t.Context()), "lock timeout")
		require.Len(t, r.chain()[0].Notices, 2*wire.NoticeSize)
	}))
	r.after(0)
	require.Equal(t, 1, r.count("mailboxes"))
}

func TestDroppingPartitionsWaitsForAVacuum(t *testing.T) {
	r := newRig(t, sqlstoretest.Postgres(t), testNetwork(t, wire.Pairwise))
	r.post(accepted, r.entry(wire.KindMailbox, newSlot()))
	ticked := make(chan error, 1)
	require.NoError(t, r.view(t.Context(), func(s *session) {
		s.exec(fmt.Sprintf("LOCK mailboxes_%d IN SHARE UPDATE EXCLUSIVE MODE", lifetimes{r.params(r.now()), r.now()}.mail()))
		r.elapsed.Add(int64(retention + window))
		go func() { ticked <- r.Tick(t.Context()) }()
		time.Sleep(time.Second)
		r.post(accepted, r.entry(wire.KindMailbox, newSlot()))
	}))
	require.NoError(t, <-ticked)
	require.Equal(t, 1, r.count("mailboxes"))
}
