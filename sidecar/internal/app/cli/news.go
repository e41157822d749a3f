package cli

import (
	"context"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/news"
)

type newsCommand struct {
	folderFlags
	Seen          bool    `env:"-" help:"Then take these matches and warnings out of the news."`
	Notifications *string `env:"-" enum:"on,off" placeholder:"on|off" help:"Show a desktop notification, with no name or text, when no page is open."`
}

func (n *newsCommand) Run(ctx context.Context) error {
	if n.Notifications != nil {
		return n.with(ctx, n.setNotifications)
	}
	return n.with(ctx, n.list)
}

func (n *newsCommand) setNotifications(c *Client) error {
	change := api.PreferencesChange{Notifications: new(*n.Notifications == "on")}
	chosen, err := call[journalist.Preferences](c, put, "/preferences", change)
	if err != nil {
		return err
	}
	return c.show(chosen, func() { c.say("Notifications are %s.", *n.Notifications) })
}

func (n *newsCommand) list(c *Client) error {
	unseen, err := call[news.News](c, get, "/news", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"WHEN", "WHAT", "WHERE", "ABOUT"}}
	for _, item := range unseen.Items {
		where := subject(item.Search, item.List)
		switch item.Kind {
		case news.Message:
			where = "conversation " + item.Conversation
		case news.Warning:
			where = string(item.Code)
		}
		rows = append(rows, row(when(item.At), count(item.Count, item.Kind), where, item.Title))
	}
	err = c.show(unseen, func() { c.list(rows, "Nothing is new.") })
	if err != nil || !n.Seen {
		return err
	}
	return c.markSeen(journalist.Seen{AsOf: unseen.AsOf})
}

func (c *Client) markSeen(seen journalist.Seen) error {
	_, err := call[struct{}](c, post, "/news/seen", seen)
	return err
}
