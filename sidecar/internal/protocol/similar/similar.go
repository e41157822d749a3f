// Package similar gives a name a few more keys than its match key, so that
// other spellings of it can be found by exact search.
package similar

import (
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// Version identifies the functions of this package. It is part of every key.
const Version = 1

const (
	// MaxPublished is the most keys that Published returns.
	MaxPublished = 5
	// MaxAsked is the most keys that Asked returns. With the match key they fill a search.
	MaxAsked = 9
)

// No match key starts with a tilde.
const namespace = "~1"

// IsKey tells a similar key from a match key.
func IsKey(key string) bool {
	return strings.HasPrefix(key, "~")
}

// Published returns the keys that an owner publishes for a mention, besides its match key.
func Published(mention, category string) []string {
	switch category {
	case "EMAIL", "DATE", "MONEY", "NUMBER":
		return nil
	}
	return wholeKey(words(mention))
}

// Asked returns the keys that a querier asks for a name, besides its match key, best first.
func Asked(name string) []string {
	all := words(name)
	keys := wholeKey(all)
	if len(all) > 2 {
		keys = append(keys, wholeKey([]string{all[0], all[len(all)-1]})...)
	}
	return keys
}

// Surname returns the key that finds mentions of a person's surname alone, or "" if the name has no other word.
func Surname(name string) string {
	all := words(name)
	if len(all) < 2 {
		return ""
	}
	return wholeKey(all[len(all)-1:])[0]
}

// Verdict says how a search for one spelling finds another.
type Verdict string

// The verdicts of Compare.
const (
	Exact     Verdict = "exact"
	Similar   Verdict = "similar"
	Different Verdict = "different"
)

// Compare says how a search for one name alone finds a mention, whatever kind of name that is.
func Compare(searched, mention string) Verdict {
	key := names.Key(searched)
	if key != "" && key == names.Key(mention) {
		return Exact
	}
	published := Published(mention, "")
	if slices.ContainsFunc(Asked(searched), func(asked string) bool { return slices.Contains(published, asked) }) {
		return Similar
	}
	return Different
}

func words(name string) []string {
	if len(name) > names.MaxLength || strings.Contains(name, "@") {
		return nil
	}
	var all []string
	for field := range strings.FieldsSeq(name) {
		all = append(all, strings.Fields(names.Key(field))...)
	}
	return all
}

func wholeKey(words []string) []string {
	if len(words) == 0 {
		return nil
	}
	return []string{namespace + "a:" + strings.Join(words, "")}
}
