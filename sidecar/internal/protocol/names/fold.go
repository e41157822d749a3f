package names

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

var (
	ignoredCharacters = letterTable(characterTables["ignored"])
	letterVariants    = letterTable(characterTables["variants"])
)

// accents are the marks that writers leave out at will. Indic and Thai vowel
// signs and kana voicing marks are not among them: they make another name.
var accents = &unicode.RangeTable{R16: []unicode.Range16{
	{Lo: 0x0300, Hi: 0x036f, Stride: 1}, // Latin, Greek, Cyrillic
	{Lo: 0x0483, Hi: 0x0489, Stride: 1}, // Cyrillic
	{Lo: 0x0591, Hi: 0x074a, Stride: 1}, // Hebrew, Arabic, Syriac
	{Lo: 0x0898, Hi: 0x08ff, Stride: 1}, // Arabic
	{Lo: 0x1ab0, Hi: 0x1aff, Stride: 1},
	{Lo: 0x1dc0, Hi: 0x1dff, Stride: 1},
	{Lo: 0x20d0, Hi: 0x20ff, Stride: 1},
	{Lo: 0xfb1e, Hi: 0xfb1e, Stride: 1}, // Hebrew
	{Lo: 0xfe20, Hi: 0xfe2f, Stride: 1},
}}

// fold removes the differences that lie in single characters.
func fold(mention string) string {
	if isASCII(mention) {
		return strings.Map(foldASCII, mention)
	}
	// NFKD would turn ´ into a space and ™ into letters, so these go first.
	// Map also replaces each invalid byte with U+FFFD, which separates words.
	visible := strings.Map(func(r rune) rune {
		if isIgnored(r) {
			return -1
		}
		return r
	}, mention)
	decomposed := norm.NFKD.String(visible)
	folded := make([]byte, 0, len(decomposed))
	for _, r := range decomposed {
		if r < utf8.RuneSelf {
			if r = foldASCII(r); r >= 0 {
				folded = append(folded, byte(r))
			}
			continue
		}
		r = foldCase(r)
		if variant, ok := letterVariants[r]; ok {
			folded = append(folded, variant...)
		} else if unicode.IsDigit(r) {
			folded = append(folded, asciiDigit(r))
		} else if !isIgnored(r) && !isAccent(r) {
			folded = utf8.AppendRune(folded, r)
		}
	}
	return norm.NFC.String(string(folded))
}

func foldASCII(r rune) rune {
	if r == '\'' || r == '`' {
		return -1
	}
	return unicode.ToLower(r)
}

// foldCase goes through upper case so that ı, ς and their like meet i and σ.
func foldCase(r rune) rune {
	return unicode.ToLower(unicode.ToUpper(r))
}

func isAccent(r rune) bool {
	return unicode.Is(accents, r) && unicode.IsMark(r)
}

func isIgnored(r rune) bool {
	if r < utf8.RuneSelf {
		return false
	}
	_, listed := ignoredCharacters[r]
	return listed || isInvisible(r)
}

func isInvisible(r rune) bool {
	return r >= utf8.RuneSelf &&
		unicode.In(r, unicode.Cf, unicode.Variation_Selector, unicode.Other_Default_Ignorable_Code_Point)
}

// asciiDigit relies on Unicode encoding decimal digits in runs from 0 to 9.
func asciiDigit(digit rune) byte {
	first := digit
	for unicode.IsDigit(first - 1) {
		first--
	}
	return '0' + byte((digit-first)%10)
}

func isASCII(text string) bool {
	for i := range len(text) {
		if text[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
