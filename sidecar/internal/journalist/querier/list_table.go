package querier

import (
	"cmp"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// List is a list's progress and, unless lists are being listed, its table.
type List struct {
	ID        string    `json:"id"`
	Title     string    `json:"title"`
	CreatedAt time.Time `json:"createdAt"`
	Spellings string    `json:"spellings"`
	// Size counts its names, Hits those that some owner holds, and Settled those with everyone's current answer.
	Size    int `json:"size"`
	Hits    int `json:"hits"`
	Settled int `json:"settled"`
	New     int `json:"new"`
	// Of its Searches, some are Sent, some Deferred for quota and some Failed. The rest are about to leave.
	Searches int      `json:"searches"`
	Sent     int      `json:"sent"`
	Deferred int      `json:"deferred"`
	Failed   int      `json:"failed"`
	Waiting  *Waiting `json:"waiting,omitempty"`
	Watch    *Watch   `json:"watch,omitempty"`
	Doubts
	Names []ListName `json:"names,omitempty"`
}

// ListName is one name and the owners who hold it.
type ListName struct {
	Name string `json:"name"`
	// Search is the id to write from. It stands for this name alone.
	Search    string   `json:"search"`
	State     string   `json:"state"`
	Asked     int      `json:"asked"`
	Answered  int      `json:"answered"`
	NoSimilar bool     `json:"noSimilar,omitempty"`
	Owners    []Holder `json:"owners"`
	Doubts

	place int
}

// Holder is an owner who holds one name.
type Holder struct {
	Standing
	Documents        int `json:"documents"`
	SimilarDocuments int `json:"similarDocuments"`
}

func (q *Querier) GetList(id string) (found List, err error) {
	viewErr := table.View(q.Store, func(tx table.Tx) {
		var key []byte
		var list storedList
		key, list, err = findList(tx, id)
		if err == nil {
			found = q.describeList(tx, key, list)
		}
	})
	slices.SortFunc(found.Names, func(a, b ListName) int {
		return cmp.Or(cmp.Compare(a.rank(), b.rank()), cmp.Compare(a.place, b.place))
	})
	return found, cmp.Or(viewErr, err)
}

// Lists gives them without their names, newest first.
func (q *Querier) Lists() ([]List, error) {
	all := []List{}
	err := table.View(q.Store, func(tx table.Tx) {
		lists.Each(tx, nil, func(key []byte, list storedList) {
			described := q.describeList(tx, key, list)
			described.Names = nil
			all = append(all, described)
		})
	})
	slices.Reverse(all)
	return all, err
}

// rank puts exact hits first, then similar ones, then the rest.
func (n ListName) rank() int {
	switch {
	case len(n.Owners) == 0:
		return 2
	case n.Owners[0].Documents == 0:
		return 1
	}
	return 0
}

func (q *Querier) describeList(tx table.Tx, key []byte, list storedList) List {
	described := List{
		ID: listID(key), Title: list.Title, CreatedAt: list.CreatedAt.Time(), Spellings: spellingsAsked(list.Similar),
		Searches: len(list.Searches), Watch: q.describeWatch(tx, list.Searches...),
	}
	var gaps []gap
	for i, part := range list.Searches {
		read := q.outlook().read(tx, part)
		covered, round := read.coverage(), lastRound(part, read.row)
		gaps = append(gaps, covered.gaps...)
		switch {
		case read.state == StateFailed:
			described.Failed++
		case read.state != StateWaiting:
			described.Sent++
		case deferred.Has(tx, round):
			described.Deferred++
		}
		if described.Waiting == nil {
			described.Waiting = q.waiting(tx, round)
		}
		for _, name := range read.listNames(covered, list.Places[i]) {
			described.add(name)
		}
	}
	described.Doubts = countDoubts(gaps)
	return described
}

func (r reading) listNames(covered coverage, places []int) []ListName {
	names, doubts := make([]ListName, len(places)), countDoubts(covered.gaps)
	for i, place := range places {
		owners := []Holder{}
		for _, hit := range r.hits(i + 1) {
			owners = append(owners, Holder{r.standing(hit, i+1), hit.Documents, hit.Similar})
		}
		slices.SortStableFunc(owners, func(a, b Holder) int {
			return cmp.Or(cmp.Compare(b.Documents, a.Documents), cmp.Compare(b.SimilarDocuments, a.SimilarDocuments))
		})
		names[i] = ListName{
			Name: r.row.Names[i][0], Search: subject{r.key, i + 1}.id(), State: r.state, NoSimilar: r.lacksSimilar(i + 1),
			Asked: covered.asked, Answered: covered.answered, Owners: owners, Doubts: doubts, place: place,
		}
	}
	return names
}

func (l *List) add(name ListName) {
	l.Names = append(l.Names, name)
	l.Size++
	if len(name.Owners) > 0 {
		l.Hits++
	}
	if name.Answered > 0 && name.Answered >= name.Asked && name.Unanswered+name.Outdated+name.Unreadable == 0 {
		l.Settled++
	}
	for _, owner := range name.Owners {
		if owner.New {
			l.New++
		}
	}
}
