//go:build faults

package faults

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet"
	. "github.com/datashare-network/datashare-network/sidecar/internal/lab/virtualnet/virtualtest"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

var cast = []string{"Quillon Marsh", "Ida Verne", "Tarn Holdings", "Osric Vale", "Mirela Quast", "Port Ansel"}

// asking is one search.
type asking struct {
	id    string
	query wire.Hash
	names []string
	done  bool
}

func (s *storm) someNames(most int) (chosen []string) {
	for _, i := range s.dice.Perm(len(cast))[:1+s.dice.IntN(most)] {
		chosen = append(chosen, cast[i])
	}
	return chosen
}

// publish shares new documents or, one time in four after the first, withdraws.
func (s *storm) publish(p *person) {
	var documents [][]string
	if len(p.upsets) == 0 || s.dice.IntN(4) > 0 {
		for range 1 + s.dice.IntN(5) {
			documents = append(documents, s.someNames(4))
		}
	}
	before := Must(p.Publication()).Filter
	confirmed := s.attempt(p, func() error { return p.Publish(s.T.Context(), Documents(documents...), nil, nil) }, "no_record_tokens", "not_joined")
	if after := Must(p.Publication()).Filter; after != before {
		s.publications[after], p.upsets = documents, append(p.upsets, s.Now())
		s.happened[[]string{"withdrawal", "publication"}[min(len(documents), 1)]]++
	} else if confirmed {
		s.fail("%s's publication was confirmed and not kept", p.Name)
	}
}

func (s *storm) ask(p *person) {
	wanted := s.someNames(3)
	before := len(Must(p.Searches()))
	confirmed := s.attempt(p, func() error {
		_, err := p.Search(slices.Collect(slices.Chunk(wanted, 1)))
		return err
	}, "no_searches_left", "not_joined")
	if after := Must(p.Searches()); len(after) > before {
		p.searches = append(p.searches, &asking{id: after[0].ID, query: queryOf(p.Member, after[0].ID), names: wanted})
		s.happened["search"]++
	} else if confirmed {
		s.fail("%s's search was confirmed and not kept", p.Name)
	}
}

// intersect is what a search must find: the documents with every name, then those with each.
func intersect(documents [][]string, wanted []string) []int {
	counts := make([]int, 1+len(wanted))
	for _, document := range documents {
		all := 1
		for i, name := range wanted {
			if slices.Contains(document, name) {
				counts[1+i]++
			} else {
				all = 0
			}
		}
		counts[0] += all
	}
	return counts
}

// shown gives each answer that a search has, those that hold nothing included.
func (s *storm) shown(p *person, a *asking) map[*person][]int {
	found, answers := Must(p.GetSearch(a.id)), map[*person][]int{}
	listed, members := slices.Concat(found.Matches, found.Partial), p.Members()
	for _, owner := range s.people {
		nym, _ := wire.ParseNym(owner.nym)
		revoked := slices.ContainsFunc(members, func(m journalist.Member) bool { return m.Nym == owner.nym && m.RevokedBecause != "" })
		if at := slices.IndexFunc(listed, func(r querier.Result) bool { return r.Nym == owner.nym }); at >= 0 {
			answers[owner] = append([]int{listed[at].Documents}, listed[at].PerName...)
		} else if !revoked && peek[*struct{}](p, "result", append(searchKey(a.id), nym[:]...)) != nil {
			answers[owner] = intersect(nil, a.names)
		}
	}
	if found.State == "failed" || (found.State == "open" && len(answers) != found.Answered) {
		s.fail("%s's search is %s, and counts %d answers of %d", p.Name, found.State, found.Answered, len(answers))
	}
	return answers
}

const searchSpan = 12 * virtualnet.Day

// undisturbed is true if a member had every chance to play her part in a search.
func (s *storm) undisturbed(p *person, posted time.Time) bool {
	end, span := posted.Add(searchSpan), searchSpan+4*virtualnet.Day
	return !p.revoked && count(p.upsets, end, span)+count(s.hubRestores, end, span) == 0 &&
		count(p.down, end, span)+count(s.hubDown, end, span) <= 2*stepsPerDay
}

func (s *storm) checkSearches(p *person) {
	for _, a := range p.searches {
		if a.done {
			continue
		}
		answers, posted := s.shown(p, a), s.log.posted[a.query]
		for owner, got := range answers {
			right := func(from answer) bool { return slices.Equal(got, intersect(s.publications[from.filter], a.names)) }
			if owner == p || !slices.ContainsFunc(s.log.answers[a.query][owner], right) {
				s.fail("%s is shown %v for %s, which is not the intersection with a publication that answered", p.Name, got, owner.Name)
			}
		}
		if a.done = !posted.IsZero() && s.Now().Sub(posted) >= searchSpan; !a.done {
			continue
		}
		s.happened["answer"] += len(answers)
		for _, owner := range s.people {
			if owner != p && s.undisturbed(p, posted) && s.undisturbed(owner, posted) {
				if s.happened["answer that was owed"]++; answers[owner] == nil {
					s.fail("%s has no answer from %s to search %s", p.Name, owner.Name, a.id)
				}
			}
		}
	}
}

// freshSearch must be answered by everyone, from what she shares now.
func (s *storm) freshSearch() {
	candidates := slices.DeleteFunc(slices.Clone(s.people), func(p *person) bool { return p.revoked })
	p := candidates[slices.IndexFunc(candidates, func(p *person) bool { return p.restores == 0 })]
	s.await(10, func() string {
		if Must(p.Status()).Searches.Left > 0 {
			return ""
		}
		Check(s.T, errors.Join(s.Issuers[0].Grant(s.T.Context(), p.Name, s.Epochs.At(wire.TimeOf(s.Now())).Epoch, wire.ForSearch, 1), p.Refresh()))
		return p.Name + " has no searches"
	})
	a := &asking{id: s.Ask(p.Member, cast[:2]...), names: cast[:2]}
	a.query, p.searches = queryOf(p.Member, a.id), append(p.searches, a)
	s.await(30, func() string {
		answers := s.shown(p, a)
		for _, owner := range candidates {
			if want := intersect(s.publications[Must(owner.Publication()).Filter], a.names); owner != p && !slices.Equal(answers[owner], want) {
				return fmt.Sprintf("a fresh search by %s shows %v for %s, not %v", p.Name, answers[owner], owner.Name, want)
			}
		}
		return ""
	})
}
