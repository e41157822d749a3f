package querier

import (
	"cmp"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// Search is a search and its results so far.
type Search struct {
	ID            string     `json:"id"`
	Names         [][]string `json:"names"`
	Spellings     string     `json:"spellings"`
	Surname       bool       `json:"surname,omitempty"`
	List          string     `json:"list,omitempty"`
	State         string     `json:"state"`
	Waiting       *Waiting   `json:"waiting,omitempty"`
	Watch         *Watch     `json:"watch,omitempty"`
	CreatedAt     time.Time  `json:"createdAt"`
	WritableUntil time.Time  `json:"writableUntil,omitzero"`
	Asked         int        `json:"asked"`
	Answered      int        `json:"answered"`
	Renewing      int        `json:"renewing"`
	New           int        `json:"new"`
	Matches       []Result   `json:"matches"`
	Similar       []Result   `json:"similar"`
	Partial       []Result   `json:"partial"`
	// Gaps are left empty when searches are listed.
	Gaps []Gap `json:"gaps"`
	Doubts
	SearchPlan
}

// Result is what one owner holds.
type Result struct {
	Standing
	Documents      int   `json:"documents"`
	PerName        []int `json:"perName"`
	SimilarPerName []int `json:"similarPerName"`
}

func (q *Querier) GetSearch(id string) (found Search, err error) {
	viewErr := table.View(q.Store, func(tx table.Tx) {
		var asked subject
		asked, _, err = findSearch(tx, id)
		if err != nil {
			return
		}
		read := q.outlook().read(tx, asked.key)
		covered := read.coverage()
		found = q.describeSearch(tx, read, covered, asked.name)
		found.Gaps = read.describeGaps(covered.gaps, asked.name)
	})
	return found, cmp.Or(viewErr, err)
}

// Searches lists those that are not part of a list, newest first.
func (q *Querier) Searches() ([]Search, error) {
	all := []Search{}
	err := table.View(q.Store, func(tx table.Tx) {
		searches.Each(tx, nil, func(key []byte, row storedSearch) {
			if row.Of == nil && row.List == nil {
				read := q.outlook().read(tx, key)
				all = append(all, q.describeSearch(tx, read, read.coverage(), 0))
			}
		})
	})
	slices.Reverse(all)
	return all, err
}

func (q *Querier) describeSearch(tx table.Tx, read reading, covered coverage, name int) Search {
	row := read.row
	described := Search{
		ID: subject{read.key, name}.id(), Names: row.Names, Spellings: spellingsAsked(row.Similar), Surname: row.Surname,
		State: read.state, Waiting: q.waiting(tx, lastRound(read.key, row)), Watch: q.describeWatch(tx, read.key),
		CreatedAt: row.CreatedAt.Time(), Asked: covered.asked, Answered: covered.answered, Renewing: covered.renewing,
		Matches: []Result{}, Similar: []Result{}, Partial: []Result{}, Gaps: []Gap{}, Doubts: countDoubts(covered.gaps),
	}
	noSimilar := row.NoSimilar
	if name > 0 {
		described.Names, described.List, noSimilar = row.Names[name-1:name], listID(row.List), nil
		if read.lacksSimilar(name) {
			noSimilar = []int{0}
		}
	}
	described.SearchPlan = planOf(described.Names, noSimilar)
	for _, until := range read.writableTill {
		if until.Time().After(described.WritableUntil) {
			described.WritableUntil = until.Time()
		}
	}
	for _, hit := range read.hits(name) {
		described.add(hit.result, read.standing(hit, name))
	}
	mostFirst := func(a, b Result) int { return cmp.Compare(b.Documents, a.Documents) }
	slices.SortStableFunc(described.Matches, mostFirst)
	slices.SortStableFunc(described.Similar, mostFirst)
	return described
}

func (s *Search) add(found result, standing Standing) {
	shown := Result{Standing: standing, PerName: found.PerName, SimilarPerName: make([]int, len(found.PerName))}
	copy(shown.SimilarPerName, found.SimilarPerName)
	if standing.New {
		s.New++
	}
	if found.Documents == 0 && found.Similar == 0 {
		s.Partial = append(s.Partial, shown)
	}
	if found.Documents > 0 {
		shown.Documents = found.Documents
		s.Matches = append(s.Matches, shown)
	}
	if found.Similar > 0 {
		shown.Documents = found.Similar
		s.Similar = append(s.Similar, shown)
	}
}
