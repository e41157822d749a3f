package corpus

import (
	"context"
	"errors"
	"strings"
)

const (
	// folderSample is how many of the fullest folders a catalog builds its tree from.
	folderSample = 4 * MaxChoices
	// suggestionSample is how many matching entities of each shard are ranked.
	suggestionSample = 2_000
)

type bucket struct {
	Key   string
	Count int `json:"doc_count"`
}

func topTerms(field string, size int) object {
	return object{"terms": object{"field": field, "size": size}}
}

// eachOpenProject passes over closed indices, so that one archived project does not stop all browsing.
func (x *index) eachOpenProject(ctx context.Context, wanted []string, visit func(project string) error) error {
	projects, err := x.projects(ctx, wanted)
	if err != nil {
		return err
	}
	for _, project := range projects {
		if err := visit(project); err != nil && !errors.Is(err, errClosed) {
			return err
		}
	}
	return nil
}

func (x *index) Catalog(ctx context.Context) (Catalog, error) {
	catalog := Catalog{Projects: []Project{}}
	err := x.eachOpenProject(ctx, nil, func(project string) error {
		type answer struct{ Tags, Folders struct{ Buckets []bucket } }
		found, documents, err := aggregate[answer](ctx, x.server, project, ofType("Document"),
			object{"tags": topTerms("tags", MaxChoices), "folders": topTerms("dirname", folderSample)})
		if err != nil {
			return err
		}
		tags := map[string]int{}
		for _, b := range found.Tags.Buckets {
			tags[b.Key] = b.Count
		}
		folders, err := x.countFolders(ctx, project, found.Folders.Buckets)
		if err != nil {
			return err
		}
		catalog.Projects = append(catalog.Projects, Project{project, documents, topChoices(tags), topChoices(folders)})
		return nil
	})
	if err != nil {
		return Catalog{}, err
	}
	return catalog, nil
}

// countFolders adds the folders above a sample, and counts the fullest with the
// query that Read uses: sums over the sample would understate what is shared.
func (x *index) countFolders(ctx context.Context, project string, sample []bucket) (map[string]int, error) {
	estimates, filters := map[string]int{}, object{}
	for _, b := range sample {
		for folder := range ancestors(b.Key) {
			estimates[folder] += b.Count
		}
	}
	for _, folder := range mostFrequent(estimates, MaxChoices) {
		filters[folder] = inFolders(folder)
	}
	if len(filters) == 0 {
		return nil, nil
	}
	type answer struct {
		Folders struct{ Buckets map[string]bucket }
	}
	found, _, err := aggregate[answer](ctx, x.server, project, ofType("Document"), object{"folders": clause("filters", "filters", filters)})
	counts := map[string]int{}
	for folder, b := range found.Folders.Buckets {
		counts[folder] = b.Count
	}
	return counts, err
}

func (x *index) Suggest(ctx context.Context, projects []string, prefix string, limit int) ([]Name, error) {
	found, err := newSuggestions(prefix, limit)
	if err != nil {
		return nil, err
	}
	query := object{"bool": object{
		"filter": []object{ofType("NamedEntity"), clause("terms", "category", defaultCategories), anyOf(
			clause("match_bool_prefix", "mention", object{"query": prefix, "operator": "and"}),
			// Datashare's transliteration is too faulty for matching, but lets "jose a" offer "José Álvarez".
			clause("prefix", "mentionNorm", strings.Join(strings.Fields(plain(prefix)), " ")),
		)},
		"must_not": []object{clause("term", "isHidden", true), clause("term", "hidden", true)},
	}}
	aggregations := object{"sample": object{
		"sampler": object{"shard_size": suggestionSample},
		"aggs": object{"names": object{
			// Twice the limit, since several spellings may share a key. A map spares loading all of the index's names.
			"terms": object{"field": "mentionNorm", "size": 2 * found.limit, "execution_hint": "map"},
			"aggs":  object{"example": object{"top_hits": object{"size": 1, "_source": []string{"mention", "category"}}}},
		}},
	}}
	type spelling struct {
		bucket
		Example page[entity, struct{}]
	}
	type answer struct {
		Sample struct{ Names struct{ Buckets []spelling } }
	}
	err = x.eachOpenProject(ctx, projects, func(project string) error {
		if len(found.words) == 0 {
			return nil
		}
		result, _, err := aggregate[answer](ctx, x.server, project, query, aggregations)
		for _, b := range result.Sample.Names.Buckets {
			if hits := b.Example.Hits.Hits; len(hits) > 0 && hits[0].Source != nil {
				found.add(*hits[0].Source, b.Count)
			}
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	return found.ranked(), nil
}
