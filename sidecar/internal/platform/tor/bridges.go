package tor

import (
	"errors"
	"fmt"
	"net/netip"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

var (
	fingerprintWord = regexp.MustCompile(`^[0-9A-Fa-f]{40}$`)
	argumentWord    = regexp.MustCompile(`^[a-z][a-z0-9_-]*=[!-~]*$`)
	kindWord        = regexp.MustCompile(`^[A-Za-z_][A-Za-z0-9_]*$`)
	// A piece of a bridge line, in a place where no bridge has begun.
	strayWord  = regexp.MustCompile(`^([0-9A-Fa-f]{30,}$|cert=|iat-mode=|url=)`)
	obfs4Words = regexp.MustCompile(`^obfs4 \S+ [0-9A-Fa-f]{40} cert=[A-Za-z0-9+/]{70} iat-mode=[012]$`)
)

type pastedWord struct {
	text       string
	startsLine bool
}

// ParseBridges finds the bridge lines in a pasted text, which may be a whole letter with its lines wrapped or
// quoted. It refuses a text in which one is damaged, since she would believe that she had it.
func ParseBridges(pasted string) ([]string, error) {
	words := pastedWords(pasted)
	var bridges []string
	for at := 0; at < len(words); at++ {
		if strayWord.MatchString(words[at].text) {
			return nil, damagedBridge(len(bridges) + 1)
		}
		address, err := netip.ParseAddrPort(words[at].text)
		if err != nil {
			continue
		}
		kind := kindBefore(words, at)
		rest := wordsOfBridge(words[at+1:])
		at += len(rest)
		line := strings.TrimSpace(kind + " " + address.String() + " " + strings.Join(rest, " "))
		// Taken for a plain bridge, one that has lost its kind would show the local network that Tor is in use.
		lostItsKind := kind == "" && strings.Contains(line, "=")
		badAddress := address.Port() == 0 || address.Addr().Zone() != ""
		cutShort := at+1 < len(words) && len(rest) == 0 && strayWord.MatchString(words[at+1].text)
		if lostItsKind || badAddress || cutShort || (kind == "obfs4" && !obfs4Words.MatchString(line)) {
			return nil, damagedBridge(len(bridges) + 1)
		}
		if !slices.Contains(bridges, line) {
			bridges = append(bridges, line)
		}
		if len(bridges) > MaxConfigLines {
			return nil, errTooManyLines
		}
	}
	if len(bridges) == 0 && len(words) > 0 {
		return nil, errors.New("the text holds no bridge line: paste lines that begin like obfs4 192.0.2.7:443")
	}
	return bridges, nil
}

func damagedBridge(number int) error {
	return fmt.Errorf("bridge %d is incomplete or altered: copy the whole line again", number)
}

func pastedWords(pasted string) (words []pastedWord) {
	plain := strings.Map(func(r rune) rune {
		switch {
		case unicode.Is(unicode.Cf, r): // the direction marks of a Persian or Arabic letter
			return -1
		case r == '\r':
			return '\n'
		case strings.ContainsRune("\"'`>", r):
			return ' '
		}
		return r
	}, pasted)
	for line := range strings.Lines(plain) {
		for i, word := range strings.Fields(line) {
			words = append(words, pastedWord{text: word, startsLine: i == 0})
		}
	}
	return words
}

// kindBefore returns the transport of the bridge whose address is words[at], or "" for a plain bridge.
func kindBefore(words []pastedWord, at int) string {
	if at == 0 {
		return ""
	}
	before := strings.ToLower(words[at-1].text)
	_, known := providers[before]
	unknown := !words[at].startsLine && before != "bridge" &&
		kindWord.MatchString(before) && !fingerprintWord.MatchString(before)
	if known || unknown {
		return before
	}
	return ""
}

// wordsOfBridge returns the fingerprint and the arguments that follow an address.
func wordsOfBridge(following []pastedWord) (rest []string) {
	for i, word := range following {
		isFingerprint := i == 0 && fingerprintWord.MatchString(word.text)
		if !isFingerprint && !argumentWord.MatchString(word.text) {
			break
		}
		rest = append(rest, word.text)
	}
	return rest
}
