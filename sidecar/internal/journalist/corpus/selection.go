package corpus

import (
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/nevershare"
)

var (
	defaultCategories = []string{"PERSON", "ORGANIZATION", "LOCATION", "EMAIL"}
	knownCategories   = append(slices.Clone(defaultCategories), "DATE", "MONEY", "NUMBER")
	// storedCategories are those that a Collection can hold.
	storedCategories = append([]string{""}, knownCategories...)
	// categoryAliases are the labels of common extractors.
	categoryAliases = map[string]string{
		"PER": "PERSON", "PERS": "PERSON",
		"ORG": "ORGANIZATION", "ORGANISATION": "ORGANIZATION",
		"LOC": "LOCATION", "GPE": "LOCATION", "PLACE": "LOCATION",
		"COMPANY": "ORGANIZATION",
		"MAIL":    "EMAIL", "E-MAIL": "EMAIL",
	}
)

// canonicalCategory returns a shared string for a known category, so that names do not each hold a copy.
func canonicalCategory(label string) string {
	label = strings.ToUpper(strings.TrimSpace(label))
	if i := slices.Index(knownCategories, label); i >= 0 {
		return knownCategories[i]
	}
	if category, ok := categoryAliases[label]; ok {
		return category
	}
	return label
}

// Validate reports what is wrong with a selection, as far as that shows without its source.
func (s Selection) Validate() error {
	_, err := newScope(s)
	return err
}

// scope is a checked Selection. It remembers which of its parts have selected a document.
type scope struct {
	Selection
	categories, excludedIDs map[string]bool
	// These hold whether each chosen value has been met.
	tags, folders, ids map[string]bool
}

func newScope(s Selection) (*scope, error) {
	if err := checkLists(s); err != nil {
		return nil, err
	}
	sc := &scope{
		Selection:   s,
		excludedIDs: idSet(s.ExcludedDocumentIDs),
		tags:        unmet(s.Tags, foldTag),
		folders:     unmet(s.Folders, cleanFolder),
		ids:         unmet(s.DocumentIDs, strings.TrimSpace),
	}
	switch chosen := len(s.Projects) > 0 || sc.narrowed(); {
	case s.Everything && chosen:
		return nil, failure(ErrSelection, "choose either everything, or projects, tags, folders and documents, not both")
	case !s.Everything && !chosen:
		return nil, ErrNothingSelected
	}
	if s.MinDocuments < 0 {
		return nil, failure(ErrSelection, "the least number of documents cannot be negative")
	}
	for i, entry := range s.NeverShare {
		if strings.TrimSpace(entry) != "" && !nevershare.Protects(entry) {
			return nil, failure(ErrSelection,
				"entry %d of the never-share list has no match key, so it would protect nothing: correct it", i+1)
		}
	}
	var err error
	sc.categories, err = categorySet(s.Categories)
	return sc, err
}

func checkLists(s Selection) error {
	for _, list := range []struct {
		what        string
		values      []string
		limit       int
		blanksAreOK bool
	}{
		{"projects", s.Projects, MaxProjects, false},
		{"tags", s.Tags, MaxFilters, false},
		{"folders", s.Folders, MaxFilters, false},
		{"document ids", s.DocumentIDs, MaxListLength, false},
		{"never-share names", s.NeverShare, MaxListLength, true},
		{"excluded names", s.ExcludedNames, MaxExcluded, false},
		{"excluded documents", s.ExcludedDocumentIDs, MaxExcluded, false},
	} {
		if len(list.values) > list.limit {
			return failure(ErrTooLarge, "the selection has %d %s; the limit is %d", len(list.values), list.what, list.limit)
		}
		for i, value := range list.values {
			if !list.blanksAreOK && strings.TrimSpace(value) == "" {
				return failure(ErrSelection, "entry %d of the chosen %s is empty: remove it", i+1, list.what)
			}
		}
	}
	return nil
}

func categorySet(labels []string) (map[string]bool, error) {
	if len(labels) == 0 {
		labels = defaultCategories
	}
	set := map[string]bool{}
	for i, label := range labels {
		category := canonicalCategory(label)
		if !slices.Contains(knownCategories, category) {
			return nil, failure(ErrSelection, "category %d is unknown: choose from %s", i+1, strings.Join(knownCategories, ", "))
		}
		set[category] = true
	}
	// A name without a category may be of any, so it is shared only if none is left out.
	set[""] = !slices.ContainsFunc(defaultCategories, func(category string) bool { return !set[category] })
	return set, nil
}

func unmet(values []string, clean func(string) string) map[string]bool {
	set := make(map[string]bool, len(values))
	for _, value := range values {
		set[clean(value)] = false
	}
	return set
}

func idSet(ids []string) map[string]bool {
	set := make(map[string]bool, len(ids))
	for _, id := range ids {
		set[strings.TrimSpace(id)] = true
	}
	return set
}

// foldTag mirrors the lower-casing of Datashare's tags field.
func foldTag(tag string) string { return strings.ToLower(tag) }

// narrowed reports whether the selection is of less than whole projects.
func (sc *scope) narrowed() bool {
	return len(sc.Tags)+len(sc.Folders)+len(sc.DocumentIDs) > 0
}

// admits reports whether a document of a chosen project is selected.
func (sc *scope) admits(id, folder string, tags []string) bool {
	admitted := !sc.narrowed()
	meet := func(set map[string]bool, value string) {
		if _, chosen := set[value]; chosen {
			set[value], admitted = true, true
		}
	}
	meet(sc.ids, id)
	for _, tag := range tags {
		meet(sc.tags, foldTag(tag))
	}
	for ancestor := range ancestors(folder) {
		meet(sc.folders, ancestor)
	}
	return admitted
}

// checkAllMet refuses a selection of which a part selected nothing: a typo or a
// renamed folder would otherwise shrink the publication unnoticed.
func (sc *scope) checkAllMet() error {
	if sc.tolerant {
		return nil
	}
	for _, list := range []struct {
		what   string
		values []string
		met    map[string]bool
		clean  func(string) string
		kind   error
	}{
		{"tag", sc.Tags, sc.tags, foldTag, ErrSelection},
		{"folder", sc.Folders, sc.folders, cleanFolder, ErrSelection},
		{"document id", sc.DocumentIDs, sc.ids, strings.TrimSpace, ErrNotFound},
	} {
		var positions []int
		for i, value := range list.values {
			if !list.met[list.clean(value)] {
				positions = append(positions, i+1)
			}
		}
		switch {
		case len(positions) == 1:
			return failure(list.kind, "%s %d of %d selects no document in the chosen projects: correct or remove it",
				list.what, positions[0], len(list.values))
		case len(positions) > 1:
			return failure(list.kind, "%d of the %d %ss select no document in the chosen projects, starting with numbers %v: correct or remove them",
				len(positions), len(list.values), list.what, positions[:min(len(positions), 10)])
		}
	}
	return nil
}

// chooseProjects returns the wanted projects, or all that exist if none is wanted, sorted.
func chooseProjects(wanted, existing []string) ([]string, error) {
	if len(wanted) == 0 {
		wanted = existing
	}
	for i, project := range wanted {
		if !slices.Contains(existing, project) {
			return nil, failure(ErrNotFound, "project %d of %d is not in this source: list the projects and choose among them", i+1, len(wanted))
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(wanted))), nil
}
