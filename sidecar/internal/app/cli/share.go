package cli

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

// Choice is what the command line says about a selection. If it chooses no documents,
// they are those of the latest preview or else of the last publication.
type Choice struct {
	corpus.Selection
	// ReplaceNeverShare drops the standing list, to which the Selection's is otherwise added.
	ReplaceNeverShare bool
}

// explicitSelection sends even an empty never-share list, which differs from none.
type explicitSelection struct {
	corpus.Selection
	NeverShare []string `json:"neverShare"`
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
	latest, err := call[share.Preview](c, get, "/preview", nil)
	if err != nil {
		return latest, err
	}
	publication, err := call[share.Publication](c, get, "/publication", nil)
	if err != nil {
		return latest, err
	}
	earlier := slices.DeleteFunc([]*corpus.Selection{latest.Selection, publication.Selection}, func(s *corpus.Selection) bool { return s == nil })
	selection := choice.Selection
	if !choice.Everything && len(choice.Projects)+len(choice.Tags)+len(choice.Folders)+len(choice.DocumentIDs) == 0 {
		unchanged := len(choice.Categories)+len(choice.NeverShare) == 0 && !choice.ReplaceNeverShare
		switch {
		case len(earlier) == 0:
			return latest, errors.New("nothing is selected: give --project, --tag, --folder, --ids or --everything ('catalog' lists what there is)")
		case unchanged && latest.ID != "" && latest.Work.State != share.Failed:
			return latest, nil
		}
		if selection = *earlier[0]; len(choice.Categories) > 0 {
			selection.Categories = choice.Categories
		}
	}
	// A name that was kept out of a preview stays out, even if the next command forgets to say so.
	neverShare := append([]string{}, choice.NeverShare...)
	for _, before := range earlier {
		if !choice.ReplaceNeverShare {
			neverShare = append(neverShare, before.NeverShare...)
		}
	}
	slices.Sort(neverShare)
	return call[share.Preview](c, post, "/preview", explicitSelection{selection, slices.Compact(neverShare)})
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
	if work.Problem != nil {
		return work.Problem
	}
	return nil
}

// Listing says which of a preview's lists to show.
type Listing struct {
	Names, Documents bool
	share.Page
}

func (c *Client) Preview(choice Choice, listing Listing) error {
	var shown struct {
		share.Preview
		Names     *share.PreviewNames     `json:"names,omitempty"`
		Documents *share.PreviewDocuments `json:"documents,omitempty"`
	}
	var err error
	shown.Preview, err = c.finishPreview(choice)
	if err == nil && listing.Names {
		shown.Names, err = call[*share.PreviewNames](c, post, "/preview/names", listing.Page)
	}
	if err == nil && listing.Documents {
		shown.Documents, err = call[*share.PreviewDocuments](c, post, "/preview/documents", listing.Page)
	}
	if err != nil {
		return err
	}
	return c.show(shown, func() {
		c.printExposure(*shown.Selection, *shown.Exposure)
		if shown.Names != nil {
			rows := [][]string{{"DOCUMENTS", "KIND", "NAME"}}
			for _, name := range shown.Names.Names {
				rows = append(rows, row(name.Documents, strings.ToLower(name.Category), name.Name.Name))
			}
			c.printPage(rows, listing.Offset, shown.Names.Total, "name")
		}
		if shown.Documents != nil {
			rows := [][]string{{"PROJECT", "DOCUMENT", "NAMES", "TITLE", "IDENTIFIED BY"}}
			for _, d := range shown.Documents.Documents {
				rows = append(rows, row(d.Document.Project, d.Document.ID, len(d.Names), d.Document.Title, firstFew(d.IdentifiedBy)))
			}
			c.printPage(rows, listing.Offset, shown.Documents.Total, "document")
		}
		c.say("")
		c.say("Nothing has left this computer. 'preview --names' and 'preview --documents' list it; 'publish' shares exactly this.")
	})
}

func firstFew(values []string) string {
	const few = 5
	if len(values) > few {
		return fmt.Sprintf("%s and %d more", strings.Join(values[:few], "; "), len(values)-few)
	}
	return strings.Join(values, "; ")
}

func (c *Console) printPage(rows [][]string, offset, total int, thing string) {
	c.say("")
	c.list(rows, "No "+thing+" is on this page.")
	if end := offset + len(rows) - 1; end < total {
		c.say("%d of %s. --offset %d shows the next.", len(rows)-1, count(total, thing), end)
	}
}

