package cli

import (
	"cmp"
	"errors"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/corpus"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/share"
)

// Publish shows what a choice exposes, asks, and publishes exactly that. With wait, it goes on until the hub has it.
func (c *Client) Publish(choice Choice, yes, wait bool) error {
	preview, err := c.review(choice, Listing{})
	if err != nil {
		return err
	}
	if preview.Overflow != nil {
		return preview.Overflow.Problem()
	}
	if !c.JSON {
		c.printPreview(preview)
		c.say("")
	}
	c.printListWarnings(preview)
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

// Publication shows what is shared, after any change of setting, check or removal that is asked for.
func (c *Client) Publication(check, removeNow bool, publishRemovals *bool) (err error) {
	if publishRemovals != nil {
		_, err = call[share.Publication](c, put, "/publication/settings", share.Settings{PublishRemovals: *publishRemovals})
	}
	if err == nil && removeNow {
		err = c.workOnPublication("/publication/removals")
	} else if err == nil && check {
		err = c.workOnPublication("/publication/check")
	}
	if err != nil {
		return err
	}
	publication, err := call[share.Publication](c, get, "/publication", nil)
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
		c.printFindings(publication)
		c.say("")
		c.printExposure(*publication.Selection, *publication.Exposure)
	})
}

func (c *Client) workOnPublication(path string) error {
	_, err := call[share.Publication](c, post, path, nil)
	if err == nil {
		_, err = c.finishPublication(false)
	}
	return err
}

func (c *Console) printFindings(p share.Publication) {
	switch {
	case p.OutOfDate:
		c.say("Your documents or your never-share list have changed since. Publish again to bring it up to date.")
	case p.Checking:
		c.say("It is being compared with your documents and your never-share list. --check waits for the result.")
	default:
		c.say("It agreed with your documents on %s.", when(p.CheckedAt))
	}
	if p.CheckProblem != nil {
		c.say("It could not be compared since. %s", p.CheckProblem.Detail)
	}
	if p.Changes != nil {
		c.printChanges(*p.Changes)
	}
	if p.Covered != nil {
		c.say("Warning: members can find %s that your never-share list covers: %s.",
			count(p.Covered.Count, "spelling"), firstOf(p.Covered.Examples, p.Covered.Count))
	}
	if p.Covered != nil || (p.Changes != nil && p.Changes.Removals) {
		c.say("'publication --remove-now' takes out what has gone, and adds nothing.")
	}
	if !p.RemovalsAt.IsZero() {
		c.say("Otherwise that happens by itself, with the routine record after %s.", when(p.RemovalsAt))
	} else if p.PublishRemovals {
		c.say("Removals are published automatically. New names wait for you.")
	}
}

func (c *Console) printChanges(changes share.Changes) {
	var rows [][]string
	add := func(what string, total int, examples []string) {
		if total > 0 {
			rows = append(rows, row(what, total, firstOf(examples, total)))
		}
	}
	addDocuments := func(what string, some corpus.Some[crossing.Document]) {
		var titles []string
		for _, document := range some.Examples {
			titles = append(titles, cmp.Or(document.Title, document.ID))
		}
		add(what, some.Count, titles)
	}
	add("New names", changes.NamesAdded.Count, changes.NamesAdded.Examples)
	add("Names gone", changes.NamesRemoved.Count, changes.NamesRemoved.Examples)
	addDocuments("New documents", changes.DocumentsAdded)
	addDocuments("Documents gone", changes.DocumentsRemoved)
	addDocuments("Documents changed", changes.DocumentsChanged)
	c.table(rows)
	if changes.Deleted {
		c.say("Warning: something that you have deleted or hidden can still be found.")
	}
}

func (c *Client) Withdraw() error {
	publication, err := call[share.Publication](c, remove, "/publication", nil)
	if err != nil {
		return err
	}
	return c.show(publication, func() { c.say("%s", publicationStates[publication.State]) })
}
