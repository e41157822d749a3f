// Package names turns a mention into its match key.
package names

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Version identifies the key function.
const Version = 1

// MaxLength is the longest name, in bytes, that has a key.
const MaxLength = 1000

// Key returns the match key of a mention, or "" if it has none.
func Key(mention string) string {
	if len(mention) > MaxLength {
		return ""
	}
	plain := strings.Map(func(r rune) rune {
		if r >= 0x300 && r <= 0x36f || unicode.Is(unicode.Cf, r) {
			return -1
		}
		return unicode.ToLower(r)
	}, norm.NFKD.String(mention))
	words := strings.FieldsFunc(plain, func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M, unicode.N) })
	slices.Sort(words)
	return strings.Join(words, " ")
}
