package share

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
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
}

// Exposure measures documents against a member who may search so often. Zero leaves the months out.
func Exposure(documents []corpus.Document, searchesPerMonth float64) Figures {
	return measure(documents, countHolders(documents)).atRate(searchesPerMonth)
}

// SearchesPerMonth is one member's quota over 30 days, or zero without a manifest.
func SearchesPerMonth(epoch *wire.Epoch) float64 {
	if epoch == nil {
		return 0
	}
	const month = 30 * 24 * time.Hour
	return float64(epoch.Params.Quotas[wire.ForSearch]) * month.Hours() / wire.Span(epoch.End-epoch.Start).Duration().Hours()
}

// holders counts the documents that hold each match key.
type holders map[string]int

func countHolders(documents []corpus.Document) holders {
	counts := holders{}
	for _, document := range documents {
		for _, name := range document.Names {
			counts[name.Key]++
		}
	}
	return counts
}

func (h holders) identifies(name corpus.Name) bool { return h[name.Key] == 1 }

func measure(documents []corpus.Document, counts holders) Figures {
	figures := Figures{Documents: len(documents), Names: len(counts), SearchesToMap: (len(counts) + mspsi.Slots - 1) / mspsi.Slots}
	for _, document := range documents {
		if slices.ContainsFunc(document.Names, counts.identifies) {
			figures.IdentifiableDocuments++
		}
	}
	return figures
}

func (f Figures) atRate(searchesPerMonth float64) Figures {
	if searchesPerMonth > 0 {
		f.MonthsToMap = float64(f.SearchesToMap) / searchesPerMonth
	}
	return f
}

// commonestFirst lists one spelling of each name.
func commonestFirst(documents []corpus.Document, counts holders) []*corpus.Name {
	listed, seen := make([]*corpus.Name, 0, len(counts)), make(map[string]bool, len(counts))
	for _, document := range documents {
		for i, name := range document.Names {
			if !seen[name.Key] {
				seen[name.Key] = true
				listed = append(listed, &document.Names[i])
			}
		}
	}
	slices.SortFunc(listed, func(a, b *corpus.Name) int {
		return cmp.Or(counts[b.Key]-counts[a.Key], cmp.Compare(a.Key, b.Key))
	})
	return listed
}

// digest changes exactly when searches would find something else. A new title changes nothing.
func digest(documents []corpus.Document) wire.Hash {
	hash := sha256.New()
	var row []byte
	add := func(text string) { row = append(binary.AppendUvarint(row, uint64(len(text))), text...) }
	for _, document := range documents {
		row = binary.AppendUvarint(row[:0], uint64(len(document.Names)))
		add(document.Project)
		add(document.ID)
		for _, name := range document.Names {
			add(name.Key)
		}
		hash.Write(row)
	}
	return wire.Hash(hash.Sum(nil))
}
