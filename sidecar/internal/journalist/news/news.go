// Package news keeps what the journalist has already been told, and how she wants to be told.
// Nothing in it bears on a request to the network.
package news

import (
	"cmp"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// The kinds of an Item.
const (
	Match   = "match"
	Message = "message"
	Warning = "warning"
)

// News is all that she has not seen.
type News struct {
	Count int       `json:"count"`
	AsOf  time.Time `json:"asOf"`
	Items []Item    `json:"items"`
}

// Item is what is new in one search, list or conversation, or one warning.
type Item struct {
	Kind         string      `json:"kind"`
	Search       string      `json:"search,omitempty"`
	List         string      `json:"list,omitempty"`
	Conversation string      `json:"conversation,omitempty"`
	Code         notice.Code `json:"code,omitempty"`
	Title        string      `json:"title"`
	Count        int         `json:"count"`
	At           time.Time   `json:"at"`
}

// Of puts the newest first.
func Of(items []Item, now time.Time) News {
	all := News{AsOf: now.UTC(), Items: append([]Item{}, items...)}
	slices.SortStableFunc(all.Items, func(a, b Item) int { return b.At.Compare(a.At) })
	for _, item := range items {
		all.Count += item.Count
	}
	return all
}

// seenWarnings has the current problems that she has seen.
const seenWarnings table.One[[]notice.Code] = "seen-warnings"

// outageGrace keeps a laptop's ordinary hours offline out of the news.
const outageGrace = 24 * time.Hour

var outages = []notice.Code{notice.HubUnreachable, notice.HubStale, notice.IssuerUnreachable}

func newsworthy(problems []notice.Notice, now time.Time) []notice.Notice {
	return slices.DeleteFunc(slices.Clone(problems), func(problem notice.Notice) bool {
		return slices.Contains(outages, problem.Code) && now.Sub(problem.Since) < outageGrace
	})
}

// Warnings gives the problems that she has not seen.
func Warnings(tx table.Tx, problems []notice.Notice, now time.Time) (items []Item) {
	seen := seenWarnings.Get(tx)
	for _, problem := range newsworthy(problems, now) {
		if !slices.Contains(seen, problem.Code) {
			items = append(items, Item{Kind: Warning, Code: problem.Code, Title: problem.Detail, Count: 1, At: problem.Since})
		}
	}
	return items
}

// MarkSeen takes problems out of the news. They stay in the status.
func MarkSeen(tx table.Tx, problems []notice.Notice, now time.Time) {
	var codes []notice.Code
	for _, problem := range newsworthy(problems, now) {
		codes = append(codes, problem.Code)
	}
	seenWarnings.Set(tx, codes)
}

// ForgetPast makes a problem that has gone new again when it comes back.
func ForgetPast(store table.Store, problems []notice.Notice) {
	gone := func(code notice.Code) bool {
		return !slices.ContainsFunc(problems, func(problem notice.Notice) bool { return problem.Code == code })
	}
	// The status must be readable even when the vault cannot be written, and the next call tries again.
	_ = table.Update(store, func(tx table.Tx) {
		seen := seenWarnings.Get(tx)
		if slices.ContainsFunc(seen, gone) {
			seenWarnings.Set(tx, slices.DeleteFunc(seen, gone))
		}
	})
}

// Languages are those of notifications and exports. The first is the default.
var Languages = []string{"en", "fr", "es"}

// Choices are hers about being told.
type Choices struct {
	Notifications bool   `json:"notifications"`
	Language      string `json:"language"`
	// RecoveryCodeSaved ends the page's asking her to save it.
	RecoveryCodeSaved bool `json:"recoveryCodeSaved"`
}

const choices table.One[Choices] = "news-choices"

func Chosen(tx table.Tx) Choices {
	chosen := choices.Get(tx)
	chosen.Language = cmp.Or(chosen.Language, Languages[0])
	return chosen
}

func Choose(tx table.Tx, chosen Choices) error {
	err := CheckLanguage(chosen.Language)
	if err == nil {
		choices.Set(tx, chosen)
	}
	return err
}

func CheckLanguage(language string) error {
	if slices.Contains(Languages, language) {
		return nil
	}
	return wire.Refuse(http.StatusUnprocessableEntity, "bad_language",
		"The language must be one of: %s.", strings.Join(Languages, ", "))
}
