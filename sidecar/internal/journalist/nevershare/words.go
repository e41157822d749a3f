package nevershare

import (
	"regexp"
	"slices"
	"strings"
)

var (
	digitThenLetter = regexp.MustCompile(`(\pN)(\pL)`)
	letterThenDigit = regexp.MustCompile(`(\pL)(\pN)`)
	// attachedAnd is Arabic's, which is written as part of the next word.
	attachedAnd     = regexp.MustCompile(` و(\pL{2})`)
	unspaced        = regexp.MustCompile(`[\p{Han}\p{Hangul}]{2,}`)
	unspacedCompany = regexp.MustCompile(`公司|集团|集團|银行|銀行|会社|회사`)
)

// wordings returns the ways to divide a part into words, as it is written and with what clings to a name set apart.
func wordings(part string) [][]string {
	apart := letterThenDigit.ReplaceAllString(digitThenLetter.ReplaceAllString(part, "$1 $2"), "$1 $2")
	var all [][]string
	for _, text := range slices.Compact([]string{part, apart, attachedAnd.ReplaceAllString(apart, " $1")}) {
		if text == part || !strings.Contains(part, "@") {
			all = append(all, strings.Fields(text))
		}
	}
	return all
}

// addUnspaced reads Chinese and Korean, where nothing shows which two to four characters of a phrase are a name.
func (p *parsed) addUnspaced(part string) {
	const shortest, longest, plainName = 2, 4, 3
	for _, phrase := range unspaced.FindAllString(part, -1) {
		if phrase != part {
			p.add(reading{text: phrase, part: noPart})
		}
		letters := []rune(phrase)
		if len(letters) <= plainName || unspacedCompany.MatchString(phrase) {
			continue
		}
		for from := range letters {
			for to := from + shortest; to <= min(from+longest, len(letters)); to++ {
				p.add(reading{text: string(letters[from:to]), part: noPart, reach: literal})
			}
		}
	}
}
