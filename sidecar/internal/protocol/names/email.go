package names

import (
	"regexp"
	"strings"

	"golang.org/x/text/unicode/norm"
)

const (
	localPart = `[\pL\pN_][\pL\pM\pN.!#$%&'*+/=?^_{|}~-]*`
	domain    = `[\pL\pN][\pL\pM\pN_-]*(?:\.[\pL\pM\pN_-]+)+`
	address   = `(?:mailto:)?(` + localPart + `@` + domain + `)`
	wrapping  = `[^\pL\pN_@]*`
)

var (
	bareAddress  = regexp.MustCompile(`^` + wrapping + address + wrapping + `$`)
	namedAddress = regexp.MustCompile(`^[^<>]*<` + address + `>` + wrapping + `$`)
)

// emailAddress returns the address that a mention consists of, or "". Dots,
// hyphens, accents and order all tell mailboxes apart, so they are kept.
func emailAddress(mention string) string {
	if !strings.Contains(mention, "@") && !strings.Contains(mention, "＠") && !strings.Contains(mention, "﹫") {
		return ""
	}
	text := norm.NFC.String(strings.Map(func(r rune) rune {
		switch {
		case isInvisible(r):
			return -1
		case r == '’':
			return '\''
		case r == '‐':
			return '-'
		}
		return foldCase(r)
	}, norm.NFKD.String(strings.ToValidUTF8(mention, " "))))
	text = strings.ReplaceAll(text, "i\u0307", "i") // What is left of the Turkish İ.
	for _, pattern := range []*regexp.Regexp{bareAddress, namedAddress} {
		if match := pattern.FindStringSubmatch(text); match != nil {
			return match[1]
		}
	}
	return ""
}
