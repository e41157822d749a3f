package corpus

import (
	"cmp"
	"slices"
	"strings"
)

// Reason says why a name is not shared.
type Reason string

// A name is counted under the first of these that applies to it.
const (
	NeverShared      Reason = "never_share"
	Excluded         Reason = "excluded"
	Pronoun          Reason = "pronoun"
	ExcludedDocument Reason = "excluded_document"
	Rare             Reason = "rare"
	Hidden           Reason = "hidden"
	OtherCategory    Reason = "category"
	UnknownCategory  Reason = "unknown_category"
	NoKey            Reason = "no_key"
)

var reasons = []Reason{
	NeverShared, Excluded, Pronoun, ExcludedDocument, Rare, Hidden, OtherCategory, UnknownCategory, NoKey,
}

const maxDroppedExamples = 20

// Dropped counts the names that one reason keeps out.
type Dropped struct {
	Reason   Reason
	Names    int
	Examples []Name
}

// dropTally counts distinct names without keeping them.
type dropTally map[Reason]*dropCount

type dropCount struct {
	keys     marks
	examples []Name
}

func (n Name) mark() mark { return markOf(cmp.Or(n.Key, n.Spelling)) }

func (t dropTally) add(reason Reason, name Name) {
	// Some examples turn out to be shared by another document.
	const spare, longest = 10, 200
	if t[reason] == nil {
		t[reason] = &dropCount{keys: marks{}}
	}
	count := t[reason]
	if len(count.keys) < MaxSpellings && count.keys.add(name.mark()) && len(count.examples) < spare*maxDroppedExamples {
		name.Key = cmp.Or(name.Key, name.Spelling)
		name.Spelling = strings.ToValidUTF8(name.Spelling[:min(len(name.Spelling), longest)], "")
		count.examples = append(count.examples, name)
	}
}

// list leaves out the names that are kept all the same.
func (t dropTally) list(kept func(key mark) bool) (list []Dropped) {
	var earlier []marks
	elsewhere := func(key mark) bool {
		return kept(key) || slices.ContainsFunc(earlier, func(m marks) bool { _, has := m[key]; return has })
	}
	for _, reason := range reasons {
		count := t[reason]
		if count == nil {
			continue
		}
		examples := slices.DeleteFunc(count.examples, func(n Name) bool { return elsewhere(n.mark()) })
		dropped := Dropped{Reason: reason, Examples: examples[:min(len(examples), maxDroppedExamples)]}
		for key := range count.keys {
			if !elsewhere(key) {
				dropped.Names++
			}
		}
		if dropped.Names > 0 {
			list = append(list, dropped)
		}
		earlier = append(earlier, count.keys)
	}
	return list
}
