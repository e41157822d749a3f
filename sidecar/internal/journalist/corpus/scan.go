package corpus

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// record is a document as a file or a Static holds it.
type record struct {
	Document
	// position counts from 1: the line of a file, or the place in a Static.
	position int
	folder   string
	tags     []string
	entities []entity
	// aliases counts the first entities, which the source says are all of one person or company.
	aliases int
	// scattered says that other records may hold more of the same document.
	scattered bool
}

// scanned is a source that can only be read from start to end.
type scanned struct {
	description string
	// unit is what a record's position counts.
	unit string
	scan func(progress Progress, visit func(record) error) error
}

// each visits the records of the wanted projects, or of all if none is wanted.
func (s scanned) each(ctx context.Context, wanted []string, progress Progress, visit func(record) error) error {
	if err := ctx.Err(); err != nil {
		return err
	}
	projects := map[string]bool{}
	err := s.scan(progress, func(r record) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		chosen, seen := projects[r.Project]
		if !seen {
			chosen = len(wanted) == 0 || slices.Contains(wanted, r.Project)
			projects[r.Project] = chosen
		}
		if len(projects) > MaxProjects {
			return failure(ErrMalformed, "%s %d: a source may have at most %d projects", s.unit, r.position, MaxProjects)
		}
		if !chosen {
			return nil
		}
		return visit(r)
	})
	if err != nil {
		return err
	}
	_, err = chooseProjects(wanted, slices.Collect(maps.Keys(projects)))
	return err
}

func (s scanned) Version(context.Context, Selection) (string, error) { return "", nil }

func (s scanned) Read(ctx context.Context, selection Selection, progress Progress) ([]Document, error) {
	return readDocuments(ctx, s, selection, progress)
}

func (s scanned) Collect(ctx context.Context, selection Selection, progress Progress) (*Collection, error) {
	sc, err := newScope(selection)
	if err != nil {
		return nil, err
	}
	c := newCollector(sc)
	positions := map[[2]string]int{}
	err = s.each(ctx, sc.Projects, progress, func(r record) error {
		if !sc.admits(r.ID, r.folder, r.tags) {
			return nil
		}
		if !sc.NamesOnly && !r.scattered {
			// Merging the two would claim that their names share a document.
			if first, seen := positions[r.identity()]; seen {
				return failure(ErrMalformed,
					"%s %d has the same id as %[1]s %[3]d: give each document its own id", s.unit, r.position, first)
			}
			positions[r.identity()] = r.position
		}
		if err := checkDocumentCount(len(positions)); err != nil {
			return err
		}
		d := &draft{Document: r.Document, scattered: r.scattered}
		for _, e := range r.entities {
			if err := c.add(d, e); err != nil {
				return err
			}
		}
		c.link(r.entities[:r.aliases])
		return c.finish(d)
	})
	// A missing project shows only at the end, when the others have been read.
	if err == nil || (sc.tolerant && errors.Is(err, ErrNotFound)) {
		err = sc.checkAllMet()
	}
	if err != nil {
		return nil, err
	}
	return c.done(), nil
}

// newcomers returns a test of whether a record is its document's first.
func newcomers() func(record) bool {
	met := marks{}
	return func(r record) bool { return !r.scattered || met.add(markOf(r.identity())) }
}

func (s scanned) Catalog(ctx context.Context) (Catalog, error) {
	type tally struct {
		documents     int
		tags, folders map[string]int
	}
	tallies, isFirst := map[string]*tally{}, newcomers()
	err := s.each(ctx, nil, nil, func(r record) error {
		t := tallies[r.Project]
		if t == nil {
			t = &tally{tags: map[string]int{}, folders: map[string]int{}}
			tallies[r.Project] = t
		}
		if isFirst(r) {
			t.documents++
		}
		for tag := range unmet(r.tags, foldTag) {
			t.tags[tag]++
		}
		for folder := range ancestors(r.folder) {
			t.folders[folder]++
		}
		return nil
	})
	if err != nil {
		return Catalog{}, err
	}
	catalog := Catalog{Projects: []Project{}}
	for _, name := range slices.Sorted(maps.Keys(tallies)) {
		t := tallies[name]
		catalog.Projects = append(catalog.Projects, Project{name, t.documents, topChoices(t.tags), topChoices(t.folders)})
	}
	return catalog, nil
}

func (s scanned) Suggest(ctx context.Context, projects []string, prefix string, limit int) ([]Name, error) {
	found, err := newSuggestions(prefix, limit)
	if err != nil {
		return nil, err
	}
	err = s.each(ctx, projects, nil, func(r record) error {
		for _, e := range r.entities {
			if found.completes(e.Mention) {
				found.add(e, 1)
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return found.ranked(), nil
}

func (s scanned) NamesOf(ctx context.Context, project, id, _ string) ([]Name, error) {
	return namesOf(ctx, s, project, id)
}

func (s scanned) Check(ctx context.Context) (string, error) {
	documents, isFirst := 0, newcomers()
	err := s.each(ctx, nil, nil, func(r record) error {
		if isFirst(r) {
			documents++
		}
		return nil
	})
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s, %s", s.description, counted(documents, "document")), nil
}

func counted(count int, noun string) string {
	if count != 1 {
		noun += "s"
	}
	return fmt.Sprint(count, " ", noun)
}
