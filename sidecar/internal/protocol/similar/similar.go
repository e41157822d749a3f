// Package similar gives a name a few more keys than its match key, so that
// other spellings of it can be found by exact search. It also finds the
// mentions that a never-share list covers.
//
// docs/reviewers/similar-keys.md is the specification.
package similar

import (
	"slices"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// Version identifies the key functions. It is part of every key, and any change to a released key needs a new one.
const Version = 1

const (
	// MaxPublished is the most keys that Published returns.
	MaxPublished = 5
	// MaxAsked is the most keys that Asked returns. With the match key they fill a search.
	MaxAsked = 9
)

// IsKey tells a similar key from a match key.
func IsKey(key string) bool {
	return strings.HasPrefix(key, "~")
}

// Published returns the keys that an owner publishes for a mention, besides its match key.
// Without a category, the words decide whether it is read as a person's name.
func Published(mention, category string) []string {
	var keys keyList
	switch category {
	case "EMAIL", "DATE", "MONEY", "NUMBER":
	case "PERSON":
		n := read(mention)
		n.publishPerson(&keys, readPerson(n.words))
	case "ORGANIZATION", "LOCATION":
		n := read(mention)
		n.publishCompany(&keys, readCompany(n.words))
	default:
		r := read(mention).bothWays()
		if r.looksLikeCompany() {
			r.publishCompany(&keys, r.company)
		} else {
			r.publishPerson(&keys, r.person)
		}
	}
	return keys.first(MaxPublished)
}

// Asked returns the keys that a querier asks for a name, besides its match key, best first.
func Asked(name string) []string {
	return read(name).bothWays().asked()
}

// Surname returns the key that finds mentions of a person's surname alone, or "" if the name has no other word.
func Surname(name string) string {
	r := read(name).bothWays()
	p := r.person
	if r.isPlainlyCompany() || len(p.parts) == 0 || len(p.parts) == 1 && p.initial == "" {
		return ""
	}
	return wholeKey + code(p.familyName())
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
	published := read(mention).bothWays().publishedEitherWay()
	if slices.ContainsFunc(Asked(searched), func(asked string) bool { return slices.Contains(published, asked) }) {
		return Similar
	}
	return Different
}
