package corpus

import (
	"context"
	"maps"
	"slices"
)

// readAsListed holds one batch of documents at a time, so that there may be any number.
func (x *index) readAsListed(ctx context.Context, projects []string, c *collector, progress Progress) error {
	queries := documentQueries(c.scope)
	done, total := 0, 0
	for _, project := range projects {
		for _, query := range queries {
			_, found, err := aggregate[struct{}](ctx, x.server, project, query, object{})
			if err != nil {
				return err
			}
			total += found
		}
	}
	progress.report(done, total)
	for _, project := range projects {
		batch, met := map[string]*draft{}, marks{}
		flush := func() error {
			defer clear(batch)
			if len(batch) == 0 {
				return nil
			}
			return x.readEntities(ctx, project, slices.Collect(maps.Values(batch)), c)
		}
		visit := func(h hit[documentSource], _ int) error {
			c.scope.admits(h.ID, h.Source.Dirname, h.Source.Tags)
			done++
			progress.report(min(done, total), total)
			// Two queries may find one document.
			if len(queries) == 1 || met.add(markOf(h.ID)) {
				batch[h.ID] = &draft{Document: Document{ID: h.ID, Project: project}}
			}
			if len(batch) < batchSize {
				return nil
			}
			return flush()
		}
		for _, query := range queries {
			err := scroll(ctx, x.server, project, query, []string{"type", "dirname", "tags"}, visit)
			if err != nil {
				return err
			}
		}
		err := flush()
		if err != nil {
			return err
		}
	}
	return c.scope.checkAllMet()
}
