package similar

import (
	"bytes"
	"strings"
)

// The more consonants a name has, the more of its spelling a code can ignore
// and still tell it from other names.
const (
	skeletonFrom = 7
	vowelsFrom   = 4
	// Among so few letters each one counts.
	longestAcronym = 3
	// Turning one short word would make Lima of Mali.
	longestUnturned = 7
)

// A classes table gives each sound its class, or 0 to drop it.
type classes [256]byte

var (
	looseClasses    = newClasses("bpf", "dt", "kg", "sS", "lr", "-aeiouvwh")
	abjadClasses    = newClasses("bp", "kg", "-aeiouvwh")
	skeletonClasses = newClasses("kg", "sS", "-aeiouw")
	vowelClasses    = newClasses("kg", "aei", "uow")
	fineClasses     = newClasses("vw", "uo")
)

// newClasses names each class by its first sound. Sounds after a hyphen are dropped, and all others stand alone.
func newClasses(groups ...string) *classes {
	var table classes
	for sound := range table {
		table[sound] = byte(sound)
	}
	for _, group := range groups {
		for _, sound := range []byte(group) {
			table[sound] = group[0]
			if group[0] == '-' {
				table[sound] = 0
			}
		}
	}
	return &table
}

// reduce appends the classes of the sounds to an empty slice, once for each run.
func (c *classes) reduce(room, sounds []byte) []byte {
	for _, sound := range sounds {
		class := c[sound]
		if class != 0 && (len(room) == 0 || room[len(room)-1] != class) {
			room = append(room, class)
		}
	}
	return room
}

// ring closes a code up, as its last word may as well come first.
func ring(code []byte) []byte {
	if len(code) > 1 && code[0] == code[len(code)-1] {
		return code[:len(code)-1]
	}
	return code
}

// code is what the spellings of the same words share, whatever their spacing and whichever comes first.
func code(words ...string) string {
	var soundRoom, room [64]byte
	sounds := soundsOf(soundRoom[:0], words)
	if len(words) == 0 || !isASCII(sounds) {
		return "x" + strings.Join(words, "")
	}
	consonants := len(ring(skeletonClasses.reduce(room[:0], sounds)))
	switch {
	case consonants >= skeletonFrom:
		return leastRotation('s', skeleton(room[:0], sounds))
	case consonants >= vowelsFrom:
		return leastRotation('v', ring(vowelClasses.reduce(room[:0], sounds)))
	case len(words) == 1 && (len(words[0]) <= longestAcronym || syllables(words[0]) == 0):
		return "x" + words[0]
	case len(words) > 1 || len(words[0]) > longestUnturned:
		return leastRotation('f', ring(fineClasses.reduce(room[:0], sounds)))
	}
	return "f" + string(fineClasses.reduce(room[:0], sounds))
}

// skeleton keeps both of two like consonants that a vowel parts, so that Vetin is not Vetanin.
func skeleton(room, sounds []byte) []byte {
	previous := skeletonClasses[sounds[len(sounds)-1]]
	for _, sound := range sounds {
		class := skeletonClasses[sound]
		if class != 0 && class != previous {
			room = append(room, class)
		}
		previous = class
	}
	return room
}

// looseCode keeps only what survives any script.
func looseCode(words ...string) string {
	return looseClasses.inOrder(words)
}

// inOrder gives a code that depends on the order of words, as too many names would share one that did not.
func (c *classes) inOrder(words []string) string {
	var soundRoom, room [64]byte
	sounds := soundsOf(soundRoom[:0], words)
	if !isASCII(sounds) {
		return ""
	}
	return string(c.reduce(room[:0], sounds))
}

// bridgeCode is the code on which a name in a distant script meets others, or "" if it has too few consonants.
func bridgeCode(loose string, words []string) string {
	const shortestLoose, shortestAbjad = 5, 4
	if len(loose) >= shortestLoose {
		return loose
	}
	abjad := abjadClasses.inOrder(words)
	if len(abjad) < shortestAbjad {
		return ""
	}
	return "-" + abjad
}

func soundsOf(room []byte, words []string) []byte {
	for _, text := range words {
		room = appendSounds(room, text)
	}
	return room
}

func leastRotation(kind byte, code []byte) string {
	var room [128]byte
	twice := append(append(room[:0], code...), code...)
	least := twice[:len(code)]
	for i := 1; i < len(code); i++ {
		if twice[i] <= least[0] && bytes.Compare(twice[i:i+len(code)], least) < 0 {
			least = twice[i : i+len(code)]
		}
	}
	return string(rune(kind)) + string(least)
}

func isASCII(text []byte) bool {
	for _, b := range text {
		if b >= 0x80 {
			return false
		}
	}
	return true
}
