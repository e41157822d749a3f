package similar

import (
	"html"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

var (
	tag        = regexp.MustCompile(`</?[a-zA-Z][a-zA-Z0-9]*(?: [^<>]*=[^<>]*)? ?/?>`)
	brokenWord = regexp.MustCompile(`[-‐\x{ad}¬][ \t]*[\r\n]\s*`)
	hyphenGap  = regexp.MustCompile(`(\pL)- (\p{Ll})`)
	// English and Turkish.
	possessive = regexp.MustCompile(`(?:['’ʼ´\x60] ?[sS]|(\pL{4})['’]n?[iıuü]n)([^\pL\pN]*)$`)
	aside      = regexp.MustCompile(`\([^()]*\)|\[[^\[\]]*\]|（[^（）]*）|[¹²³⁰⁴-⁹]`)
	serial     = regexp.MustCompile(`^\( *(?:[Nn][Oo]\.? *)?[0-9IVX]+ *\)$`)
)

// mend undoes what layout and extraction do to a name.
func mend(text string) string {
	if strings.Contains(text, "<") {
		text = tag.ReplaceAllString(text, " ")
	}
	if strings.Contains(text, ";") {
		text = html.UnescapeString(text)
	}
	text = strings.ReplaceAll(text, "%20", " ")
	if strings.ContainsAny(text, "\r\n") {
		text = brokenWord.ReplaceAllString(text, "")
	}
	if strings.Contains(text, "- ") {
		text = hyphenGap.ReplaceAllString(text, "$1$2")
	}
	if containsAny(text, "'`", "’ʼ´") {
		text = possessive.ReplaceAllString(text, "$1$2")
	}
	return unglue(closeSpacedLetters(text))
}

// containsAny is several times quicker than strings.ContainsAny with both kinds of character.
func containsAny(text, ascii, others string) bool {
	return strings.ContainsAny(text, ascii) ||
		strings.ContainsFunc(text, func(r rune) bool { return r >= utf8.RuneSelf && strings.ContainsRune(others, r) })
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

// unglue parts words that were joined at a line's end. It needs two letters
// on each side of the joint, which spares GmbH.
func unglue(text string) string {
	var parted strings.Builder
	copied, run := 0, 0
	previous := ' '
	for i, r := range text {
		if run >= 2 && unicode.IsLower(previous) && unicode.IsUpper(r) && startsWithLetters(text[i:], 2) &&
			!strings.HasSuffix(text[:i], "Mac") && !strings.HasSuffix(text[:i], "Mc") {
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

// withoutAsides drops footnote marks and what stands in brackets, unless that is all there is.
func withoutAsides(text string) string {
	if !containsAny(text, "([", "（¹²³⁰⁴⁵⁶⁷⁸⁹") {
		return text
	}
	bare := aside.ReplaceAllString(text, " ")
	if !strings.ContainsFunc(bare, unicode.IsLetter) {
		return text
	}
	// A number in brackets tells one fund or vessel from the next.
	return aside.ReplaceAllStringFunc(text, func(inside string) string {
		if serial.MatchString(inside) {
			return inside
		}
		return " "
	})
}

// withoutUnspacedTitle leaves two characters at least.
func withoutUnspacedTitle(text string) string {
	if text == "" || text[len(text)-1] < utf8.RuneSelf {
		return text
	}
	for _, title := range unspacedTitles {
		name, found := strings.CutSuffix(text, title)
		if found && utf8.RuneCountInString(name) >= 2 {
			return name
		}
	}
	return text
}

// withoutMisreadDigits mends the 0 and 1 that text recognition sees between the letters of a longer word.
func withoutMisreadDigits(text string) string {
	const shortest = 5
	if len(text) < shortest || !strings.ContainsAny(text, "01") {
		return text
	}
	isLetter := func(b byte) bool { return 'a' <= b && b <= 'z' }
	letters := []byte(text)
	for i := 1; i < len(text)-1; i++ {
		if (text[i] == '0' || text[i] == '1') && isLetter(text[i-1]) && isLetter(text[i+1]) {
			letters[i] = "ol"[text[i]-'0']
		}
	}
	return string(letters)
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
