package similar

import (
	"slices"
	"strings"
)

// Each replacer reads some letters as another language would. A pair of equals spares a longer spelling.
var pronunciations = []*strings.Replacer{
	// German, Nordic and West Slavic.
	strings.NewReplacer("dj", "dj", "j", "y", "w", "v"),
	strings.NewReplacer("sch", "sch", "tch", "tch", "ch", "kh"),
	// Arabic, Korean and Japanese have no v.
	strings.NewReplacer("v", "f"),
	strings.NewReplacer("ph", "v", "f", "v"),
	strings.NewReplacer("ge", "je", "gi", "ji"),
	strings.NewReplacer("sch", "sch", "tch", "tch", "ch", "k", "kh", "k"),
	// Ukrainian and Belarusian h.
	strings.NewReplacer("sh", "sh", "ch", "ch", "zh", "zh", "kh", "kh", "th", "th", "ph", "ph", "gh", "gh", "h", "g"),
	// As German would write a Russian name.
	strings.NewReplacer(" ya", " ja", " ye", " je", " yo", " jo", " yu", " ju", "v", "w", "kh", "ch"),
}

// otherSpellings are further guesses at how a document has a person's name. They cost the owner nothing.
func otherSpellings(parts []string) [][]string {
	if len(parts) == 0 {
		return nil
	}
	var spellings [][]string
	last := len(parts) - 1
	for _, particle := range gluedParticles {
		const shortestRest = 4
		rest, found := strings.CutPrefix(parts[last], particle)
		if found && last > 0 && len(rest) >= shortestRest {
			spellings = append(spellings, append(parts[:last:last], rest))
			break
		}
	}
	text := " " + strings.Join(parts, " ")
	for _, pronunciation := range pronunciations {
		other := pronunciation.Replace(text)
		if other != text {
			spellings = append(spellings, strings.Fields(other))
		}
	}
	if last > 0 {
		// The genitive of German and the Nordic languages.
		spellings = append(spellings, append(slices.Clone(parts[:last]), parts[last]+"s"))
	}
	return spellings
}
