package querier

import (
	"cmp"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Limits of a list.
const (
	MaxListNames = 5000
	MaxListTitle = 200 // characters
)

// storedList is many names, each asked for by itself, packed into searches.
type storedList struct {
	Title     string
	Similar   bool
	CreatedAt wire.Time
	Searches  [][]byte
	// Places gives, for each search, its names' positions in the list as she gave it.
	Places [][]int
}

const (
	lists    table.Of[storedList] = "list"
	lastList table.One[uint64]    = "last-list"
)

func listID(key []byte) string { return searchID(key) }

var errNoSuchList = wire.Refuse(http.StatusNotFound, wire.CodeNotFound,
	"There is no such list. List your lists to see their ids.")

func findList(tx table.Tx, id string) ([]byte, storedList, error) {
	number, err := strconv.ParseUint(id, 10, 64)
	list, found := lists.Get(tx, table.Key(number))
	if err != nil || !found {
		return nil, list, errNoSuchList
	}
	return table.Key(number), list, nil
}

// ListPlan is what a list would cost, and what would be left out of it.
type ListPlan struct {
	Names      int      `json:"names"`
	Duplicates []string `json:"duplicates"`
	// Unusable names have no letter or digit, or are too long.
	Unusable []string `json:"unusable"`
	// RowLike names may hold a note or another name too.
	RowLike         []string `json:"rowLike"`
	ExactSearches   int      `json:"exactSearches"`
	SimilarSearches int      `json:"similarSearches"`
	Allowance
}

func badList(format string, arguments ...any) error {
	return wire.Refuse(http.StatusUnprocessableEntity, "bad_list", format, arguments...)
}

func sift(given []string) (kept []string, plan ListPlan, err error) {
	plan = ListPlan{Duplicates: []string{}, Unusable: []string{}, RowLike: []string{}}
	for _, name := range given {
		name = strings.TrimSpace(name)
		if search.Searchable(name) {
			kept = append(kept, name)
		} else if name != "" {
			plan.Unusable = append(plan.Unusable, name)
		}
	}
	kept, repeated := search.Distinct(kept)
	plan.Names, plan.Duplicates = len(kept), append(plan.Duplicates, repeated...)
	switch {
	case len(kept) == 0:
		return nil, plan, badList("The list has no name to search for. Check the file and its column.")
	case len(kept) > MaxListNames:
		return nil, plan, badList("The list has %d names, and the limit is %d. Split it.", len(kept), MaxListNames)
	}
	for _, name := range kept {
		if search.MayHoldMore(name) {
			plan.RowLike = append(plan.RowLike, name)
		}
	}
	return kept, plan, nil
}

// PlanList spends nothing.
func (q *Querier) PlanList(names []string) (ListPlan, error) {
	kept, plan, err := sift(names)
	if err != nil {
		return ListPlan{}, err
	}
	plan.ExactSearches, plan.SimilarSearches = len(search.Pack(kept, false)), len(search.Pack(kept, true))
	err = table.View(q.Store, func(tx table.Tx) { plan.Allowance = q.Allowance(tx) })
	return plan, err
}

// ListRequest makes a list.
type ListRequest struct {
	Names   []string `json:"names"`
	Title   string   `json:"title,omitempty"`
	Similar bool     `json:"similar,omitempty"`
	// Wait lets the searches that exceed her quota wait for more.
	Wait bool `json:"wait,omitempty"`
}

// AddList searches for each name by itself, in as few searches as hold them.
func (q *Querier) AddList(request ListRequest) (List, error) {
	names, _, err := sift(request.Names)
	if err != nil {
		return List{}, err
	}
	if utf8.RuneCountInString(request.Title) > MaxListTitle {
		return List{}, badList("The title is longer than %d characters. Shorten it.", MaxListTitle)
	}
	list := storedList{
		Title:   cmp.Or(strings.TrimSpace(request.Title), fmt.Sprintf("%.*s…", MaxListTitle-1, names[0])),
		Similar: request.Similar, CreatedAt: q.LocalNow(), Places: search.Pack(names, request.Similar),
	}
	// The names at the top of her list are the last to wait for quota.
	slices.SortFunc(list.Places, func(a, b []int) int { return cmp.Compare(slices.Min(a), slices.Min(b)) })
	var key []byte
	err = q.spend(func(tx table.Tx) error {
		err := requireRoom(tx, len(list.Places))
		if err != nil {
			return err
		}
		key = table.Key(lastList.Change(tx, func(n *uint64) { *n++ }))
		for _, places := range list.Places {
			row := storedSearch{Similar: list.Similar, List: key, CreatedAt: list.CreatedAt}
			for _, place := range places {
				row.Names = append(row.Names, []string{names[place]})
			}
			_, row.NoSimilar, _ = termsOf(row) // sift has checked the names
			list.Searches = append(list.Searches, addSearch(tx, row))
		}
		lists.Put(tx, key, list)
		return q.launchList(tx, list.Searches, request.Wait)
	})
	if err != nil {
		return List{}, err
	}
	return q.GetList(listID(key))
}

func (q *Querier) launchList(tx table.Tx, rounds [][]byte, wait bool) error {
	err := q.requireTokens(tx, len(rounds))
	if err != nil && !wait {
		return err
	}
	return q.launchOrDefer(tx, rounds)
}

// SearchListAgain repeats those of its searches that have left.
func (q *Querier) SearchListAgain(id string, wait bool) (List, error) {
	err := q.spend(func(tx table.Tx) error {
		_, list, err := findList(tx, id)
		if err != nil {
			return err
		}
		var repeats [][]byte
		for _, key := range list.Searches {
			row, _ := searches.Get(tx, key)
			if !isWaiting(tx, lastRound(key, row)) {
				repeats = append(repeats, addRound(tx, key, q.LocalNow()))
			}
		}
		if len(repeats) == 0 {
			return errStillWaiting
		}
		return q.launchList(tx, repeats, wait)
	})
	if err != nil {
		return List{}, err
	}
	return q.GetList(id)
}

// DeleteList erases it with its searches. Those that have not left cost nothing.
func (q *Querier) DeleteList(id string) error {
	return table.Try(q.Store, func(tx table.Tx) error {
		key, list, err := findList(tx, id)
		if err != nil {
			return err
		}
		for _, part := range list.Searches {
			eraseSearch(tx, part)
		}
		lists.Delete(tx, key)
		return nil
	})
}
