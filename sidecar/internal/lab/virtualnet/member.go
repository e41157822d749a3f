package virtualnet

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/filtercache"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Member is one journalist and her laptop.
type Member struct {
	*journalist.Journalist
	Name string
	// Config is used again at each Restart, and may be changed before one.
	Config journalist.Config
	// Asleep stops her jobs. Skew is her clock's error.
	Asleep bool
	Skew   time.Duration

	world   *World
	due     time.Time
	planned bool
}

// Start opens a journalist's laptop. prepare, if given, runs first.
func (w *World) Start(name string, prepare func(*Member)) (*Member, error) {
	member := &Member{Name: name, world: w}
	streams := map[string]schedule.Dice{}
	member.Config = journalist.Config{
		Store: table.NewMemory(), Filters: &filtercache.Memory{}, Transport: transport{member},
		Now: func() time.Time { return w.now.Add(member.Skew) },
		// A stream for each job, so that one job's draws never shift another's.
		Dice: func(job string) schedule.Dice {
			if streams[job].Rand == nil {
				streams[job] = schedule.Dice{Rand: rand.New(rand.NewChaCha8(wire.Sum(fmt.Append(nil, w.seed, "/", name, "/", job))))}
			}
			return streams[job]
		},
	}
	if prepare != nil {
		prepare(member)
	}
	if err := member.Restart(); err != nil {
		return nil, err
	}
	w.Members = append(w.Members, member)
	return member, nil
}

// Add starts a journalist, invites her and has her paste the invitations.
func (w *World) Add(name string, prepare func(*Member)) (*Member, error) {
	member, err := w.Start(name, prepare)
	if err != nil {
		return nil, err
	}
	var codes []string
	for _, issuer := range w.Issuers {
		invitation, err := issuer.Invite(w.ctx, name, Week)
		if err != nil {
			return nil, err
		}
		codes = append(codes, invitation.String())
	}
	return member, member.Join(strings.Join(codes, "\n"))
}

// Restart forgets all that is not in her store, as a crash does.
func (m *Member) Restart() error {
	opened, err := journalist.Open(m.world.ctx, m.Config)
	if err == nil {
		m.Journalist = opened
	}
	return err
}

func (m *Member) plan() {
	m.due, m.planned = m.Jobs().Next()
	m.due, m.planned = m.due.Add(-m.Skew), m.planned && !m.Asleep
}

// Settled reports whether every waking member is visible and holds every other's current filter.
func (w *World) Settled() bool {
	current := map[string]wire.Hash{}
	for _, member := range w.Members {
		status, statusErr := member.Status()
		own, ownErr := member.Publication()
		if member.Asleep {
			continue
		}
		if statusErr != nil || ownErr != nil || !own.Live || status.Sync.CollectionsHeld < status.Sync.CollectionsTotal {
			return false
		}
		current[status.Membership.Nym] = own.Filter
	}
	for _, member := range w.Members {
		known := 1
		for _, other := range member.Members() {
			if current[other.Nym] == other.Filter && other.RevokedBecause == "" {
				known++
			}
		}
		if !member.Asleep && known < len(current) {
			return false
		}
	}
	return true
}
