package cli

import (
	"context"
	"fmt"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
)

type watchCommands struct {
	List  watchesList  `cmd:"" default:"withargs" help:"List your watches, and what they cost."`
	Set   watchesSet   `cmd:"" help:"Start, change or stop a watch."`
	Share watchesShare `cmd:"" help:"Set how much of your quota watches may spend."`
}

// subjectFlags name a search or a list.
type subjectFlags struct {
	Search string `env:"-" xor:"subject" required:"" placeholder:"NUMBER" help:"A search."`
	List   string `env:"-" xor:"subject" required:"" placeholder:"NUMBER" help:"A list."`
}

func subject(search, list string) string {
	if list != "" {
		return "list " + list
	}
	return "search " + search
}

type watchesList struct{ folderFlags }

func (w *watchesList) Run(ctx context.Context) error { return w.with(ctx, (*Client).watches) }

func (c *Client) watches() error {
	all, err := call[querier.Watches](c, get, "/watches", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"WATCH", "EVERY", "SEARCHES", "NEXT", "TITLE"}}
	for _, one := range all.Watches {
		rows = append(rows, row(subject(one.Search, one.List), one.Every, one.Searches, nextRepeat(one.Watch), one.Title))
	}
	return c.show(all, func() {
		c.list(rows, "You watch nothing.")
		c.say("Watches may spend %d%% of your quota, which is %s. They need %d, and have used %d.",
			all.Share, count(all.Allowed, "search"), all.Needed, all.Used)
		if all.Needed > all.Allowed {
			c.say("Some repeats will be late. Watch less, or raise their share with 'datashare-network watches share'.")
		}
	})
}

func nextRepeat(watch querier.Watch) string {
	if watch.Held {
		return "when there are searches for it"
	}
	return fmt.Sprintf("between %s and %s", when(watch.NextFrom), when(watch.NextBy))
}

func (c *Console) printWatch(watch *querier.Watch) {
	if watch != nil {
		c.say("It is repeated every %s, next %s.", watch.Every, nextRepeat(*watch))
	}
}

type watchesSet struct {
	folderFlags
	subjectFlags
	Every string `arg:"" enum:"week,month,never" help:"week, month or never."`
}

func (w *watchesSet) Run(ctx context.Context) error {
	path := searchPath(w.Search)
	if w.List != "" {
		path = listPath(w.List)
	}
	return w.with(ctx, func(c *Client) error {
		_, err := call[struct{}](c, put, path+"/watch", api.WatchRequest{Every: w.Every})
		if err != nil {
			return err
		}
		return c.watches()
	})
}

type watchesShare struct {
	folderFlags
	Percent int `arg:"" help:"From 0 to 100."`
}

func (w *watchesShare) Run(ctx context.Context) error {
	return w.with(ctx, func(c *Client) error {
		_, err := call[struct{}](c, put, "/preferences", api.PreferencesChange{WatchShare: &w.Percent})
		if err != nil {
			return err
		}
		return c.watches()
	})
}
