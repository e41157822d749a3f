package corpus

import (
	"cmp"
	"context"
	"strconv"
)

// defaultProject holds the documents that name no project and come from no file.
const defaultProject = "default"

// Static is an in-memory Source, without tags or folders. A name without a Key
// gets that of its Spelling, and a document without an ID gets its position.
type Static []Document

func (s Static) source() scanned {
	return scanned{description: "in memory", unit: "document", scan: func(progress Progress, visit func(record) error) error {
		for i, document := range s {
			r := record{Document: document, position: i + 1, entities: make([]entity, len(document.Names))}
			r.ID = cmp.Or(r.ID, strconv.Itoa(r.position))
			r.Project = cmp.Or(r.Project, defaultProject)
			r.Routing = cmp.Or(r.Routing, r.ID)
			for j, name := range document.Names {
				r.entities[j] = entity{Mention: name.Spelling, Category: name.Category, key: name.Key}
			}
			if err := visit(r); err != nil {
				return err
			}
			progress.report(r.position, len(s))
		}
		return nil
	}}
}

func (s Static) Read(ctx context.Context, selection Selection, progress Progress) ([]Document, error) {
	return s.source().Read(ctx, selection, progress)
}

func (s Static) Collect(ctx context.Context, selection Selection, progress Progress) (*Collection, error) {
	return s.source().Collect(ctx, selection, progress)
}

func (s Static) Version(context.Context, Selection) (string, error) { return "", nil }

func (s Static) Catalog(ctx context.Context) (Catalog, error) { return s.source().Catalog(ctx) }

func (s Static) Suggest(ctx context.Context, projects []string, prefix string, limit int) ([]Name, error) {
	return s.source().Suggest(ctx, projects, prefix, limit)
}

func (s Static) NamesOf(ctx context.Context, project, id, _ string) ([]Name, error) {
	return namesOf(ctx, s, project, id)
}

func (s Static) Check(ctx context.Context) (string, error) { return s.source().Check(ctx) }
