package names

import (
	"strings"
	"unicode"
)

var (
	latinLetters     = letterTable(characterTables["latin"])
	serbianLetters   = letterTable(characterTables["serbian"])
	ukrainianLetters = map[rune]string{'г': "h"}
	greekPairs       = pairTable(characterTables["greek pairs"])
	greekOpenings    = pairTable(characterTables["greek openings"])
)

// The letters of each string look like those of the other, in one case or both.
const (
	latinLookalikes    = "abcehijkmoptxy"
	cyrillicLookalikes = "авсеніјкмортху"
)

// romanize writes Cyrillic and Greek words in Latin letters, then settles the
// choices in which romanizations differ. text is the whole folded name.
func romanize(words []word, text string) {
	var national map[rune]string
	if !isASCII(text) {
		national = nationalLetters(text)
	}
	for i := range words {
		w := &words[i]
		if strings.ContainsFunc(w.text, isGreekOrCyrillic) {
			w.text = transliterate(unmix(w.text), national)
		}
		if !w.initials {
			w.text = respell(w.text)
		}
	}
}

func isGreekOrCyrillic(r rune) bool {
	return 0x370 <= r && r <= 0x52f
}

// nationalLetters tells the language by the letters that only it has.
func nationalLetters(text string) map[rune]string {
	switch {
	case !strings.ContainsFunc(text, isGreekOrCyrillic), strings.ContainsAny(text, "әғқңөұүһ"):
		return nil
	case strings.ContainsAny(text, "јљњћђџѕ"):
		return serbianLetters
	case strings.ContainsAny(text, "ієґ"):
		return ukrainianLetters
	}
	return nil
}

// unmix mends a word that has strayed between the Latin and Cyrillic keyboards.
func unmix(text string) []rune {
	letters := []rune(text)
	latin, cyrillic := 0, 0
	for _, r := range letters {
		if 'a' <= r && r <= 'z' {
			latin++
		} else if unicode.Is(unicode.Cyrillic, r) {
			cyrillic++
		}
	}
	if latin == 0 || cyrillic == 0 {
		return letters
	}
	from, to := []rune(latinLookalikes), []rune(cyrillicLookalikes)
	if latin > cyrillic {
		from, to = to, from
	}
	for i, r := range letters {
		for j := range from {
			if r == from[j] {
				letters[i] = to[j]
			}
		}
	}
	return letters
}

func transliterate(letters []rune, national map[rune]string) string {
	var latin strings.Builder
	latin.Grow(2 * len(letters))
	for rest := letters; len(rest) > 0; {
		spelled, used := spellInContext(rest, len(rest) == len(letters))
		if used == 0 {
			spelled, used = spellAlone(rest[0], national), 1
		}
		latin.WriteString(spelled)
		rest = rest[used:]
	}
	if latin.Len() == 0 {
		return string(letters) // Soft signs alone.
	}
	return latin.String()
}

func spellAlone(r rune, national map[rune]string) string {
	if spelled, ok := national[r]; ok {
		return spelled
	}
	if spelled, ok := latinLetters[r]; ok {
		return spelled
	}
	return string(r)
}

// spellInContext spells the start of rest if that depends on what follows, and
// says how many letters it used.
func spellInContext(rest []rune, opening bool) (string, int) {
	if len(rest) < 2 {
		return "", 0
	}
	pair := [2]rune{rest[0], rest[1]}
	switch {
	case pair[0] == 'ь' || pair[0] == 'ъ':
		if strings.ContainsRune("еио", pair[1]) {
			return "y", 1
		}
		if pair[0] == 'ъ' && !strings.ContainsRune("юя", pair[1]) {
			return "a", 1 // The Bulgarian vowel.
		}
	case pair[1] == 'υ' && (pair[0] == 'α' || pair[0] == 'ε'):
		if len(rest) == 2 || strings.ContainsRune("θκξπστφχψ", rest[2]) {
			return latinLetters[pair[0]] + "f", 2
		}
		return latinLetters[pair[0]] + "v", 2
	case pair[0] >= 0x400:
	case opening && greekOpenings[pair] != "":
		return greekOpenings[pair], 2
	case greekPairs[pair] != "":
		return greekPairs[pair], 2
	}
	return "", 0
}
