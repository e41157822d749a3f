package board

import (
	"cmp"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/schedule"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Every reader fetches every filter, so what one member publishes is rationed. Each pseudonym's first
// small filter in a window comes at once, and all others share a budget. Both the budget and the
// order follow from the chain, the filters that have arrived and dice: never from a search.
const (
	// A window's budget is BaseBudget bytes, and BudgetPerPseudonym for each that has a collection.
	BaseBudget         = 32_000_000
	BudgetPerPseudonym = 32_000
	// mostPerPseudonym in a window lets an owner correct the largest publication at once.
	mostPerPseudonym = 2 * wire.MaxFilterSize
	// mostSuperseded bounds a pseudonym's filters that are fetched after it has replaced them.
	mostSuperseded = wire.MaxFilterSize
	// Standing stops counting after this many windows.
	fullStanding = 28
)

// spending is what arrived filters have cost.
type spending struct {
	Window wire.Time
	Budget int64
	// Welcome is given once, for what was published before joining: a small filter's worth for each pseudonym.
	Welcome int64
}

const filterSpending table.One[spending] = "filter-spending"

// account sums one pseudonym's collections.
type account struct {
	listedAt wire.Time
	// published is the bytes of them all. The other two count those that have arrived.
	published, inWindow, superseded int64
	rank                            float64
}

// wanted is a missing filter and, once it is chosen, its cost.
type wanted struct {
	collection
	key             []byte
	owner           *account
	budget, welcome int64
}

// ration is the state of the filters at one reading.
type ration struct {
	spent          spending
	now, joinedAt  wire.Time
	window         wire.Span
	pseudonyms     int64
	missing        []wanted
	noLongerWanted [][]byte
}

// readRation goes by the chain's time, so that the budget's return does not show the laptop's clock.
func readRation(tx table.Tx, window wire.Span) *ration {
	state := chain.Get(tx)
	r := &ration{spent: filterSpending.Get(tx), now: state.Cursor.Time, joinedAt: state.JoinedAt, window: window}
	if current := r.now.Floor(window); current > r.spent.Window {
		r.spent = spending{Window: current, Welcome: r.spent.Welcome}
	}
	missing := map[string]bool{}
	for _, key := range missingFilters.Keys(tx, nil) {
		missing[string(key)] = true
	}
	accounts := map[wire.Nym]*account{}
	collections.Each(tx, nil, func(key []byte, row collection) {
		owner := accounts[wire.Nym(key)]
		if owner == nil {
			owner = &account{listedAt: row.ListedAt}
			accounts[wire.Nym(key)] = owner
		}
		owner.published += row.size()
		if missing[string(key)] {
			r.missing = append(r.missing, wanted{collection: row, key: key, owner: owner})
		} else {
			owner.count(row.size(), row.ArrivedIn == r.spent.Window, row.Late)
		}
		delete(missing, string(key))
	})
	r.pseudonyms = int64(len(accounts))
	for key := range missing {
		r.noLongerWanted = append(r.noLongerWanted, []byte(key))
	}
	r.missing = slices.DeleteFunc(r.missing, func(filter wanted) bool {
		givenUp := filter.superseded() && (filter.Until <= r.now || filter.tooLate())
		if givenUp {
			r.noLongerWanted = append(r.noLongerWanted, filter.key)
		}
		return givenUp
	})
	return r
}

func (a *account) count(size int64, inWindow, late bool) {
	if inWindow {
		a.inWindow += size
	}
	if late {
		a.superseded += size
	}
}

func (w wanted) tooLate() bool { return w.superseded() && w.owner.superseded+w.size() > mostSuperseded }

// price says what a filter would cost on top of spent, and whether there is room for it.
func (r *ration) price(filter wanted, spent spending) (wanted, bool) {
	size := filter.size()
	switch {
	case filter.tooLate() || filter.owner.inWindow+size > mostPerPseudonym:
		return filter, false
	case size <= wire.SmallFilterSize && filter.owner.inWindow == 0:
		return filter, true
	case filter.WantedAt < r.joinedAt:
		filter.welcome = min(size, max(r.pseudonyms*wire.SmallFilterSize-spent.Welcome, 0))
	}
	filter.budget = size - filter.welcome
	return filter, spent.Budget+filter.budget <= BaseBudget+r.pseudonyms*BudgetPerPseudonym
}

// hasWork reports whether some filter can be fetched, or forgotten.
func (r *ration) hasWork() bool {
	return len(r.noLongerWanted) > 0 || slices.ContainsFunc(r.missing, func(filter wanted) bool {
		_, affordable := r.price(filter, r.spent)
		return affordable
	})
}

func (r *ration) forget(tx table.Tx) {
	for _, key := range r.noLongerWanted {
		missingFilters.Delete(tx, key)
		collections.Delete(tx, key)
	}
}

// order puts first the pseudonyms that have published least for the time that they have been listed.
// Each one's current filter leads, then its oldest, which a search made before an absence needs.
func (r *ration) order(dice schedule.Dice) {
	for _, filter := range r.missing {
		standing := min(max(wire.Span(r.now-filter.owner.listedAt), 0)/r.window, fullStanding)
		filter.owner.rank = float64(filter.owner.published) / float64(1+standing) * (1 + dice.Float64()/4)
	}
	slices.SortStableFunc(r.missing, func(a, b wanted) int {
		return cmp.Or(cmp.Compare(a.owner.rank, b.owner.rank), cmp.Compare(a.Until, b.Until))
	})
}

func (r *ration) shuffle(dice schedule.Dice) {
	dice.Shuffle(len(r.missing), func(a, b int) { r.missing[a], r.missing[b] = r.missing[b], r.missing[a] })
}

// page chooses what to ask for next.
func (r *ration) page() (chosen []wanted) {
	spent, size := r.spent, int64(0)
	for _, filter := range r.missing {
		if size >= wire.PageTarget || len(chosen) == wire.MaxFiltersPerFetch {
			break
		}
		priced, affordable := r.price(filter, spent)
		if !affordable {
			continue
		}
		spent.add(priced)
		filter.owner.count(filter.size(), true, filter.superseded())
		size += filter.size()
		chosen = append(chosen, priced)
	}
	return chosen
}

func (s *spending) add(filter wanted) {
	s.Budget += filter.budget
	s.Welcome += filter.welcome
}

// settle charges only for what arrived, so neither a poor link nor the hub can use up the budget.
func (r *ration) settle(tx table.Tx, arrived []wanted) {
	for _, filter := range arrived {
		r.spent.add(filter)
		missingFilters.Delete(tx, filter.key)
		row, known := collections.Get(tx, filter.key)
		if known {
			row.ArrivedIn, row.Late = r.spent.Window, filter.superseded()
			collections.Put(tx, filter.key, row)
		}
	}
	filterSpending.Set(tx, r.spent)
}
