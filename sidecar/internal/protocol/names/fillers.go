package names

import "slices"

var (
	conjunctions = wordSet(wordTables["conjunctions"])
	articles     = wordSet(wordTables["articles"])
)

// dropEnglishArticle spares the middle of a name, where Thế is Vietnamese.
func dropEnglishArticle(words []word) []word {
	last := len(words) - 1
	switch {
	case last < 1:
		return words
	case words[0].text == "the":
		return words[1:]
	case words[last].text == "the":
		return words[:last]
	}
	return words
}

// dropFillers needs two words beside an article: El Salvador is not Salvador.
func dropFillers(words []word) []word {
	words = dropListed(words, conjunctions, 1)
	words = dropListed(words, articles, 2)
	return joinInitials(words, false)
}

func dropListed(words []word, listed map[string]bool, mustRemain int) []word {
	remain := countUnlisted(words, listed)
	if remain < mustRemain || remain == len(words) {
		return words
	}
	return slices.DeleteFunc(words, func(w word) bool { return listed[w.text] })
}

func countUnlisted(words []word, listed map[string]bool) int {
	count := 0
	for _, w := range words {
		if !listed[w.text] {
			count++
		}
	}
	return count
}
