package similar

import "strings"

func withoutLegalForms(words []word) (kept []word, found bool) {
	markSpelledForms(words)
	kept = words[:0]
	for _, w := range words {
		if w.LegalForm {
			found = true
			continue
		}
		bare := withoutGluedForm(w.latin)
		if bare != w.latin {
			w.Text, w.latin, found = bare, bare, true
		}
		kept = append(kept, w)
	}
	return kept, found
}

// markSpelledForms finds the long Slavic legal forms in any romanization and case, as runs of their words.
func markSpelledForms(words []word) {
	const shortest = 7
	if len(words) < 3 {
		return
	}
	previous := -1
	for i, w := range words {
		if previous >= 0 && (w.latin == "s" || w.latin == "z") {
			continue
		}
		if len(w.latin) < shortest || !spelledForms[looseCode(w.latin)] {
			previous = -1
			continue
		}
		for j := previous; previous >= 0 && j <= i; j++ {
			words[j].LegalForm = true
		}
		previous = i
	}
}

func withoutGluedForm(text string) string {
	const shortestRest = 4
	for _, form := range formsBefore {
		if len(text) >= len(form)+shortestRest {
			text = strings.TrimPrefix(text, form)
		}
	}
	for _, form := range formsAfter {
		if len(text) >= len(form)+shortestRest {
			text = strings.TrimSuffix(text, form)
		}
	}
	return text
}
