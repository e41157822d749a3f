//go:build faults

// Package faults runs the real hub, issuer and journalists on a virtual clock, under accidents and
// against parties that misbehave. All names and messages in it are fictional.
//
// FAULTS_SEEDS (such as 7 or 1-1000), FAULTS_MEMBERS and FAULTS_DAYS size the whole-network test.
package faults

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"os"
	"runtime"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"
	"testing"
	"testing/cryptotest"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/operator/issuer"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

type size struct{ members, days int }

func setting(t *testing.T, name string, otherwise int) (first, last int) {
	text := cmp.Or(os.Getenv(name), strconv.Itoa(otherwise))
	from, to, _ := strings.Cut(text, "-")
	first, firstErr := strconv.Atoi(from)
	last, lastErr := strconv.Atoi(cmp.Or(to, from))
	if firstErr != nil || lastErr != nil || first < 1 || last < first {
		t.Fatalf("%s is %q. Give a positive number, or a range such as 1-20.", name, text)
	}
	return first, last
}

func TestWholeNetwork(t *testing.T) {
	first, last := setting(t, "FAULTS_SEEDS", 1)
	members, _ := setting(t, "FAULTS_MEMBERS", 20)
	days, _ := setting(t, "FAULTS_DAYS", 90)
	if members < 4 || days < 30 {
		t.Fatal("FAULTS_MEMBERS must be 4 or more, and FAULTS_DAYS 30 or more.")
	}
	for seed := first; seed <= last; seed++ {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { weather(t, uint64(seed), size{members, days}) })
	}
}

func TestASeedReplaysEveryByte(t *testing.T) {
	var digests []string
	for _, seed := range []uint64{4, 4, 5} {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) { digests = append(digests, weather(t, seed, size{4, 30})) })
	}
	require.Len(t, digests, 3)
	require.Equal(t, digests[0], digests[1])
	require.NotEqual(t, digests[0], digests[2])
}

// stormConfig keeps the real windows, retention and epochs. The rates are the slowest that still
// carry conversations, and they keep a PIR store small enough to be sent whole.
func stormConfig(seed uint64, scale size) virtualnet.Config {
	config := Config(Modes[seed%3])
	params := &config.Spec.Params
	config.Seed, config.Spec.Epochs = seed, scale.days/30+5
	params.Period, params.ReplyGap, params.SlotGap = wire.SpanOf(6*time.Hour), wire.SpanOf(8*time.Hour), wire.SpanOf(virtualnet.Day)
	params.Quotas = wire.Counts{wire.ForSearch: 3, wire.ForRecord: 12}
	if params.Delivery == wire.Pairwise {
		params.SlotGap *= 2
	}
	if seed%8 == 3 {
		params.Quotas[wire.ForTraffic] = 70
	}
	return config
}

// storm is one run: the network, what has been done to it, and what must therefore hold.
type storm struct {
	Net
	size
	dice   *rand.Rand
	params wire.Params
	people []*person
	log    wireLog
	talks  []*dialogue
	// publications holds every list of documents ever published, by its filter.
	publications map[wire.Hash][][]string
	// agenda holds what is to happen later, by step.
	agenda map[int][]func()
	step   int
	// loss is the share of requests, and of answers, that are lost.
	loss        float64
	hubDown     []time.Time
	hubRestores []time.Time
	happened    map[string]int
}

type person struct {
	*laptop
	nym string
	memory
	// down lists the steps that she spent asleep or with a full disk.
	down []time.Time
	// upsets lists when she published, was restored or revoked: each may cost replies under way.
	upsets   []time.Time
	restores int
	revoked  bool
}

// memory is what the test knows of a vault's contents. It is backed up and restored with the vault.
type memory struct {
	searches []*asking
	written  []string
}

const (
	stepLength  = 6 * time.Hour
	stepsPerDay = 4
	// calmDays of each run are without faults. It lasts longer if something is still under way.
	calmDays = 10
)

// weather plays one seed, and returns a digest of every byte that was exchanged.
func weather(t *testing.T, seed uint64, scale size) string {
	// On one processor, work that is spread over cores draws its randomness in one order.
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	defer debug.SetGCPercent(debug.SetGCPercent(400))
	cryptotest.SetGlobalRandom(t, seed)
	t.Cleanup(func() {
		if t.Failed() {
			t.Logf("Replay with:\nFAULTS_SEEDS=%d FAULTS_MEMBERS=%d FAULTS_DAYS=%d go test -tags faults -run TestWholeNetwork ./sidecar/internal/lab/faults",
				seed, scale.members, scale.days)
		}
	})
	defer func() {
		if cause := recover(); cause != nil {
			t.Fatalf("%v\n%s", cause, debug.Stack())
		}
	}()
	config := stormConfig(seed, scale)
	s := &storm{
		Net: New(t, config), size: scale, dice: rand.New(rand.NewPCG(seed, 0)), params: config.Spec.Params, loss: 0.04,
		log: newWireLog(), publications: map[wire.Hash][][]string{}, agenda: map[int][]func(){}, happened: map[string]int{},
	}
	s.Intercept = s.carry
	for i := range scale.members {
		s.people = append(s.people, &person{laptop: addLaptop(s.Net, fmt.Sprint("member-", i))})
	}
	stormSteps := (scale.days - calmDays) * stepsPerDay
	s.planDisasters(stormSteps)
	for s.step < stormSteps {
		for _, p := range s.people {
			s.trouble(p)
			s.work(p)
		}
		s.advance()
	}
	s.calm()
	digest := fmt.Sprintf("%x", s.log.digest.Sum(nil)[:8])
	t.Logf("%s, %d days, digest %s, %v", s.params.Delivery, s.step/stepsPerDay, digest, s.happened)
	return digest
}

