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
