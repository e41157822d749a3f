package similar

import (
	"slices"
	"strings"
	"unicode"
)

// views are the ways to part a mention into words. The mention itself is one, in case mending harms it.
func views(mention string) []string {
	mended := mend(mention)
	parted := partEverywhere(mended)
	return slices.Compact([]string{mention, mended, parted, inRussianLetters(parted)})
}

var nationalLetters = strings.NewReplacer(
	"і", "и", "ї", "и", "є", "е", "ґ", "г", "ј", "и", "љ", "л", "њ", "н", "ћ", "ч", "ђ", "дж", "џ", "дж", "ѕ", "з",
	"І", "И", "Ї", "И", "Є", "Е", "Ґ", "Г", "Ј", "И", "Љ", "Л", "Њ", "Н", "Ћ", "Ч", "Ђ", "Дж", "Џ", "Дж", "Ѕ", "З")

// inRussianLetters removes the letters by which one Ukrainian or Serbian word changes how all others are romanized.
func inRussianLetters(text string) string {
	if !strings.ContainsFunc(text, func(r rune) bool { return 'Ѐ' <= r && r <= 'ґ' }) {
		return text
	}
	return nationalLetters.Replace(text)
}

// partEverywhere parts words before each capital that starts one, at apostrophes, and around digits.
func partEverywhere(text string) string {
	letters := []rune(text)
	parted := make([]rune, 0, len(letters)+4)
	for i, r := range letters {
		if i > 0 && startsWord(letters[i-1], r, letters[min(i+1, len(letters)-1)]) {
			parted = append(parted, ' ')
		}
		parted = append(parted, r)
	}
	if len(parted) == len(letters) {
		return text
	}
	return string(parted)
}

func startsWord(previous, r, next rune) bool {
	switch {
	case unicode.IsDigit(r):
		return unicode.IsLetter(previous)
	case unicode.IsUpper(r) && unicode.IsLetter(previous):
		return unicode.IsLower(previous) || unicode.IsLower(next)
	}
	return unicode.IsLetter(r) && (unicode.IsDigit(previous) || previous == '\'' || previous == '’')
}
