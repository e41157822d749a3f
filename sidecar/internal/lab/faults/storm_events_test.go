//go:build faults

package faults

import (
	"errors"
	"slices"
	"time"

	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// planDisasters schedules what happens only a few times in a run, so that every run has it.
func (s *storm) planDisasters(steps int) {
	const joining = 6 * stepsPerDay
	sometime := func(event func()) { s.later(joining+s.dice.IntN(steps*3/4-joining), event) }
	sometime(func() {
		restore := backUpHub(s.Net)
		s.later(1+s.dice.IntN(4*stepsPerDay), func() {
			restore()
			s.hubRestores = append(s.hubRestores, s.Now())
			s.happened["hub restore"]++
		})
	})
	sometime(func() {
		s.HubDown = true
		s.later(1+s.dice.IntN(2*stepsPerDay), func() {
			s.HubDown = false
			Check(s.T, s.Hub.Tick(s.T.Context()))
		})
	})
	order := s.dice.Perm(len(s.people))
	sometime(func() { s.revoke(s.people[order[0]]) })
	for i := range 1 + len(s.people)/6 {
		sometime(func() { s.backUp(s.people[order[1+i]]) })
		sometime(func() { s.sleep(s.people[order[len(order)-1-i]], 8*stepsPerDay+s.dice.IntN(5*stepsPerDay)) })
	}
}

func (s *storm) sleep(p *person, steps int) {
	if !p.Asleep {
		p.Asleep = true
		s.later(steps, func() { p.Asleep = false })
		if steps > 7*stepsPerDay {
			s.happened["long sleep"]++
		}
	}
}

func (s *storm) revoke(p *person) {
	inspect(p, func() {
		// Others must have a pseudonym to revoke.
		if s.log.announced[p.Member] {
			Check(s.T, p.Revoke())
			p.revoked, p.upsets = true, append(p.upsets, s.Now())
			s.happened["revocation"]++
		}
	})
}

func (s *storm) backUp(p *person) {
	backup, known := p.rows.Clone(), memory{slices.Clone(p.searches), slices.Clone(p.written)}
	s.later(1+s.dice.IntN(12*stepsPerDay), func() {
		s.checkTalks()
		inspect(p, func() { Check(s.T, p.restore(backup)) })
		p.memory, p.restores, p.upsets = known, p.restores+1, append(p.upsets, s.Now())
		s.noteRestore(p)
		s.happened["vault restore"]++
	})
}

// trouble is the everyday accidents.
func (s *storm) trouble(p *person) {
	if s.every(8) {
		s.sleep(p, 1+s.dice.IntN(6))
	}
	if s.every(30) {
		p.Skew = time.Duration(s.dice.Int64N(int64(18*time.Hour))) - 9*time.Hour
		s.happened["clock change"]++
	}
	if !p.full && s.every(40) {
		p.full = true
		s.later(1+s.dice.IntN(6), func() { p.full = false })
		s.happened["full disk"]++
	}
	if p.fuse == 0 && (s.step == 0 || s.every(3)) {
		p.fuse, p.afterCommit = 1+s.dice.IntN(12), s.dice.IntN(2) == 0
	}
}

// work is what a journalist does of her own accord. A small network is busier, so that it tries everything too.
func (s *storm) work(p *person) {
	if p.Asleep || p.nym == "" {
		return
	}
	pace := float64(len(s.people))
	if !p.revoked && (len(p.upsets) == 0 || s.every(3*pace)) {
		s.publish(p)
	}
	if !p.revoked && s.every(2*pace) {
		s.ask(p)
	}
	if s.every(pace / 3) {
		s.startTalk(p)
	}
	for _, side := range s.sidesOf(p) {
		if s.every(12) {
			s.say(side)
		}
	}
}

// attempt does what a journalist asked, which may be refused, or cut short by a crash.
func (s *storm) attempt(p *person, action func() error, refusals ...wire.Code) (confirmed bool) {
	if s.dice.IntN(10) == 0 {
		p.fuse, p.afterCommit = 1, s.dice.IntN(2) == 0
	}
	var err error
	if !survives(s.T, func() { err = action() }) {
		s.happened["crash"]++
		return false
	}
	if err != nil && !errors.Is(err, errDiskFull) && !slices.Contains(refusals, wire.CodeOf(err)) {
		s.fail("%s: %v", p.Name, err)
	}
	return err == nil
}
