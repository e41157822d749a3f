package similar

import (
	_ "embed"
	"strings"
	"sync"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

var (
	//go:embed tables/cldr.txt
	cldrFile string
	//go:embed tables/lists.txt
	listFile string
	//go:embed tables/words.txt
	wordFile string

	// A later entry replaces an earlier one, so our own words come last.
	tables = names.Sections(cldrFile + listFile + wordFile)

	// These are large, and most commands never read a name.
	romanizedLetters  = sync.OnceValue(readRomanized)
	simplifiedLetters = sync.OnceValue(readSimplified)

	aliasPhrases   = tables["alias phrases"]
	unspacedTitles = tables["unspaced titles"]
	formsBefore    = tables["legal forms glued before"]
	formsAfter     = tables["legal forms glued after"]
	spelledForms   = readSpelledForms()
	usualEndings   = endings(tables["usual endings"])
	hushes         = tables["hushes"]

	titles            = phraseSet("titles")
	nameTitles        = phraseSet("titles that are also names")
	offices           = phraseSet("offices")
	nameSuffixes      = phraseSet("name suffixes")
	particles         = phraseSet("particles")
	plainParticles    = phraseSet("plain particles")
	gluedParticles    = tables["glued particles"]
	servants          = phraseSet("abd")
	fathers           = phraseSet("abu")
	nameEndings       = phraseSet("name endings")
	leftOutNames      = phraseSet("first names often left out")
	sameNames         = readSameNames()
	patronymicEndings = tables["patronymic endings"]
	adjectiveEndings  = tables["adjective endings"]

	companyFillers  = phraseSet("company fillers")
	lastForms       = phraseSet("legal forms")
	stayingMeanings = phraseSet("meanings that stay")
	countries       = phraseSet("countries")
)

func readRomanized() map[rune]string {
	table := map[rune]string{}
	for _, entry := range tables["romanized"] {
		latin, letters, _ := strings.Cut(entry, "=")
		for _, letter := range letters {
			table[letter] = latin
		}
	}
	return table
}

func readSimplified() map[rune]rune {
	table := map[rune]rune{}
	for _, entry := range tables["simplified"] {
		letters := []rune(entry)
		table[letters[0]] = letters[2]
	}
	return table
}

func readSameNames() map[string]string {
	table := map[string]string{}
	for _, entry := range tables["same names"] {
		from, to, _ := strings.Cut(entry, "=")
		table[from] = to
	}
	return table
}

func readSpelledForms() map[string]bool {
	set := map[string]bool{}
	for text := range phraseSet("words of legal forms") {
		set[looseCode(text)] = true
	}
	return set
}

func phraseSet(section string) map[string]bool {
	set := map[string]bool{}
	for _, entry := range tables[section] {
		set[strings.Join(foldedWords(entry), " ")] = true
	}
	return set
}

func foldedWords(entry string) []string {
	var texts []string
	for _, w := range names.Words(entry) {
		texts = append(texts, w.Text)
	}
	return texts
}
