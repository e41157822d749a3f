package nevershare

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/similar"
)

// reach says how much a reading withholds, of the mentions that the guard finds for it.
type reach uint8

const (
	// everything is for what is surely a name.
	everything reach = iota
	// literal is for one word that may be half a name: what a search for it finds, and what contains it as
	// it is written. Every word that merely sounds like "Tess" would be a large part of a collection.
	literal
	// whole is for what is probably no name, such as "lawyer" or "Ltd": what is nothing else.
	whole
)

func (r reading) covers(mention string) bool {
	if r.reach == everything {
		return true
	}
	verdict := similar.Compare(r.text, mention)
	if r.reach == whole {
		return verdict == similar.Exact || (verdict == similar.Similar && strings.Contains(r.text, " "))
	}
	return verdict != similar.Different || (standsAlone(r.text) && strings.Contains(mention, r.text)) ||
		containsWord(mention, r.text)
}

var (
	lineEndHyphen = regexp.MustCompile(`[-\x{ad}‐]\s+`)
	glue          = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

// containsWord allows for a line end inside the word or lost beside it, and for an ending after it.
func containsWord(mention, word string) bool {
	const longestEnding, shortestStem = 3, 4
	stem := strings.ReplaceAll(names.Key(word), " ", "")
	parted := glue.ReplaceAllString(mention+" "+lineEndHyphen.ReplaceAllString(mention, ""), "$1 $2")
	isGap := func(r rune) bool { return !unicode.In(r, unicode.L, unicode.M) }
	for _, candidate := range slices.Concat(strings.Fields(parted), strings.FieldsFunc(parted, isGap)) {
		ending, found := strings.CutPrefix(strings.ReplaceAll(names.Key(candidate), " ", ""), stem)
		if found && (ending == "" || (len(stem) >= shortestStem && len(ending) <= longestEnding)) {
			return true
		}
	}
	return false
}
