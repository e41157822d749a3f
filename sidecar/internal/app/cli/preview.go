package cli

import (
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

// Listing says which of a preview's lists to show.
type Listing struct {
	Names, Documents, Entries bool
	share.NamesPage
}

// shownPreview is a preview with the lists that were asked for.
type shownPreview struct {
	share.Preview
	Names     *share.PreviewNames     `json:"names,omitempty"`
	Documents *share.PreviewDocuments `json:"documents,omitempty"`
	Entries   *share.PreviewEntries   `json:"entries,omitempty"`
}

// review always brings the first entries of the never-share list, since those with a warning come first.
func (c *Client) review(choice Choice, listing Listing) (shown shownPreview, err error) {
	page, entries := share.Page{Contains: listing.Contains, Offset: listing.Offset, Limit: listing.Limit}, share.Page{Limit: new(10)}
	if listing.Entries {
		entries = page
	}
	shown.Preview, err = c.finishPreview(choice)
	if err == nil && listing.Names {
		shown.Names, err = call[*share.PreviewNames](c, post, "/preview/names", listing.NamesPage)
	}
	if err == nil && listing.Documents {
		shown.Documents, err = call[*share.PreviewDocuments](c, post, "/preview/documents", page)
	}
	if err == nil && shown.NeverShare.Entries > 0 {
		shown.Entries, err = call[*share.PreviewEntries](c, post, "/preview/never-share", entries)
	}
	return shown, err
}

func (c *Client) Preview(choice Choice, listing Listing) error {
	shown, err := c.review(choice, listing)
	if err != nil {
		return err
	}
	defer c.printListWarnings(shown)
	return c.show(shown, func() {
		c.printPreview(shown)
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
		if listing.Entries && shown.Entries != nil {
			c.printEffects(*shown.Entries, listing.Offset)
		}
		c.say("")
		c.say("Nothing has left this computer. 'preview' with --names, --documents or --entries lists it; 'publish' shares exactly this.")
	})
}

func (c *Console) printEffects(page share.PreviewEntries, offset int) {
	for _, effect := range page.Entries {
		c.say("")
		c.say("“%s” removed %s.", shownEntry(effect.Text), count(effect.Removed, "spelling"))
		for _, spelling := range effect.Spellings {
			c.say("  removed       %s", spelling)
		}
		for _, doubt := range effect.Doubts {
			c.say("  still shared  %s (%s?)", doubt.Name, doubt.Reason)
		}
	}
	if end := offset + len(page.Entries); end < page.Total {
		c.say("%d of %s. --offset %d shows the next.", len(page.Entries), count(page.Total, "line"), end)
	}
}

var dropReasons = map[corpus.Reason]string{
	corpus.NeverShared:      "covered by your never-share list",
	corpus.Excluded:         "left out by you",
	corpus.Pronoun:          "pronouns",
	corpus.ExcludedDocument: "only in documents that you left out",
	corpus.Rare:             "in too few documents",
	corpus.Hidden:           "hidden in Datashare",
	corpus.OtherCategory:    "of a kind that is not chosen",
	corpus.UnknownCategory:  "of an unknown kind",
	corpus.NoKey:            "too long, or without a letter or digit",
}

func (c *Console) printPreview(shown shownPreview) {
	if shown.File != nil {
		c.printLayoutFor(*shown.File, "--source-")
	}
	var drops [][]string
	for _, dropped := range shown.Dropped {
		drops = append(drops, row("Left out", count(dropped.Names, "name")+": "+dropReasons[dropped.Reason]))
	}
	c.printExposure(*shown.Selection, *shown.Exposure, drops...)
	if shown.Overflow != nil {
		c.say("")
		c.say("%s", shown.Overflow.Problem().Detail)
	}
}

// printListWarnings is on standard error, so that it shows with --json too.
func (c *Console) printListWarnings(shown shownPreview) {
	if shown.Entries == nil {
		return
	}
	unsaid := shown.NeverShare.Warnings
	for _, effect := range shown.Entries.Entries {
		if effect.Removed == 0 {
			c.note("Warning: the never-share entry “%s” removed nothing. Check its spelling.", shownEntry(effect.Text))
		}
		for _, name := range effect.Unmatched {
			c.note("Warning: “%s”, on your never-share list, removed nothing. Check its spelling.", name)
		}
		if effect.Warns() {
			unsaid--
		}
	}
	if unsaid > 0 {
		c.note("Warning: so did %d more. 'preview --entries' lists them.", unsaid)
	}
	if shown.NeverShare.Doubts > 0 {
		c.note("Still shared, and perhaps of someone on your never-share list: %s. 'preview --entries' lists them.",
			count(shown.NeverShare.Doubts, "name"))
	}
}
