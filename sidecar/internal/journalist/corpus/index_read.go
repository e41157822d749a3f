package corpus

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strings"
)

const (
	// batchSize is how many document ids go in one query.
	batchSize = 1_000
	// parentField is where the join field indexes a child's parent id. A terms query
	// on it is an ordinary look-up, unlike has_parent and has_child.
	parentField = "join#Document"
)

func (x *index) Read(ctx context.Context, selection Selection, progress Progress) ([]Document, error) {
	return readDocuments(ctx, x, selection, progress)
}

// Collect lists the selected documents, and fetches their entities a batch at a time.
// So it never sees the rest of the index, nor entities whose document is gone.
func (x *index) Collect(ctx context.Context, selection Selection, progress Progress) (*Collection, error) {
	sc, err := newScope(selection)
	if err != nil {
		return nil, err
	}
	projects, err := x.chosenProjects(ctx, selection)
	if err != nil {
		return nil, err
	}
	c, read := newCollector(sc), x.readListed
	if sc.NamesOnly {
		read = x.readAsListed
	}
	err = read(ctx, projects, c, progress)
	if err != nil {
		return nil, err
	}
	return c.done(), nil
}

// readListed lists everything first, so that a selection that cannot be used is refused early.
func (x *index) readListed(ctx context.Context, projects []string, c *collector, progress Progress) (err error) {
	listed, total := make([][]*draft, len(projects)), 0
	for i, project := range projects {
		if listed[i], err = x.listDocuments(ctx, project, c.scope, total); err != nil {
			return err
		}
		total += len(listed[i])
	}
	if err := c.scope.checkAllMet(); err != nil {
		return err
	}
	done := 0
	progress.report(done, total)
	for i, project := range projects {
		for batch := range slices.Chunk(listed[i], batchSize) {
			if err := x.readEntities(ctx, project, batch, c); err != nil {
				return err
			}
			done += len(batch)
			progress.report(done, total)
		}
	}
	return nil
}

// documentQueries returns queries that together find a scope's documents.
func documentQueries(sc *scope) []object {
	documents := ofType("Document")
	if !sc.narrowed() {
		return []object{documents}
	}
	var queries []object
	if len(sc.Tags) > 0 {
		queries = append(queries, allOf(documents, clause("terms", "tags", sc.Tags)))
	}
	if len(sc.folders) > 0 {
		queries = append(queries, allOf(documents, inFolders(slices.Sorted(maps.Keys(sc.folders))...)))
	}
	for ids := range slices.Chunk(slices.Sorted(maps.Keys(sc.ids)), batchSize) {
		queries = append(queries, allOf(documents, clause("ids", "values", ids)))
	}
	return queries
}

// inFolders uses dirname itself: dirname.tree splits on one system's separator only.
func inFolders(folders ...string) object {
	clauses := []object{clause("terms", "dirname", folders)}
	for _, folder := range folders {
		for _, prefix := range subfolderPrefixes(folder) {
			clauses = append(clauses, clause("prefix", "dirname", prefix))
		}
	}
	return anyOf(clauses...)
}

type documentSource struct {
	Title         label
	Path, Dirname string
	Tags          labels
}

// listDocuments returns a project's selected documents. Earlier projects gave `others` of them.
func (x *index) listDocuments(ctx context.Context, project string, sc *scope, others int) ([]*draft, error) {
	var drafts []*draft
	byID := map[string]*draft{}
	visit := func(h hit[documentSource], total int) error {
		// The server has chosen already; this records which parts of the selection are met.
		sc.admits(h.ID, h.Source.Dirname, h.Source.Tags)
		path := h.Source.Path
		found := Document{
			ID: h.ID, Project: project, Routing: cmp.Or(h.Routing, h.ID),
			Title: cmp.Or(string(h.Source.Title), path[strings.LastIndexAny(path, separators(path))+1:]),
		}
		// Two queries may find one document, and two shards may hold one id.
		if d := byID[h.ID]; d == nil {
			byID[h.ID] = &draft{Document: found}
			drafts = append(drafts, byID[h.ID])
		} else if found.Routing < d.Routing {
			d.Document = found
		}
		return checkDocumentCount(others + max(total, len(drafts)))
	}
	for _, query := range documentQueries(sc) {
		if err := scroll(ctx, x.server, project, query, []string{"title", "path", "dirname", "tags"}, visit); err != nil {
			return nil, err
		}
	}
	return drafts, nil
}

// readEntities fetches all of a batch's entities, whatever their category: a hidden
// record also hides the name as other extractors filed it.
func (x *index) readEntities(ctx context.Context, project string, batch []*draft, c *collector) error {
	type source struct {
		entity
		Join struct{ Parent label }
	}
	ids, byID := make([]string, len(batch)), make(map[string]*draft, len(batch))
	for i, d := range batch {
		ids[i], byID[d.ID] = d.ID, d
	}
	query := allOf(ofType("NamedEntity"), clause("terms", parentField, ids))
	fields := []string{"mention", "category", "isHidden", "hidden", "join"}
	err := scroll(ctx, x.server, project, query, fields, func(h hit[source], _ int) error {
		d := byID[string(h.Source.Join.Parent)]
		if d == nil {
			return failure(ErrMalformed, "the index holds an entity that does not name its document as Datashare does: extract the entities again")
		}
		return c.add(d, h.Source.entity)
	})
	if err == nil {
		err = x.confirmDocuments(ctx, project, ids)
	}
	if err != nil {
		return err
	}
	for _, d := range batch {
		if err := c.finish(d); err != nil {
			return err
		}
	}
	return nil
}

// confirmDocuments checks that none was deleted since it was listed. A document is
// indexed as its own parent, so this also fails on a server that cannot search
// parentField, where the query for entities would find nothing without complaint.
func (x *index) confirmDocuments(ctx context.Context, project string, ids []string) error {
	_, found, err := aggregate[struct{}](ctx, x.server, project, allOf(ofType("Document"), clause("terms", parentField, ids)), object{})
	if err == nil && found < len(ids) {
		return failure(ErrUnavailable, "%s could not be found again while reading: wait until Datashare has finished changing the project, then try again",
			counted(len(ids)-found, "selected document"))
	}
	return err
}
