package cli

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

// Choice is what the command line says about a selection. If it chooses no documents,
// they are those of the latest preview or else of the last publication.
type Choice struct {
	corpus.Selection
	// These stay as they were if they are nil.
	NamesOnly, Similar *bool
	MinDocuments       *int
	ReplaceExcluded    bool
	List               ListFiles
}

func (c Choice) choosesDocuments() bool {
	return c.Everything || len(c.Projects)+len(c.Tags)+len(c.Folders)+len(c.DocumentIDs) > 0
}

// after returns the selection that the choice makes of an earlier one.
func (c Choice) after(earlier corpus.Selection) corpus.Selection {
	next := earlier
	if c.choosesDocuments() {
		next.Everything, next.Projects, next.Tags = c.Everything, c.Projects, c.Tags
		next.Folders, next.DocumentIDs = c.Folders, c.DocumentIDs
	}
	if c.choosesDocuments() || len(c.Categories) > 0 {
		next.Categories = c.Categories
	}
	// What was kept out stays out, even if the next command forgets to say so.
	if c.ReplaceExcluded {
		next.ExcludedNames, next.ExcludedDocumentIDs = nil, nil
	}
	next.ExcludedNames = union(next.ExcludedNames, c.ExcludedNames)
	next.ExcludedDocumentIDs = union(next.ExcludedDocumentIDs, c.ExcludedDocumentIDs)
	next.NamesOnly = *cmp.Or(c.NamesOnly, &earlier.NamesOnly)
	next.Similar = *cmp.Or(c.Similar, &earlier.Similar)
	next.MinDocuments = *cmp.Or(c.MinDocuments, &earlier.MinDocuments)
	next.File = cmp.Or(c.File, earlier.File)
	return next
}

func union(first, second []string) []string {
	if len(second) == 0 {
		return first
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(first, second))))
}

func (c *Client) Catalog() error {
	catalog, err := call[api.Catalog](c, get, "/catalog", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"PROJECT", "PART", "DOCUMENTS", "VALUE"}}
	for _, project := range catalog.Projects {
		rows = append(rows, row(project.Name, "all", project.Documents))
		for _, tag := range project.Tags {
			rows = append(rows, row(project.Name, "tag", tag.Documents, tag.Value))
		}
		for _, folder := range project.Folders {
			rows = append(rows, row(project.Name, "folder", folder.Documents, folder.Value))
		}
	}
	return c.show(catalog, func() { c.list(rows, "There are no documents to share. Check the sidecar's --source.") })
}

// startPreview reads the choice, unless the latest preview is of that already.
func (c *Client) startPreview(choice Choice) (share.Preview, error) {
	_, err := c.addToList(choice.List)
	if err != nil {
		return share.Preview{}, err
	}
	latest, err := call[share.Preview](c, get, "/preview", nil)
	if err != nil {
		return latest, err
	}
	publication, err := call[share.Publication](c, get, "/publication", nil)
	if err != nil {
		return latest, err
	}
	earlier := cmp.Or(latest.Selection, publication.Selection)
	if earlier == nil && !choice.choosesDocuments() {
		return latest, errors.New("nothing is selected: give --project, --tag, --folder, --ids or --everything ('catalog' lists what there is)")
	}
	earlier = cmp.Or(earlier, &corpus.Selection{})
	selection := choice.after(*earlier)
	if publication.Selection != nil && latest.Selection != nil {
		selection.NeverShare = union(selection.NeverShare, publication.Selection.NeverShare)
	}
	switch {
	case choice.choosesDocuments() || latest.ID == "" || latest.Work.State == share.Failed:
		return call[share.Preview](c, post, "/preview", selection)
	case reflect.DeepEqual(choice.after(*earlier), *earlier):
		return latest, nil
	}
	return call[share.Preview](c, put, "/preview", selection)
}

var errReplaced = errors.New("another command or the page replaced this preview: try again")

func (c *Client) finishPreview(choice Choice) (share.Preview, error) {
	started, err := c.startPreview(choice)
	if err != nil {
		return started, err
	}
	progress := c.progress()
	defer progress.end()
	preview, err := watch(c, "/preview", func(p share.Preview) bool { return p.ID != started.ID || progress.follow(p.Work) })
	switch {
	case err != nil:
		return preview, err
	case preview.ID != started.ID:
		return preview, errReplaced
	}
	return preview, failureOf(preview.Work)
}

// follow shows the work, and reports whether it has ended.
func (p *progress) follow(work share.Work) bool {
	if work.Running() {
		p.show(map[string]string{share.Reading: "Reading your documents", share.Encoding: "Encoding the names"}[work.State], work.Done, work.Total)
	}
	return !work.Running()
}

func failureOf(work share.Work) error {
	if work.Remedy == share.NamesOnlyRemedy {
		return fmt.Errorf("%w For names only, add --names-only.", work.Problem)
	}
	if work.Problem != nil {
		return work.Problem
	}
	return nil
}