func describeSelection(s corpus.Selection) string {
	var parts []string
	if s.Everything {
		parts = append(parts, "everything")
	}
	for _, part := range []struct {
		what   string
		values []string
	}{{"projects", s.Projects}, {"tags", s.Tags}, {"folders", s.Folders}, {"documents", s.DocumentIDs}, {"only", s.Categories}} {
		if len(part.values) > 0 {
			parts = append(parts, part.what+": "+firstFew(part.values))
		}
	}
	return strings.Join(parts, ", ")
}

func (c *Console) printExposure(selection corpus.Selection, figures share.Figures) {
	c.table([][]string{
		row("Selection", describeSelection(selection)),
		row("Searchable", count(figures.Names, "name")+" in "+count(figures.Documents, "document")),
		row("Never shared", count(len(selection.NeverShare), "name")+" on your list"),
	})
	if figures.Names == 0 {
		return
	}
	c.say("")
	c.say("No member can read the documents or list the names. But one who guesses the names can test ten in a search:")
	cost := count(figures.SearchesToMap, "search")
	if months := figures.MonthsToMap; months >= 1 {
		cost += fmt.Sprintf(", or %.1f months of one member's quota,", months)
	} else if months > 0 {
		cost += ", less than a month of one member's quota,"
	}
	c.say("%s would show which of these names appear together, and in how many documents.", cost)
	c.say("A single name singles out %d of the %s.", figures.IdentifiableDocuments, count(figures.Documents, "document"))
}

// Publish shows what a choice exposes, asks, and publishes exactly that. With wait, it goes on until the hub has it.
func (c *Client) Publish(choice Choice, yes, wait bool) error {
	preview, err := c.finishPreview(choice)
	if err != nil {
		return err
	}
	if !c.JSON {
		c.printExposure(*preview.Selection, *preview.Exposure)
		c.say("")
	}
	if err := c.Confirm(yes, "Every member will be able to search for these names, and what they find cannot be taken back."); err != nil {
		return err
	}
	if _, err := call[share.Publication](c, post, "/publication", api.PublishRequest{Preview: &preview.ID}); err != nil {
		return err
	}
	publication, err := c.finishPublication(wait)
	if err != nil {
		return err
	}
	if publication.State == share.None {
		return errors.New("the publication was withdrawn meanwhile, so nothing is shared")
	}
	if publication.Work.State == share.Idle {
		return errors.New("the sidecar was restarted meanwhile: see what 'publication' says is shared")
	}
	return c.show(publication, func() { c.say("%s", publicationStates[publication.State]) })
}

var publicationStates = map[string]string{
	share.None:    "Nothing is shared. Searches are answered from an empty collection.",
	share.Waiting: "Published. It reaches the hub on the sidecar's own schedule, so keep the sidecar running.",
	share.Live:    "Published, and on the hub.",
}

func (c *Client) finishPublication(untilLive bool) (share.Publication, error) {
	progress := c.progress()
	defer progress.end()
	publication, err := watch(c, "/publication", func(p share.Publication) bool {
		if untilLive && p.Work.State == share.Done && p.State == share.Waiting {
			progress.show("Waiting for the hub", 0, 0)
			return false
		}
		return progress.follow(p.Work)
	})
	if err != nil {
		return publication, err
	}
	return publication, failureOf(publication.Work)
}

// Publication shows what is shared. With check, it first compares that with the source.
func (c *Client) Publication(check bool) error {
	publication, err := call[share.Publication](c, get, "/publication", nil)
	if err == nil && check {
		if _, err = call[share.Publication](c, post, "/publication/check", nil); err == nil {
			publication, err = c.finishPublication(false)
		}
	}
	if err != nil {
		return err
	}
	return c.show(publication, func() {
		c.say("%s", publicationStates[publication.State])
		if work := publication.Work; work.Running() {
			c.say("Work is under way: %s, %d of %d.", work.State, work.Done, work.Total)
		} else if work.Problem != nil {
			c.say("The last attempt failed. %s", work.Problem.Detail)
		}
		if publication.Selection == nil || publication.Exposure == nil {
			return
		}
		c.say("Since %s it has answered %s.", when(publication.PublishedAt), count(publication.Answered, "search"))
		if publication.OutOfDate {
			c.say("Your documents have changed since. Publish again to bring it up to date.")
		} else {
			c.say("It agreed with your documents on %s.", when(publication.CheckedAt))
		}
		c.say("")
		c.printExposure(*publication.Selection, *publication.Exposure)
	})
}

func (c *Client) Withdraw() error {
	publication, err := call[share.Publication](c, remove, "/publication", nil)
	if err != nil {
		return err
	}
	return c.show(publication, func() { c.say("%s", publicationStates[publication.State]) })
}
