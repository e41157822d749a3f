package namefile

import (
	"bytes"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var byteOrders = []codePage{
	{name: "utf-16le", encoding: utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM)},
	{name: "utf-16be", encoding: utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM)},
}

// wideEncoding returns the UTF-16 or UTF-32 that a text starts in, with its name, or nil. It goes by the
// byte-order mark, or else by where the zero bytes of spaces, digits and line ends fall.
func wideEncoding(start []byte) (encoding.Encoding, string) {
	var zeros [4]int
	start = start[:min(len(start), 4096)]
	for i, b := range start {
		if b == 0 {
			zeros[i%4]++
		}
	}
	marked := func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }
	even, odd, units := zeros[0]+zeros[2], zeros[1]+zeros[3], len(start)/4
	often := max(even, odd) > len(start)/64 && !bytes.HasSuffix(start, []byte("\n\x00\x00")) && !marked("\ufeff")
	switch {
	case marked("\xff\xfe\x00\x00"), units > 0 && zeros[2] >= units && zeros[3] >= units:
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM), "utf-32"
	case marked("\x00\x00\xfe\xff"), units > 0 && zeros[0] >= units && zeros[1] >= units:
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM), "utf-32"
	case marked("\xff\xfe"), !marked("\xfe\xff") && often && odd > even && odd > 1:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM), "utf-16"
	case marked("\xfe\xff"), often && even > odd && even > 1:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM), "utf-16"
	}
	return nil, ""
}

func hasMark(content []byte) bool {
	marks := []string{"\xff\xfe", "\xfe\xff", "\x00\x00\xfe\xff", "\ufeff"}
	return slices.ContainsFunc(marks, func(mark string) bool { return bytes.HasPrefix(content, []byte(mark)) })
}

// doubtfulByteOrders returns both, likeliest first, for a text too short for its zero bytes to tell.
func doubtfulByteOrders(content []byte) []codePage {
	const longest = 256
	if len(content) == 0 || len(content) > longest || len(content)%2 == 1 || hasMark(content) {
		return nil
	}
	if wideScore(content, byteOrders[1]) > wideScore(content, byteOrders[0]) {
		return []codePage{byteOrders[1], byteOrders[0]}
	}
	return byteOrders
}

// wideScore counts only line ends, spaces and common letters, since any two bytes make some Chinese character.
func wideScore(content []byte, order codePage) (score int) {
	for _, r := range order.decode(content) {
		common := func(page codePage) bool { return strings.ContainsRune(page.common, unicode.ToLower(r)) }
		switch {
		case r == '\n' || r == '\r' || r == ' ':
			score += 20
		case slices.ContainsFunc(codePages, common):
			score += 10
		case r < utf8.RuneSelf:
			score += 3
		default:
			score -= 3
		}
	}
	return score
}

// readsAsWide reports whether a short text is likelier UTF-16 than anything else.
func readsAsWide(content []byte, order codePage) bool {
	score := wideScore(content, order)
	if !utf8.Valid(content) {
		return score > max(0, rankCodePages(content)[0].plausibility(content))
	}
	return score > 0 && bytes.ContainsFunc(content, isControl)
}
