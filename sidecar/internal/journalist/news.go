package journalist

import (
	"cmp"
	"slices"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/news"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/querier"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
)

// News gathers the matches, messages and warnings that she has not seen.
func (j *Journalist) News() (news.News, error) {
	now := j.host.Clock()
	status, err := j.Status()
	if err != nil {
		return news.News{}, err
	}
	items, err := j.unseen(status)
	if err != nil {
		return news.News{}, err
	}
	conversations, err := j.Conversations()
	for _, one := range conversations {
		if one.Unread > 0 {
			items = append(items, news.Item{
				Kind: news.Message, Conversation: one.ID, Title: cmp.Or(one.Label, one.Alias),
				Count: one.Unread, At: one.UpdatedAt,
			})
		}
	}
	return news.Of(items, now), err
}

// CountNews is the count of News, for a status that is at hand.
func (j *Journalist) CountNews(status Status) (int, error) {
	items, err := j.unseen(status)
	return status.Unread + news.Of(items, j.host.Clock()).Count, err
}

func (j *Journalist) unseen(status Status) (items []news.Item, err error) {
	var warnings []notice.Notice
	err = table.View(j.host.Store, func(tx table.Tx) {
		warnings = j.warnings(tx, status)
		items = news.Warnings(tx, warnings, j.host.Clock())
		for _, found := range j.Unseen(tx) {
			items = append(items, news.Item{
				Kind: news.Match, Search: found.Search, List: found.List,
				Title: found.Title, Count: found.Count, At: found.At,
			})
		}
	})
	if err == nil {
		news.ForgetPast(j.host.Store, warnings)
	}
	return items, err
}

func (j *Journalist) warnings(tx table.Tx, status Status) []notice.Notice {
	return slices.Concat(status.Problems, j.WatchWarnings(tx))
}

// Seen says what she has looked at: one search, one list or, with neither, every match and warning.
type Seen struct {
	Search string `json:"search,omitempty"`
	List   string `json:"list,omitempty"`
	// AsOf spares what came after she read the news.
	AsOf time.Time `json:"asOf,omitzero"`
}

// MarkNewsSeen leaves messages, which are new until their conversation is read.
func (j *Journalist) MarkNewsSeen(seen Seen) error {
	status, err := j.Status()
	if err != nil {
		return err
	}
	return table.Try(j.host.Store, func(tx table.Tx) error {
		if seen.Search == "" && seen.List == "" {
			news.MarkSeen(tx, j.warnings(tx, status), j.host.Clock())
		}
		return j.MarkSeen(tx, seen.Search, seen.List, seen.AsOf)
	})
}

// Preferences are her choices about watches and news.
type Preferences struct {
	WatchShare int `json:"watchShare"`
	news.Choices
}

func (j *Journalist) Preferences() (current Preferences, err error) {
	err = table.View(j.host.Store, func(tx table.Tx) { current = preferences(tx) })
	return current, err
}

func preferences(tx table.Tx) Preferences {
	return Preferences{querier.WatchShare(tx), news.Chosen(tx)}
}

func (j *Journalist) ChangePreferences(edit func(*Preferences)) (chosen Preferences, err error) {
	err = table.Try(j.host.Store, func(tx table.Tx) error {
		chosen = preferences(tx)
		edit(&chosen)
		return cmp.Or(querier.SetWatchShare(tx, chosen.WatchShare), news.Choose(tx, chosen.Choices))
	})
	return chosen, err
}
