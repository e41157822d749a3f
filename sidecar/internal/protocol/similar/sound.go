package similar

import (
	"regexp"
	"strings"
)

// appendSounds writes a romanized word in one letter for each sound. Capital S
// stands for sh, ch, zh and j. Bytes other than a to z are copied.
func appendSounds(sounds []byte, text string) []byte {
	start := len(sounds)
	text = withUsualEnding(text)
	for i := 0; i < len(text); {
		previous := byte(0)
		if len(sounds) > start {
			previous = sounds[len(sounds)-1]
		}
		sound, used := commonName(text[i:], i == 0)
		if used == 0 {
			sound, used = nextSound(text[i:], previous)
		}
		sounds = append(sounds, sound...)
		i += used
	}
	return sounds
}

// withUsualEnding settles the endings of Slavic surnames: Orloff and Orlov, Orlovic and Orlovich.
func withUsualEnding(text string) string {
	const shortestStem = 2
	for _, e := range usualEndings {
		if len(text) >= shortestStem+len(e.from) && strings.HasSuffix(text, e.from) {
			return text[:len(text)-len(e.from)] + e.to
		}
	}
	return text
}

// nextSound reads the start of rest. previous is the word's last sound, or 0 at its start.
func nextSound(rest string, previous byte) (sound string, used int) {
	letter, next := rest[0], byte(0)
	if len(rest) > 1 {
		next = rest[1]
	}
	switch letter {
	case 's', 't', 'd', 'c', 'z':
		return hissOrStop(rest, next)
	case 'p':
		if next == 'h' {
			return "f", 2
		}
	case 'k':
		if next == 'h' {
			return "h", 2
		}
	case 'g':
		if previous == 'n' && !isVowel(next) {
			return "", 1
		}
	case 'h':
		if previous != 0 && (!isVowel(previous) && previous != 'n' || !isVowel(next)) {
			return "", 1
		}
	case 'j':
		if previous != 0 && !isVowel(next) {
			return "i", 1
		}
		return "S", 1
	case 'e':
		// Müller is also written Mueller.
		if previous == 'a' || previous == 'o' || previous == 'u' {
			return "", 1
		}
	case 'w':
		if previous == 0 && next == 'l' {
			return "v", 1
		}
	case 'q':
		return "k", 1
	case 'x':
		// In pinyin, but not in Maxim or Alexis.
		if previous == 0 || (next == 'i' || next == 'u') && previous != 'a' && previous != 'e' {
			return "S", 1
		}
		return "ks", 1
	case 'y':
		return "i", 1
	}
	return rest[:1], 1
}

func hissOrStop(rest string, next byte) (sound string, used int) {
	if strings.HasPrefix(rest, "chr") {
		return "k", 2
	}
	if next != 0 && !isVowel(next) {
		for _, hush := range hushes {
			if strings.HasPrefix(rest, hush) {
				return "S", len(hush)
			}
		}
	}
	switch letter := rest[0]; {
	case letter == 'c' && (next == 'e' || next == 'i' || next == 'y'), letter == 'z':
		return "s", 1
	case letter == 'c':
		return "k", 1
	case letter != 's' && (next == 'z' || letter == 't' && next == 's'):
		return "s", 2
	}
	return rest[:1], 1
}

func isVowel(letter byte) bool {
	return letter == 'a' || letter == 'e' || letter == 'i' || letter == 'o' || letter == 'u' || letter == 'y'
}

var muhammad = regexp.MustCompile(`^m[aeou]{0,2}k?h[aeo]?m+[aei]?[dt]`)

// commonName reads as one sound the names that so many bear that their consonants tell little.
func commonName(rest string, atStart bool) (sound string, used int) {
	switch {
	case atStart && strings.HasPrefix(rest, "abd"):
		return "A", len("abd")
	case rest[0] == 'm' && strings.Contains(rest[:min(len(rest), 5)], "h"):
		return "M", len(muhammad.FindString(rest))
	}
	return "", 0
}
