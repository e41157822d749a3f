package names

import "strings"

// Shorter words are left as they are: among them one letter makes another name.
const shortestRespelled = 4

var (
	endings    = replacements(wordTables["endings"])
	givenNames = givenNameTable(wordTables["given names"])
)

// respell picks one of the usual romanizations of a word. Latin names pass
// through it too, as their origin is unknown, so each rule is kept narrow.
func respell(text string) string {
	if len(text) < shortestRespelled || !isASCII(text) || isNumber(text) || couldBeRomanNumeral(text) {
		return text
	}
	text = applySpellingRules(text)
	if usual, ok := givenNames[text]; ok {
		return usual
	}
	return text
}

func applySpellingRules(text string) string {
	text = replaceEnding(text)
	// No romanization of Cyrillic has these, so Smyth stays apart from Smith.
	if strings.ContainsAny(text, "wq") || strings.Contains(text, "th") || strings.Contains(text, "ck") {
		return text
	}
	var room [32]byte
	out := room[:0]
	rest := text
	switch {
	case len(text) > shortestRespelled && (strings.HasPrefix(text, "ye") || strings.HasPrefix(text, "ie")):
		rest = text[1:]
	case (text[0] == 'i' || text[0] == 'y') && isVowel(text[1]) && text[1] != 'i':
		out, rest = append(out, 'y'), text[1:]
	}
	for rest != "" {
		letter, used := rest[0], 1
		afterVowel := len(out) > 0 && isVowel(out[len(out)-1])
		switch {
		case (letter == 'y' || letter == 'i') && afterVowel && strings.HasPrefix(rest[1:], "ev"):
			letter, used = 'e', 2
		case letter == 'y' && len(out) > 0:
			letter = 'i'
		case afterVowel && strings.HasPrefix(rest, "ks"):
			letter, used = 'x', 2
		case len(out) > 0 && strings.HasPrefix(rest, "kh") && !strings.ContainsRune("cksz", rune(out[len(out)-1])):
			letter, used = 'h', 2
		case strings.HasPrefix(rest, "dj"):
			used = 2
		}
		out, rest = append(out, letter), rest[used:]
	}
	if string(out) == text {
		return text
	}
	return string(out)
}

// replaceEnding applies the first ending that leaves a stem of three letters.
func replaceEnding(text string) string {
	last := text[len(text)-1]
	for _, ending := range endings {
		if ending.from[len(ending.from)-1] != last {
			continue
		}
		if stem, found := strings.CutSuffix(text, ending.from); found && len(stem) >= 3 {
			return stem + ending.to
		}
	}
	return text
}

func couldBeRomanNumeral(text string) bool {
	return strings.Trim(text, "ivxlcdm") == ""
}

func isVowel(letter byte) bool {
	return strings.IndexByte("aeiou", letter) >= 0
}

func givenNameTable(entries []string) map[string]string {
	table := map[string]string{}
	for _, name := range replacements(entries) {
		table[applySpellingRules(name.from)] = applySpellingRules(name.to)
	}
	return table
}
