package corpus

import (
	"cmp"
	"slices"
	"strings"
	"unicode"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// entity is one extractor's record of one name in one document.
type entity struct {
	Mention  string `json:"mention"`
	Category string `json:"category"`
	IsHidden flag   `json:"isHidden"`
	// Hidden is the field's name in old indices.
	Hidden flag `json:"hidden"`
	// key is set when the match key is already known.
	key string
}

func (e entity) hidden() bool { return bool(e.IsHidden || e.Hidden) }

func (e entity) name() Name {
	name := Name{Key: e.key, Spelling: e.Mention, Category: canonicalCategory(e.Category)}
	if name.Key == "" {
		name.Key = names.Key(e.Mention)
	}
	return name
}

// flag is true unless it clearly says otherwise, since it keeps a name private.
type flag bool

func (f *flag) UnmarshalJSON(raw []byte) error {
	switch strings.ToLower(string(raw)) {
	case `false`, `"false"`, `null`, `""`, `0`:
	default:
		*f = true
	}
	return nil
}

// draft is a document whose entities are still arriving, in any order.
type draft struct {
	Document
	// scattered says that more of this document may come in a later draft.
	scattered bool
	visible   []uint32
	hidden    map[string]bool
}

// collector turns entities into a Collection, by the same rules for every source.
type collector struct {
	*builder
	scope   *scope
	dropped dropTally
	// pairs counts the names of finished documents, pending the records of drafts.
	pairs, pending int
	// positions finds a scattered document again. For names only, met holds those and their names instead.
	positions map[[2]string]int
	met       marks
}

func newCollector(sc *scope) *collector {
	return &collector{
		builder: newBuilder(sc.NamesOnly), scope: sc,
		dropped: dropTally{}, positions: map[[2]string]int{}, met: marks{},
	}
}

const namesOnlyAdvice = "share the names only, which has no such limit, or "

func checkDocumentCount(count int) error {
	if count > MaxDocuments {
		return failure(ErrNeedsNamesOnly, "the selection covers more than %d documents: "+
			namesOnlyAdvice+"choose fewer projects, tags or folders", MaxDocuments)
	}
	return nil
}

var (
	errTooManyPairs = failure(ErrNeedsNamesOnly, "the selection holds more than %d document-name pairs: "+
		namesOnlyAdvice+"choose fewer documents or categories", MaxPairs)
	errTooManySpellings = failure(ErrTooLarge, "the selection holds more than %d different spellings: "+
		"choose fewer kinds of name (people and organisations first), or fewer projects", MaxSpellings)
	errTooScattered = failure(ErrTooLarge, "the file holds more than %d document-name pairs: "+
		"convert it to JSON Lines with one document a line, which has no such limit", MaxScatteredPairs)
)

// refusal says why an entity is not even a candidate, or returns "".
func (c *collector) refusal(d *draft, e entity, category string) Reason {
	switch {
	case e.hidden():
		return Hidden
	case c.scope.NamesOnly && c.scope.excludedIDs[d.ID]:
		return ExcludedDocument
	case c.scope.categories[category]:
		return ""
	case slices.Contains(knownCategories, category):
		return OtherCategory
	}
	return UnknownCategory
}

func (c *collector) add(d *draft, e entity) error {
	category := canonicalCategory(e.Category)
	reason := c.refusal(d, e, category)
	if reason != "" {
		c.refuse(d, e.name(), reason)
		return nil
	}
	number, keyed := c.intern(e.Mention, category, e.key)
	if !keyed {
		c.dropped.add(NoKey, Name{Spelling: e.Mention, Category: category})
		return nil
	}
	d.visible = append(d.visible, number)
	c.pending++
	switch {
	case len(c.spellings) > MaxSpellings:
		return errTooManySpellings
	// Only a guard on memory: a draft's names may repeat or be hidden, so finish applies the exact limit.
	case c.pending > maxPending && !c.NamesOnly:
		return errTooManyPairs
	}
	return nil
}

const maxPending = 8 * MaxPairs

func (c *collector) refuse(d *draft, name Name, reason Reason) {
	c.dropped.add(reason, name)
	if reason == Hidden {
		if d.hidden == nil {
			d.hidden = map[string]bool{}
		}
		d.hidden[name.Key] = true
	}
}

// preferred orders the spellings of one key, so that the one shown does not
// depend on the order of records: mixed case first, then the accented one.
func preferred(a, b Name) bool {
	if a == b {
		return false
	}
	if mixed := mixedCase(a.Spelling); mixed != mixedCase(b.Spelling) {
		return mixed
	}
	return cmp.Or(strings.Compare(a.Spelling, b.Spelling), strings.Compare(a.Category, b.Category)) > 0
}

func mixedCase(text string) bool {
	return strings.ContainsFunc(text, unicode.IsUpper) && strings.ContainsFunc(text, unicode.IsLower)
}

// finish keeps a draft if it has a name to share, and frees its working memory.
func (c *collector) finish(d *draft) error {
	c.pending -= len(d.visible)
	visible := slices.DeleteFunc(d.visible, func(s uint32) bool { return d.hidden[c.Key(c.spellings[s].name)] })
	d.visible, d.hidden = nil, nil
	slices.SortFunc(visible, func(a, b uint32) int {
		return cmp.Or(cmp.Compare(c.spellings[a].name, c.spellings[b].name), cmp.Compare(a, b))
	})
	found := document{d.Document, slices.Compact(visible)}
	switch {
	case len(found.spellings) == 0:
		return nil
	case c.NamesOnly:
		return c.count(found, d.scattered)
	}
	c.pairs += len(c.appendNames(nil, found))
	if c.pairs > MaxPairs {
		return errTooManyPairs
	}
	position, known := c.positions[d.identity()]
	if !known {
		position = len(c.documents)
		c.documents = append(c.documents, document{Document: d.Document})
	}
	if d.scattered {
		c.positions[d.identity()] = position
	}
	kept := &c.documents[position]
	kept.Title, kept.spellings = cmp.Or(kept.Title, d.Title), append(kept.spellings, found.spellings...)
	return checkDocumentCount(len(c.documents))
}

// count adds a document to the counts of its names, and forgets it.
func (c *collector) count(d document, scattered bool) error {
	type part struct {
		document       [2]string
		name, spelling int
	}
	isNew := func(name, spelling int) bool {
		return !scattered || c.met.add(markOf(part{d.identity(), name, spelling}))
	}
	if isNew(-1, -1) {
		c.counted++
	}
	for _, number := range c.appendNames(nil, d) {
		if isNew(int(number), -1) {
			c.names[number].documents++
		}
	}
	for _, number := range d.spellings {
		if isNew(-1, int(number)) {
			c.spellings[number].documents++
		}
	}
	if len(c.met) > 2*MaxScatteredPairs+c.counted {
		return errTooScattered
	}
	return nil
}

func (c *collector) done() *Collection {
	built := c.build()
	built.Dropped = c.dropped.list(func(key mark) bool {
		number, known := c.keyNumbers[key]
		return known && c.names[number].documents > 0
	})
	return built
}
