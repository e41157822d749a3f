package namefile

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// sampledRows are enough to tell what a column holds.
const sampledRows = 500

func lacksLetters(cell string) bool { return !strings.ContainsFunc(cell, unicode.IsLetter) }

// nameLikeness is 1 for a few capitalised words, and 0 for a cell without letters.
func nameLikeness(cell string) float64 {
	words := strings.Fields(cell)
	start := strings.IndexFunc(cell, unicode.IsLetter)
	switch {
	case start < 0:
		return 0
	case strings.ContainsAny(cell, "/\\_@"), len(words) > 8, len(cell) <= 3 && cell == strings.ToUpper(cell):
		return 0.1
	case strings.IndexFunc(cell, unicode.IsLower) == start, strings.ContainsAny(cell, "0123456789"):
		return 0.3
	case len(words) == 1:
		return 0.6
	}
	return 1
}

// likeliestColumn holds the most different cells that look like names.
func likeliestColumn(rows []row) (best int) {
	var scores []float64
	seen := map[[2]any]bool{}
	for _, r := range rows[:min(len(rows), sampledRows)] {
		for column, cell := range r.cells {
			if column == len(scores) {
				scores = append(scores, 0)
			}
			if cell != "" && !seen[[2]any{column, cell}] {
				seen[[2]any{column, cell}] = true
				scores[column] += nameLikeness(cell)
			}
		}
	}
	if len(scores) == 0 {
		return 0
	}
	return slices.Index(scores, slices.Max(scores))
}

// nameColumns returns the column of names, or those of their parts in order, or none if no title tells.
func nameColumns(roles []role) (columns []int) {
	has := func(r role) bool { return slices.Contains(roles, r) }
	parts := []role{given, middle, family, secondFamily}
	switch {
	case has(given) && has(family) && !has(fullName):
	// Beside "Prénom", "Nom" is the surname. Beside "Apellidos", "Nombre" is the given name.
	case has(given) && has(fullName) && !has(family):
		parts = []role{given, middle, fullName}
	case has(family) && has(fullName) && !has(given):
		parts = []role{fullName, middle, family, secondFamily}
	default:
		parts = nil
		for _, r := range []role{given, family, subject, named, fullName} {
			if has(r) {
				parts = []role{r}
			}
		}
	}
	for _, part := range parts {
		if has(part) {
			columns = append(columns, slices.Index(roles, part))
		}
	}
	return columns
}

// joinParts makes one name of a row's columns. A part that another already holds is not repeated.
func joinParts(r row, columns []int) string {
	name := ""
	for _, column := range columns {
		part := strings.Join(strings.Fields(r.cell(column)), " ")
		switch {
		case strings.HasPrefix(part, name+" "):
			name = part
		case !strings.HasSuffix(name, " "+part):
			name = strings.TrimSpace(name + " " + part)
		}
	}
	return name
}

// joinTitled is joinParts for columns that are in the order of nameColumns. Chinese, Japanese and
// Korean names match only with the surname first.
func joinTitled(r row, columns []int) string {
	if len(columns) == 2 {
		first, _ := utf8.DecodeRuneInString(r.cell(columns[1]))
		if unicode.In(first, unicode.Han, unicode.Hangul) {
			return joinParts(r, []int{columns[1], columns[0]})
		}
	}
	return joinParts(r, columns)
}

func capitalisedWords(cell string) (count int) {
	for word := range strings.FieldsSeq(cell) {
		first, _ := utf8.DecodeRuneInString(word)
		if unicode.IsUpper(first) {
			count++
		}
	}
	return count
}

// withOtherHalf adds a neighbouring column if both hold single words, as surnames beside given names do.
func withOtherHalf(rows []row, column int) []int {
	switch {
	case !holdsHalves(rows, column):
	case holdsHalves(rows, column+1):
		return []int{column, column + 1}
	case holdsHalves(rows, column-1):
		return []int{column - 1, column}
	}
	return []int{column}
}

// holdsHalves wants the words to differ, which countries and kinds do not.
func holdsHalves(rows []row, column int) bool {
	rows = rows[:min(len(rows), 20)]
	words := map[string]bool{}
	for _, r := range rows {
		cell := r.cell(column)
		if capitalisedWords(cell) == 1 && nameLikeness(cell) > 0.3 && knownRole(cell) == untitled {
			words[cell] = true
		}
	}
	return len(words)*3 > len(rows)*2
}

// runsAcross recognises whole names that were typed several to a line, as many as came to mind.
func runsAcross(rows []row) bool {
	seen, ragged := map[string]bool{}, false
	for _, r := range rows[:min(len(rows), sampledRows)] {
		for _, cell := range r.cells {
			if seen[cell] || nameLikeness(cell) < 1 {
				return false
			}
			seen[cell] = true
		}
		ragged = ragged || len(r.cells) != len(rows[0].cells)
	}
	return ragged
}