func (s *storm) fail(format string, arguments ...any) {
	s.T.Helper()
	s.T.Fatalf("day %.2f: %s", s.Now().Sub(virtualnet.Genesis).Hours()/24, fmt.Sprintf(format, arguments...))
}

// every is true about once in that many days.
func (s *storm) every(days float64) bool { return s.dice.Float64()*days*stepsPerDay < 1 }

func (s *storm) later(steps int, event func()) {
	s.agenda[s.step+steps] = append(s.agenda[s.step+steps], event)
}

func (s *storm) advance() {
	for _, event := range s.agenda[s.step] {
		event()
	}
	delete(s.agenda, s.step)
	for _, p := range s.people {
		if p.nym == "" {
			p.nym = Nym(p.Member)
		}
		if p.Asleep || p.full {
			p.down = append(p.down, s.Now())
		}
	}
	if s.HubDown {
		s.hubDown = append(s.hubDown, s.Now())
	}
	for end := s.Now().Add(stepLength); !survives(s.T, func() { s.Pass(end.Sub(s.Now())) }); {
		s.happened["crash"]++
	}
	if s.step++; s.step%(2*stepsPerDay) == 0 {
		s.check()
	}
}

// inspect looks at a laptop without being the cause of a crash.
func inspect(p *person, look func()) {
	fuse, full := p.fuse, p.full
	p.fuse, p.full = 0, false
	look()
	p.fuse, p.full = fuse, full
}

func (s *storm) check() {
	s.checkTalks()
	issued := Must(s.Issuers[0].Members(s.T.Context()))
	for _, p := range s.people {
		s.checkSearches(p)
		s.checkTokens(p, issued[slices.IndexFunc(issued, func(m issuer.Member) bool { return m.Name == p.Name })].Issued)
		s.checkStore(p)
		inspect(p, func() { s.heedNotices(p) })
	}
}

// heedNotices allows no false alarm, and follows the advice of the true ones.
func (s *storm) heedNotices(p *person) {
	for _, problem := range Must(p.Status()).Problems {
		switch code := problem.Code; code {
		case notice.HubInconsistent, notice.HistoryChanged:
			if len(s.hubRestores) == 0 {
				s.fail("%s is told %s of an honest hub", p.Name, code)
			}
		case notice.ManifestConflict, notice.IssuerMisbehaving:
			s.fail("%s is told %s in an honest network", p.Name, code)
		case notice.RecordOvertaken:
			if p.restores == 0 {
				s.fail("%s is told %s of a vault that was never restored", p.Name, code)
			}
			Check(s.T, errors.Join(p.Dismiss(code), p.SetSettings(settings.Settings{DailyCap: settings.DefaultDailyCap})))
			p.upsets = append(p.upsets, s.Now())
		case notice.NoRecordTokens, notice.NoTrafficTokens:
			Check(s.T, errors.Join(s.Issuers[0].GrantAll(s.T.Context(), p.Name, s.Epochs.At(wire.TimeOf(s.Now())).Epoch, s.params.Quotas), p.Refresh()))
			p.upsets = append(p.upsets, s.Now())
			s.happened["grant"]++
		}
	}
}

// await lets steps pass until nothing is outstanding.
func (s *storm) await(days int, outstanding func() string) {
	for end := s.step + days*stepsPerDay; outstanding() != ""; s.advance() {
		if s.step >= end {
			s.fail("after %d days without faults, %s", days, outstanding())
		}
	}
}

// calm ends the faults. Everything must then come right without help, but for following advice.
func (s *storm) calm() {
	s.loss = 0
	for _, step := range slices.Sorted(maps.Keys(s.agenda)) {
		for _, ending := range s.agenda[step] {
			ending()
		}
	}
	clear(s.agenda)
	for _, p := range s.people {
		p.Asleep, p.full, p.fuse = false, false, 0
	}
	for range 3 * stepsPerDay {
		s.advance()
	}
	s.await(20, s.unsettledRoster)
	s.freshSearch()
	s.await(90, s.checkTalks)
	for s.step < s.days*stepsPerDay {
		s.advance()
	}
	s.check()
}

func (s *storm) unsettledRoster() string {
	for _, p := range s.people {
		if Must(p.Settings()).Paused {
			return p.Name + " is paused"
		}
		known := p.Members()
		for _, other := range s.people {
			at := slices.IndexFunc(known, func(m journalist.Member) bool { return m.Nym == other.nym })
			if other != p && (at < 0 || (known[at].RevokedBecause != "") != other.revoked || (!other.revoked && known[at].Filter != Must(other.Publication()).Filter)) {
				return fmt.Sprintf("%s lacks the current record of %s (revoked: %t)", p.Name, other.Name, other.revoked)
			}
		}
	}
	return ""
}
