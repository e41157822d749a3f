package names

import (
	_ "embed"
	"strings"
	"unicode/utf8"
)

var (
	//go:embed tables/characters.txt
	characterFile string
	//go:embed tables/legal-forms.txt
	formFile string
	//go:embed tables/words.txt
	wordFile string

	characterTables = Sections(characterFile)
	formTables      = Sections(formFile)
	wordTables      = Sections(wordFile)
)

// Sections reads "[name]" headings, each followed by comma-separated entries.
func Sections(file string) map[string][]string {
	tables := map[string][]string{}
	var name string
	for line := range strings.Lines(file) {
		switch line = strings.TrimSpace(line); {
		case line == "" || line[0] == '#':
		case line[0] == '[':
			name = strings.Trim(line, "[]")
		default:
			tables[name] = append(tables[name], strings.Split(line, ", ")...)
		}
	}
	return tables
}

type replacement struct{ from, to string }

// replacements reads "from=to" entries; a bare "from" is replaced by nothing.
func replacements(entries []string) []replacement {
	list := make([]replacement, len(entries))
	for i, entry := range entries {
		list[i].from, list[i].to, _ = strings.Cut(entry, "=")
	}
	return list
}

func letterTable(entries []string) map[rune]string {
	table := map[rune]string{}
	for _, entry := range replacements(entries) {
		letter, _ := utf8.DecodeRuneInString(entry.from)
		table[letter] = entry.to
	}
	return table
}

func pairTable(entries []string) map[[2]rune]string {
	table := map[[2]rune]string{}
	for _, entry := range replacements(entries) {
		table[[2]rune([]rune(entry.from))] = entry.to
	}
	return table
}

func wordSet(entries []string) map[string]bool {
	set := map[string]bool{}
	for _, entry := range entries {
		set[fold(entry)] = true
	}
	return set
}
