package querier

import (
	"cmp"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/alias"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/search"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Why an owner's "no", or her silence, is not the last word.
const (
	GapOutdated     = "outdated"
	GapExpired      = "expired"
	GapRevoked      = "revoked"
	GapUnreadable   = "unreadable"
	GapExactOnly    = "exact_only"
	GapOtherVersion = "other_version"
	GapUnanswered   = "unanswered"
)

// Doubts count the owners with each kind of gap.
type Doubts struct {
	// Unanswered includes those who joined after a search was over.
	Unanswered   int `json:"unanswered"`
	Outdated     int `json:"outdated"`
	Expired      int `json:"expired"`
	Revoked      int `json:"revoked"`
	Unreadable   int `json:"unreadable"`
	ExactOnly    int `json:"exactOnly"`
	OtherVersion int `json:"otherVersion"`
}

// Gap is one doubt about one owner.
type Gap struct {
	Nym    string `json:"nym"`
	Alias  string `json:"alias"`
	Reason string `json:"reason"`
	// Held says that her answer had a hit.
	Held bool `json:"held,omitempty"`
}

type gap struct {
	owner  wire.Nym
	reason string
}

// coverage is how much of the network a search has heard from.
type coverage struct {
	asked, answered int
	// renewing counts the answers that the latest round may still replace.
	renewing int
	gaps     []gap
}

func (r reading) coverage() coverage {
	covered := coverage{asked: len(r.roster.Others)}
	heard := make(map[wire.Nym]bool, len(r.answers))
	for _, given := range r.answers {
		heard[given.owner] = true
		for _, reason := range r.reasonsToDoubt(given) {
			covered.gaps = append(covered.gaps, gap{given.owner, reason})
		}
		peer, current := r.roster.Peers[given.owner]
		if peer.Revoked {
			continue
		}
		covered.answered++
		if !current {
			covered.asked++
		} else if !r.isOfLatestRound(given) && (r.state == StateWaiting || r.state == StateOpen) {
			covered.renewing++
		}
	}
	if r.knowsMisses {
		covered.gaps = append(covered.gaps, r.silences(heard)...)
	}
	if r.latest.Finished {
		covered.asked, covered.answered = r.latest.Asked, r.latest.Answered
	}
	return covered
}

func (r reading) reasonsToDoubt(given answer) (reasons []string) {
	if r.roster.Peers[given.owner].Revoked {
		return []string{GapRevoked}
	}
	if r.isOutdated(given) {
		reasons = append(reasons, GapOutdated)
	}
	switch {
	case given.Unreadable:
		reasons = append(reasons, GapUnreadable)
	case r.row.Similar && given.Spellings == search.ExactOnly:
		reasons = append(reasons, GapExactOnly)
	case r.row.Similar && given.Spellings == search.OtherVersion:
		reasons = append(reasons, GapOtherVersion)
	}
	return reasons
}

// silences are the gaps of the owners who have no answer here.
func (r reading) silences(heard map[wire.Nym]bool) (gaps []gap) {
	reason := GapUnanswered
	if r.latest.Missed {
		reason = GapExpired
	}
	for _, other := range r.roster.Others {
		if !heard[other.Nym] {
			gaps = append(gaps, gap{other.Nym, reason})
		}
	}
	for owner, peer := range r.roster.Peers {
		if peer.Revoked && !heard[owner] && owner != r.own && r.row.PostedAt != 0 && peer.SeenAt >= r.row.PostedAt {
			gaps = append(gaps, gap{owner, GapRevoked})
		}
	}
	return gaps
}

// countDoubts counts an owner once for each reason, however often she is given.
func countDoubts(gaps []gap) Doubts {
	counts, counted := map[string]int{}, map[gap]bool{}
	for _, one := range gaps {
		if !counted[one] {
			counted[one] = true
			counts[one.reason]++
		}
	}
	return Doubts{
		Unanswered: counts[GapUnanswered], Outdated: counts[GapOutdated], Expired: counts[GapExpired], Revoked: counts[GapRevoked],
		Unreadable: counts[GapUnreadable], ExactOnly: counts[GapExactOnly], OtherVersion: counts[GapOtherVersion],
	}
}

func (r reading) describeGaps(gaps []gap, name int) []Gap {
	held := map[wire.Nym]bool{}
	for _, given := range r.answers {
		held[given.owner] = given.about(name).holdsAny()
	}
	described := make([]Gap, len(gaps))
	for i, one := range gaps {
		described[i] = Gap{one.owner.String(), alias.Of(one.owner), one.reason, held[one.owner]}
	}
	slices.SortFunc(described, func(a, b Gap) int {
		return cmp.Or(cmp.Compare(a.Reason, b.Reason), cmp.Compare(a.Alias, b.Alias))
	})
	return described
}
