package similar

import (
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// A Guard finds the mentions that a never-share list covers. It is safe for concurrent use.
type Guard struct {
	byKey     map[string][]int
	bySurname map[string][]int
}

// Finding is what a list says of one mention. Entries are positions in the list, in order.
type Finding struct {
	// Covered holds the entries for which the mention must be withheld.
	Covered []int
	// Doubts is empty if the mention is covered.
	Doubts []Doubt
}

// A Doubt is an entry that a mention may refer to.
type Doubt struct {
	Entry  int
	Reason Reason
}

// Reason says why a mention is doubtful.
type Reason string

// The reasons for a Doubt.
const (
	SurnameAlone Reason = "surname"
	Initials     Reason = "initials"
	LikelyEmail  Reason = "email"
)

// NewGuard indexes a never-share list.
func NewGuard(entries []string) *Guard {
	g := &Guard{byKey: map[string][]int{}, bySurname: map[string][]int{}}
	for i, entry := range entries {
		for _, key := range append(Asked(entry), names.Key(entry)) {
			g.byKey[key] = append(g.byKey[key], i)
		}
		g.bySurname[Surname(entry)] = append(g.bySurname[Surname(entry)], i)
	}
	delete(g.byKey, "")
	return g
}

// Check says which entries cover a mention, as it stands in the document, or else which may refer to it.
func (g *Guard) Check(mention string) Finding {
	var found Finding
	found.Covered = slices.Clone(g.byKey[names.Key(mention)])
	all := words(mention)
	for from := range all {
		for to := from + 1; to <= len(all); to++ {
			found.Covered = append(found.Covered, g.byKey[namespace+"a:"+strings.Join(all[from:to], "")]...)
		}
	}
	slices.Sort(found.Covered)
	found.Covered = slices.Compact(found.Covered)
	if len(found.Covered) == 0 && len(all) == 1 {
		for _, entry := range g.bySurname[wholeKey(all)[0]] {
			found.Doubts = append(found.Doubts, Doubt{entry, SurnameAlone})
		}
	}
	return found
}
