package cli

import (
	"errors"
	"fmt"
	"net/url"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/app/api"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/board"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/owner"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/settings"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/tor"
)

func (c *Client) Status() error {
	status, err := call[api.Status](c, get, "/status", nil)
	if err != nil {
		return err
	}
	return c.show(status, func() { c.printStatus(status) })
}

func (c *Console) printStatus(status api.Status) {
	rows := [][]string{{"Membership", describeMembership(status.Membership)}}
	if network := status.Network; network != nil {
		rows = append(rows,
			row("Pseudonym", fmt.Sprintf("%s (%s)", status.Membership.Alias, status.Membership.Nym)),
			row("Network", fmt.Sprintf("%s, with %s and %s delivery", network.Name, count(network.Members, "other journalist"), network.Delivery)),
			row("Searches", fmt.Sprintf("%d left of %d, renewed on %s", status.Searches.Left, status.Searches.Quota, when(status.Searches.RenewsAt))),
			row("Hub", describeSync(status.Sync)),
			row("Answering", describeAnswering(status.Answering)),
			row("Unread", count(status.Unread, "message")),
			row("News", count(status.News, "item")),
		)
	}
	traffic := status.Traffic
	c.table(append(rows,
		row("Tor", describeTor(status.Tor)),
		row("Traffic", fmt.Sprintf("%.1f MB sent and %.1f MB received since %s", float64(traffic.SentBytes)/1e6, float64(traffic.ReceivedBytes)/1e6, when(traffic.Since))),
		row("Version", status.Version),
	))
	for _, notice := range status.Problems {
		c.say("")
		c.say("Problem: %s", notice.Detail)
		if notice.Dismissible {
			c.say("Once you have read this: datashare-network dismiss %s", notice.Code)
		}
	}
}

var reasons = map[string]string{
	"owner": "by its owner", "compromised": "as compromised", "departed": "because its owner left", "misuse": "for misuse",
}

func describeMembership(m journalist.Membership) string {
	switch {
	case m.SignInURL != "":
		return "sign in at " + m.SignInURL
	case m.State == "none":
		return "not joined: run 'datashare-network join'"
	case m.State == "waiting" && !m.VisibleAt.IsZero():
		return "joined; you appear to others after " + when(m.VisibleAt) + ", together with all who joined lately"
	case m.State == "waiting":
		return "joined, and not yet visible to others"
	case m.State == "revoking":
		return "revoking; keep the sidecar running until the hub has heard"
	case m.State == "revoked":
		return "revoked " + reasons[m.RevokedBecause]
	}
	return m.State
}

func describeSync(s board.Sync) string {
	text := s.Hub
	if !s.LastAt.IsZero() {
		text += ", last read " + when(s.LastAt)
	}
	if !s.CaughtUp {
		text += ", catching up"
	}
	return fmt.Sprintf("%s, %d of %s held", text, s.CollectionsHeld, count(s.CollectionsTotal, "collection"))
}

func describeAnswering(a owner.Answering) string {
	text := fmt.Sprintf("%d today of at most %d, %d waiting", a.AnsweredToday, a.DailyCap, a.Waiting)
	if a.Paused {
		return "paused; " + text
	}
	return text
}

func describeTor(status tor.Status) string {
	text := status.State
	switch status.State {
	case api.TorOff:
		text = "off, so only a network on this computer can be reached"
	case tor.Starting:
		text = fmt.Sprintf("starting, %d%%", status.Progress)
	}
	return strings.TrimSuffix(text+": "+status.Problem, ": ")
}

func (c *Client) Members() error {
	all, err := call[api.Members](c, get, "/members", nil)
	if err != nil {
		return err
	}
	rows := [][]string{{"JOURNALIST", "PSEUDONYM", "STANDING"}}
	for _, member := range all.Members {
		standing := "member"
		if member.RevokedBecause != "" {
			standing = "revoked " + reasons[member.RevokedBecause]
		}
		rows = append(rows, row(member.Alias, member.Nym, standing))
	}
	return c.show(all, func() { c.list(rows, "No other journalist is known yet.") })
}

// SettingsChange leaves the settings that are nil as they are.
type SettingsChange struct {
	Paused                       *bool
	DailyCap, ExpireAfterSeconds *int
}

// Settings makes the change, if any, and shows the result.
func (c *Client) Settings(change SettingsChange) error {
	chosen, err := call[settings.Settings](c, get, "/settings", nil)
	if err == nil && change != (SettingsChange{}) {
		apply(&chosen.Paused, change.Paused)
		apply(&chosen.DailyCap, change.DailyCap)
		apply(&chosen.ExpireAfterSeconds, change.ExpireAfterSeconds)
		chosen, err = call[settings.Settings](c, put, "/settings", chosen)
	}
	if err != nil {
		return err
	}
	return c.show(chosen, func() {
		c.table([][]string{
			row("Answering searches", map[bool]string{false: "on", true: "paused"}[chosen.Paused]),
			row("Daily cap", count(chosen.DailyCap, "search")),
			row("In new conversations", describeExpiry(chosen.ExpireAfterSeconds)),
		})
	})
}

func apply[T any](setting, change *T) {
	if change != nil {
		*setting = *change
	}
}

func describeExpiry(seconds int) string {
	if seconds == 0 {
		return "messages are kept until you delete them"
	}
	return "messages are erased after " + roughly(float64(seconds))
}

const refreshShows = "This shows your organisation's membership service, by name, that you are online now. " +
	"Doing it often can help it to guess your pseudonym."

func (c *Client) Refresh() error {
	return c.do(post, "/refresh", "Your organisation will be asked again shortly. The status shows the result. "+refreshShows)
}

func (c *Client) Dismiss(code string) error {
	status, err := call[api.Status](c, get, "/status", nil)
	if err != nil {
		return err
	}
	for _, notice := range status.Problems {
		if string(notice.Code) == code && !notice.Dismissible {
			return errors.New("that problem goes only when its cause does. " + notice.Detail)
		}
	}
	return c.do(remove, "/problems/"+url.PathEscape(code), "Dismissed.")
}
