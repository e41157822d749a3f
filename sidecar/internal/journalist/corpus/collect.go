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
	visible map[string]Name
	hidden  map[string]bool
}

// collector turns entities into documents, by the same rules for every source.
type collector struct {
	scope     *scope
	documents []Document
	// pairs counts the names of finished documents, pending those of drafts.
	pairs, pending int
	// spellings and keys intern strings, and spare computing a key twice.
	spellings map[string]Name
	keys      map[string]string
}

func newCollector(sc *scope) *collector {
	return &collector{scope: sc, documents: []Document{}, spellings: map[string]Name{}, keys: map[string]string{}}
}

func checkDocumentCount(count int) error {
	if count > MaxDocuments {
		return failure(ErrTooLarge, "the selection covers more than %d documents: choose fewer projects, or narrow it by tag or folder", MaxDocuments)
	}
	return nil
}

var errTooManyPairs = failure(ErrTooLarge,
	"the selection holds more than %d document-name pairs: choose fewer documents or categories", MaxPairs)

func (c *collector) add(d *draft, e entity) error {
	category := canonicalCategory(e.Category)
	if !e.hidden() && !c.scope.categories[category] {
		return nil
	}
	name := c.intern(e)
	name.Category = category
	if name.Key == "" || c.scope.neverShare[name.Key] || d.hidden[name.Key] {
		return nil
	}
	if d.visible == nil {
		d.visible, d.hidden = map[string]Name{}, map[string]bool{}
	}
	previous, seen := d.visible[name.Key]
	if !seen {
		c.pending++
	}
	switch {
	case e.hidden():
		d.hidden[name.Key] = true
		delete(d.visible, name.Key)
	case !seen || preferred(name, previous):
		d.visible[name.Key] = name
	}
	// Only a guard on memory: a draft's names may yet be hidden, so finish applies the exact limit.
	if c.pairs+c.pending > 2*MaxPairs {
		return errTooManyPairs
	}
	return nil
}

func (c *collector) intern(e entity) Name {
	if e.key != "" {
		return Name{Key: e.key, Spelling: e.Mention}
	}
	if name, ok := c.spellings[e.Mention]; ok {
		return name
	}
	name := Name{Key: names.Key(e.Mention), Spelling: e.Mention}
	if name.Key == "" || len(c.spellings) >= MaxPairs {
		return name
	}
	if key, ok := c.keys[name.Key]; ok {
		name.Key = key
	}
	c.keys[name.Key], c.spellings[e.Mention] = name.Key, name
	return name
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
	visible := d.visible
	c.pending -= len(visible) + len(d.hidden)
	d.visible, d.hidden = nil, nil
	if len(visible) == 0 {
		return nil
	}
	if c.pairs += len(visible); c.pairs > MaxPairs {
		return errTooManyPairs
	}
	document := d.Document
	document.Names = make([]Name, 0, len(visible))
	for _, name := range visible {
		document.Names = append(document.Names, name)
	}
	slices.SortFunc(document.Names, func(a, b Name) int { return strings.Compare(a.Key, b.Key) })
	c.documents = append(c.documents, document)
	return nil
}

func (c *collector) sorted() []Document {
	slices.SortFunc(c.documents, func(a, b Document) int {
		return cmp.Or(strings.Compare(a.Project, b.Project), strings.Compare(a.ID, b.ID))
	})
	return c.documents
}
