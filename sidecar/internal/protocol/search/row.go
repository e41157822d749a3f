package search

import (
	"regexp"
	"strings"
)

var (
	// A comma before a space is how names are written; any other is how a CSV file is.
	cellBorder = regexp.MustCompile(`[\t;|]+|,+([^\s,])`)
	// Lines of several words each, many commas, or a comma before a bare number.
	rowHint = regexp.MustCompile(`\S \S.*\n.*\S \S|(,.*){3}|,\s*[\d./-]+\s*(,|$)`)
)

func cells(name string) int {
	return len(cellBorder.FindAllStringIndex(strings.Trim(name, " \t\r\n;|,"), -1)) + 1
}

// IsRow reports whether a name can hardly be anything but a spreadsheet's row.
func IsRow(name string) bool { return cells(name) >= 3 }

// LooksLikeRow also reports the names that only might be one, or several names pasted together.
func LooksLikeRow(name string) bool { return cells(name) >= 2 || rowHint.MatchString(name) }

// extras are what people put beside a name in a list: a number, a note, an address or another name.
var extras = regexp.MustCompile(`^\d{1,4}(?:[.)]\s*|\s+)\pL|\s[-–—/+]\s|[–—、，；،؛：（]|:\s|[)\]]$` +
	`|\s.*@|@.*\s|\S\s+\S+\s*[,/]\s*\S+\s+\S|\S\s+\S+,\s+\p{Ll}|\d{5}` +
	`|\s(?:&|and|or|et|ou|und|oder|y|e|и|aka|a\.k\.a\.|alias)\s+\S+\s+\S|\S \S+ و\S+ \S|\p{Han}{2}[和与及]\p{Han}{2}`)

// MayHoldMore reports the entries of a list that may be more than one name, and would then match nothing.
// It doubts more than LooksLikeRow, since nobody has typed these one by one.
func MayHoldMore(name string) bool { return LooksLikeRow(name) || extras.MatchString(name) }
