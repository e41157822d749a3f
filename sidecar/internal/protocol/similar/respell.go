package similar

import (
	"slices"
	"strings"
)

// Each replacer reads some letters as another language would.
var pronunciations = []*strings.Replacer{
	strings.NewReplacer("dj", "dj", "j", "y"),
	strings.NewReplacer("ge", "je", "gi", "ji"),
	strings.NewReplacer("sch", "sch", "tch", "tch", "ch", "k"),
	strings.NewReplacer("w", "v"),
	strings.NewReplacer("sh", "sh", "ch", "ch", "zh", "zh", "kh", "kh", "th", "th", "ph", "ph", "gh", "gh", "h", "g"),
	strings.NewReplacer("kh", "k"),
}

func otherSpellings(parts []string) [][]string {
	var spellings [][]string
	for _, pronunciation := range pronunciations {
		other := make([]string, len(parts))
		for i, part := range parts {
			other[i] = pronunciation.Replace(part)
		}
		if !slices.Equal(other, parts) {
			spellings = append(spellings, other)
		}
	}
	last := len(parts) - 1
	if last > 0 && len(parts[last]) > 5 && (strings.HasPrefix(parts[last], "al") || strings.HasPrefix(parts[last], "el")) {
		spellings = append(spellings, append(parts[:last:last], parts[last][len("al"):]))
	}
	return spellings
}
