package names

import (
	"crypto/sha256"
	"encoding/hex"
	"io"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

const keysChanged = "keys would differ between members: keep the old behaviour, or raise Version and renew the vectors"

func TestUnicodeVersion(t *testing.T) {
	want := readVectors(t).Unicode
	for source, got := range map[string]string{"Go": unicode.Version, "x/text": norm.Version} {
		if got != want {
			t.Errorf("%s has Unicode %s, not %s; %s", source, got, want, keysChanged)
		}
	}
}

// Code points go 32 to a name, which keeps the test quick. In the planes that
// Unicode uses, each stands between digits, which shows whether it parts words.
func TestCodePointDigest(t *testing.T) {
	digest := sha256.New()
	var name strings.Builder
	for first := rune(0); first <= unicode.MaxRune; first += 32 {
		if !utf8.ValidRune(first) {
			continue
		}
		name.Reset()
		for r := first; r < first+32; r++ {
			if plane := r >> 16; plane <= 3 || plane == 14 {
				name.WriteByte('0')
			}
			name.WriteRune(r)
		}
		_, _ = io.WriteString(digest, Key(name.String()+"0")+"\n")
	}
	if got := hex.EncodeToString(digest.Sum(nil)); got != readVectors(t).CodePointDigest {
		t.Errorf("the digest is now %s; %s", got, keysChanged)
	}
}

// The vectors try only some entries, so the tables are pinned whole.
func TestTableDigest(t *testing.T) {
	digest := sha256.New()
	for line := range strings.Lines(characterFile + formFile + wordFile) {
		if line = strings.TrimSpace(line); line != "" && line[0] != '#' {
			_, _ = io.WriteString(digest, line+"\n")
		}
	}
	if got := hex.EncodeToString(digest.Sum(nil)); got != "3001aaf18d0dd7f7a4cf1e8738ee9e77e3ccbc9e989e7659cb5127fd5e31f51c" {
		t.Errorf("the digest is now %s; %s", got, keysChanged)
	}
}

func TestEveryLetterMatchesItsOtherCases(t *testing.T) {
	for _, cased := range unicode.CaseRanges {
		for r := rune(cased.Lo); r <= rune(cased.Hi); r++ {
			name := "n" + string(r) + "n"
			for _, other := range []string{strings.ToUpper(name), strings.ToLower(name), norm.NFD.String(name)} {
				if Key(other) != Key(name) {
					t.Errorf("%U: %q and %q", r, Key(name), Key(other))
				}
			}
		}
	}
}
