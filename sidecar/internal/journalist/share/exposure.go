package share

import (
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// Figures say what a selection holds, and what a member who already guesses its names could learn.
type Figures struct {
	Documents int `json:"documents"`
	Names     int `json:"names"`
	// SearchesToMap would tell which documents hold each name.
	SearchesToMap int `json:"searchesToMap"`
	// MonthsToMap is zero while the quota is unknown.
	MonthsToMap float64 `json:"monthsToMap,omitzero"`
	// IdentifiableDocuments hold a name that no other document of the selection holds.
	IdentifiableDocuments int `json:"identifiableDocuments"`
	Tags                  int `json:"tags,omitzero"`
	// FilterBytes is what each member downloads. It is zero if the tags are too many.
	FilterBytes int `json:"filterBytes,omitzero"`
	// With similar keys, these say what would hold without them.
	ExactFilterBytes   int `json:"exactFilterBytes,omitzero"`
	ExactSearchesToMap int `json:"exactSearchesToMap,omitzero"`
}

// SearchesPerMonth is one member's quota over 30 days, or zero without a manifest.
func SearchesPerMonth(epoch *wire.Epoch) float64 {
	if epoch == nil {
		return 0
	}
	const month = 30 * 24 * time.Hour
	return float64(epoch.Params.Quotas[wire.ForSearch]) * month.Hours() / wire.Span(epoch.End-epoch.Start).Duration().Hours()
}

func (f Figures) atRate(searchesPerMonth float64) Figures {
	if searchesPerMonth > 0 {
		f.MonthsToMap = float64(f.SearchesToMap) / searchesPerMonth
	}
	return f
}

// Overflow says that a selection takes too many tags. Each field after Limit is a change that would make it fit.
type Overflow struct {
	Tags           int  `json:"tags"`
	Limit          int  `json:"limit"`
	WithoutSimilar bool `json:"withoutSimilar,omitempty"`
	NamesOnly      bool `json:"namesOnly,omitempty"`
	MinDocuments   int  `json:"minDocuments,omitempty"`
}

// Problem refuses to publish, and says what to do.
func (o Overflow) Problem() *wire.Problem {
	var ways []string
	if o.NamesOnly {
		ways = append(ways, "share the names only")
	}
	if o.WithoutSimilar {
		ways = append(ways, "turn similar spellings off")
	}
	if o.MinDocuments > 0 {
		ways = append(ways, fmt.Sprintf("leave out the names found in fewer than %d documents", o.MinDocuments))
	}
	return wire.Refuse(http.StatusUnprocessableEntity, wire.CodeTooLarge,
		"The selection takes %d tags, and a publication holds %d. To make it fit, %s.",
		o.Tags, o.Limit, strings.Join(append(ways, "choose fewer kinds of name or fewer projects"), ", or "))
}
