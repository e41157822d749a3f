package similar

import (
	"encoding/base64"
	"encoding/hex"
	"html"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

var (
	// The standard decoders refuse a text with one bad escape, and a mention is often cut short.
	escapedByte   = regexp.MustCompile(`(?:[=%]|\\x)[0-9A-Fa-f]{2}|=\r?\n`)
	escapedLetter = regexp.MustCompile(`[\\%]u[0-9A-Fa-f]{4}`)
	encodedWord   = regexp.MustCompile(`=\?[\w-]+\?([BbQq])\?([^?]*)(?:\?=\s*)?`)

	codePages = []*charmap.Charmap{charmap.Windows1252, charmap.Windows1250, charmap.Windows1251}
)

// decodings are what a text may have been before it was escaped, or read in the wrong encoding, even repeatedly.
func decodings(text string) []string {
	if isASCII([]byte(text)) && !strings.ContainsAny(text, `=%&\`) {
		return nil
	}
	const most = 16
	all := []string{text}
	for i := 0; i < len(all) && len(all) < most; i++ {
		for _, decoded := range decodedOnce(all[i]) {
			if !slices.Contains(all, decoded) {
				all = append(all, decoded)
			}
		}
	}
	return all[1:]
}

func decodedOnce(text string) []string {
	var decoded []string
	if !utf8.ValidString(text) {
		for _, page := range codePages {
			decoded = append(decoded, readAs(page, text))
		}
		return decoded
	}
	if strings.ContainsAny(text, `=%&\`) {
		decoded = append(decoded, unescape(text))
	}
	for _, page := range codePages {
		raw := bytesIn(page, text)
		if wasUTF8(raw, text) {
			decoded = append(decoded, strings.ToValidUTF8(raw, lostLetter))
		}
	}
	if looksLikeMisreadCyrillic(text) {
		decoded = append(decoded, readAs(charmap.Windows1251, bytesIn(charmap.Windows1252, text)))
	}
	return decoded
}

func unescape(text string) string {
	text = encodedWord.ReplaceAllStringFunc(text, func(encoded string) string {
		groups := encodedWord.FindStringSubmatch(encoded)
		if strings.EqualFold(groups[1], "q") {
			return strings.ReplaceAll(groups[2], "_", " ")
		}
		// What precedes a fault is still returned.
		decoded, _ := base64.RawStdEncoding.DecodeString(strings.TrimRight(groups[2], "="))
		return string(decoded)
	})
	text = escapedByte.ReplaceAllStringFunc(text, func(escape string) string {
		// A soft line break gives no byte.
		decoded, _ := hex.DecodeString(escape[len(escape)-2:])
		return string(decoded)
	})
	text = escapedLetter.ReplaceAllStringFunc(text, func(escape string) string {
		letter, _ := strconv.ParseUint(escape[2:], 16, 16)
		return string(rune(letter))
	})
	return html.UnescapeString(text)
}

func readAs(page *charmap.Charmap, raw string) string {
	letters := make([]rune, len(raw))
	for i := range len(raw) {
		letters[i] = page.DecodeByte(raw[i])
	}
	return string(letters)
}

// bytesIn undoes readAs, and a reading as Latin-1. It keeps what the code page lacks.
func bytesIn(page *charmap.Charmap, text string) string {
	raw := make([]byte, 0, len(text))
	for i, r := range text {
		b, known := page.EncodeRune(r)
		switch {
		case r == ' ' && strings.HasSuffix(text[:i], "Ã"):
			// The second byte of à reads as a no-break space, which extraction makes a plain one.
			raw = append(raw, 0xa0)
		case known:
			raw = append(raw, b)
		case r < 0xa0:
			raw = append(raw, byte(r))
		default:
			raw = utf8.AppendRune(raw, r)
		}
	}
	return string(raw)
}

// wasUTF8 is true if bytes of the text join into letters. Outside Latin text most must, as some do by chance.
func wasUTF8(raw, text string) bool {
	joined := utf8.RuneCountInString(text) - utf8.RuneCountInString(raw)
	lost := len(raw) - len(strings.ToValidUTF8(raw, ""))
	return joined > lost || joined > 0 && strings.ContainsFunc(text, func(r rune) bool { return 'a' <= r && r <= 'z' })
}

// looksLikeMisreadCyrillic looks for a run of accented letters, which no western language has.
func looksLikeMisreadCyrillic(text string) bool {
	const shortest = 4
	run := 0
	for _, r := range text {
		run++
		if r < 'À' || r > 'ÿ' {
			run = 0
		}
		if run == shortest {
			return true
		}
	}
	return false
}

// beyondRepair gives the damaged forms of a name in Latin letters that no decoding undoes:
// with its accented letters dropped, and misread, which a change of case then makes final.
func beyondRepair(name string) []string {
	plain := strings.Map(func(r rune) rune {
		if r >= utf8.RuneSelf && unicode.Is(unicode.Latin, r) {
			return -1
		}
		return r
	}, name)
	if plain == name || 2*len(plain) < utf8.RuneCountInString(name) {
		return nil
	}
	return []string{plain, readAs(charmap.Windows1252, name)}
}
