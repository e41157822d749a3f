package similar

import (
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	tag        = regexp.MustCompile(`</?[a-zA-Z][a-zA-Z0-9]*(?: [^<>]*=[^<>]*)? ?/?>`)
	brokenWord = regexp.MustCompile(`[-‐\x{ad}¬][ \t]*[\r\n]\s*`)
	possessive = regexp.MustCompile(`['’ʼ´` + "`" + `] ?[sS]([^\pL\pN]*)$`)
	aside      = regexp.MustCompile(`\([^()]*\)|\[[^\[\]]*\]|（[^（）]*）`)
	escapes    = strings.NewReplacer("&amp;", "&", "&nbsp;", " ", "&quot;", `"`, "&apos;", "'", "&#39;", "'", "%20", " ")
)

// mend undoes what layout and extraction do to a name, and loses none of its words.
func mend(text string) string {
	if strings.Contains(text, "<") {
		text = tag.ReplaceAllString(text, " ")
	}
	if strings.ContainsAny(text, "&%") {
		text = escapes.Replace(text)
	}
	if strings.ContainsAny(text, "\r\n") {
		text = brokenWord.ReplaceAllString(text, "")
	}
	if strings.ContainsAny(text, "'’ʼ´`") {
		text = possessive.ReplaceAllString(text, "$1")
	}
	return unglue(closeSpacedLetters(text))
}

// closeSpacedLetters mends "T A R N   O I L", where only wider gaps part the words.
func closeSpacedLetters(text string) string {
	const shortest = 4
	letters := 0
	for field := range strings.FieldsSeq(text) {
		if utf8.RuneCountInString(field) > 1 {
			return text
		}
		letters++
	}
	if letters < shortest {
		return text
	}
	words := strings.Split(text, "  ")
	for i, spaced := range words {
		words[i] = strings.ReplaceAll(spaced, " ", "")
	}
	return strings.Join(words, " ")
}

// unglue parts words that were joined at a line's end. It needs three letters
// on each side of the joint, which spares McKay, DeLeon and GmbH.
func unglue(text string) string {
	var parted strings.Builder
	copied, run := 0, 0
	previous := ' '
	for i, r := range text {
		if run >= 3 && unicode.IsLower(previous) && unicode.IsUpper(r) && startsWithLetters(text[i:], 3) &&
			!strings.HasSuffix(text[:i], "Mac") {
			parted.WriteString(text[copied:i] + " ")
			copied, run = i, 0
		}
		run++
		if !unicode.IsLetter(r) {
			run = 0
		}
		previous = r
	}
	if copied == 0 {
		return text
	}
	return parted.String() + text[copied:]
}

func startsWithLetters(text string, count int) bool {
	for _, r := range text {
		if count == 0 || !unicode.IsLetter(r) {
			break
		}
		count--
	}
	return count == 0
}

// withoutAsides drops what stands in brackets, unless that is all there is.
func withoutAsides(text string) string {
	if !strings.ContainsAny(text, "([（") {
		return text
	}
	bare := aside.ReplaceAllString(text, " ")
	if !strings.ContainsFunc(bare, unicode.IsLetter) {
		return text
	}
	// A number in brackets tells one fund or vessel from the next.
	return aside.ReplaceAllStringFunc(text, func(inside string) string {
		if strings.ContainsFunc(inside, unicode.IsLetter) {
			return " "
		}
		return inside
	})
}

// cutAlias parts "A a.k.a. B" at the first phrase that has words on both sides.
func cutAlias(text string) (name, alias string) {
	const shortestName = 3
	for i := shortestName; i < len(text); i++ {
		if text[i-1] != ' ' && text[i-1] != '\n' && text[i-1] != '(' {
			continue
		}
		for _, phrase := range aliasPhrases {
			end := i + len(phrase)
			if end+1 < len(text) && text[i]|0x20 == phrase[0] && strings.IndexByte(" \n:", text[end]) >= 0 &&
				strings.EqualFold(text[i:end], phrase) {
				return text[:i], text[end+1:]
			}
		}
	}
	return text, ""
}
