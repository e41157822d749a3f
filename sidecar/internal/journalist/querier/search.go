package querier

import (
	"cmp"
	"net/http"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Options widen a search. The zero value asks for exact spellings.
type Options struct {
	Similar bool
	// Surname also asks for each surname alone, and implies Similar.
	Surname bool
	// Literal takes a name as it is, even if it looks like a spreadsheet's row.
	Literal bool
}

// SearchPlan is what she should know before spending a token. Its numbers are positions among the names.
type SearchPlan struct {
	NoSimilar []int `json:"noSimilar"`
	RowLike   []int `json:"rowLike"`
}

// PlanSearch refuses what SearchWith would refuse for its names, and costs nothing.
func PlanSearch(names [][]string, options Options) (SearchPlan, error) {
	_, noSimilar, err := termsOf(options.search(names))
	if err != nil {
		return SearchPlan{}, err
	}
	for position, spellings := range names {
		if !options.Literal && slices.ContainsFunc(spellings, search.IsRow) {
			return SearchPlan{}, wire.Refuse(http.StatusUnprocessableEntity, "looks_like_row",
				"Name %d looks like a row of a spreadsheet, which would match nothing. "+
					"Give only the name, or add the spreadsheet as a list. If it is one name, search for it literally.",
				position+1)
		}
	}
	return planOf(names, noSimilar), nil
}

func planOf(names [][]string, noSimilar []int) SearchPlan {
	plan := SearchPlan{NoSimilar: append([]int{}, noSimilar...), RowLike: []int{}}
	for position, spellings := range names {
		if slices.ContainsFunc(spellings, search.LooksLikeRow) {
			plan.RowLike = append(plan.RowLike, position)
		}
	}
	return plan
}

func (o Options) search(names [][]string) storedSearch {
	return storedSearch{Names: names, Similar: o.Similar || o.Surname, Surname: o.Surname}
}

func termsOf(row storedSearch) (terms search.Terms, noSimilar []int, err error) {
	terms, err = search.NewTerms(row.Names)
	if err != nil {
		return terms, nil, wire.Refuse(http.StatusUnprocessableEntity, "bad_names", "%s", err)
	}
	if row.Similar {
		noSimilar = terms.Widen(row.Names, row.Surname)
	}
	return terms, noSimilar, nil
}

// Search is the paper's Query. Each name is a list of its spellings.
func (q *Querier) Search(names [][]string) (Search, error) { return q.SearchWith(names, Options{}) }

func (q *Querier) SearchWith(names [][]string, options Options) (Search, error) {
	_, err := PlanSearch(names, options)
	if err != nil {
		return Search{}, err
	}
	var key []byte
	err = q.spend(func(tx table.Tx) error {
		err := cmp.Or(q.requireTokens(tx, 1), requireRoom(tx, 1))
		if err != nil {
			return err
		}
		row := options.search(names)
		row.CreatedAt = q.LocalNow()
		key = addSearch(tx, row)
		return q.launch(tx, key, 0)
	})
	if err != nil {
		return Search{}, err
	}
	return q.GetSearch(searchID(key))
}

var errStillWaiting = wire.Refuse(http.StatusConflict, "still_waiting",
	"That has not been sent yet, so there is nothing to repeat. Wait until it has left.")

// SearchAgain asks the same names once more. Each owner's new answer replaces her last.
func (q *Querier) SearchAgain(id string) (Search, error) {
	err := q.spend(func(tx table.Tx) error {
		asked, row, err := findSearch(tx, id)
		if err != nil {
			return err
		}
		if isWaiting(tx, lastRound(asked.key, row)) {
			return errStillWaiting
		}
		err = q.requireTokens(tx, 1)
		if err != nil {
			return err
		}
		return q.launch(tx, addRound(tx, asked.key, q.LocalNow()), 0)
	})
	if err != nil {
		return Search{}, err
	}
	return q.GetSearch(id)
}

var errInList = wire.Refuse(http.StatusConflict, "in_list", "That name is part of a list. Do this to the list instead.")

func findOwnSearch(tx table.Tx, id string) ([]byte, error) {
	asked, row, err := findSearch(tx, id)
	if err == nil && row.List != nil {
		return nil, errInList
	}
	return asked.key, err
}

// DeleteSearch erases the names, results and keys.
func (q *Querier) DeleteSearch(id string) error {
	return table.Try(q.Store, func(tx table.Tx) error {
		key, err := findOwnSearch(tx, id)
		if err == nil {
			eraseSearch(tx, key)
		}
		return err
	})
}
