package similar

import "slices"

// A key is one of these prefixes and a code. No match key starts with a tilde.
// An owner publishes a name whole and in its short forms; a querier asks for hers whole among both, and for its
// short forms among whole names only. So two long names never meet on a short form alone.
const (
	wholeKey = "~1w:"
	shortKey = "~1s:"
	// Scripts meet on loose codes. Short ones are shared by many names, so two names in alphabets,
	// which have closer codes, never meet on them.
	looseKey    = "~1l:"
	alphabetKey = "~1a:"
	distantKey  = "~1d:"
	// The code of a Chinese, Japanese or Korean name, for queriers in other scripts.
	unspacedKey = "~1u:"
)

// The lengths of loose code from which any two names meet on it, and an unspaced name meets one in an alphabet.
const (
	looseFrom    = 9
	unspacedFrom = 6
)

// keyList holds distinct keys in the order of their adding.
type keyList []string

func (k *keyList) add(prefix string, codes ...string) {
	for _, code := range codes {
		isListed := func(key string) bool { return key[len(prefix):] == code && key[:len(prefix)] == prefix }
		// The code of no words is one letter.
		if len(code) > 1 && !slices.ContainsFunc(*k, isListed) {
			*k = append(*k, prefix+code)
		}
	}
}

func (k keyList) first(count int) []string {
	return k[:min(count, len(k))]
}

// A reading is a name, read both ways.
type reading struct {
	name
	person  person
	company company
}

func (n name) bothWays() reading {
	return reading{name: n, person: readPerson(n.words), company: readCompany(n.words)}
}

func (r reading) looksLikeCompany() bool {
	return r.hadForm || r.company.kinds() > 0
}

// isPlainlyCompany leaves room for people called Banks or Power, and for initials that spell a legal form.
func (r reading) isPlainlyCompany() bool {
	return r.company.kinds() > 1 || r.hadForm && r.company.kinds() > 0
}
