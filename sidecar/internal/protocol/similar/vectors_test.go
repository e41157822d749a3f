package similar

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/unicode/norm"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

const keysChanged = "keys would differ between members: keep the old behaviour, or raise Version and renew the vectors"

type pair struct {
	Kind     string `json:"kind"`
	Searched string `json:"searched"`
	Mention  string `json:"mention"`
	Category string `json:"category"`
	Found    bool   `json:"found"`
}

type vector struct {
	Mention   string   `json:"mention"`
	Category  string   `json:"category"`
	Published []string `json:"published"`
	Asked     []string `json:"asked"`
	Surname   string   `json:"surname"`
}

type vectorFile struct {
	Version         int      `json:"version"`
	MatchKeys       int      `json:"matchKeys"`
	Unicode         string   `json:"unicode"`
	TableDigest     string   `json:"tableDigest"`
	CodePointDigest string   `json:"codePointDigest"`
	Pairs           []pair   `json:"pairs"`
	Vectors         []vector `json:"vectors"`
}

func readVectors(t *testing.T) vectorFile {
	t.Helper()
	data, err := os.ReadFile("../../../../schemas/vectors/similar-keys.json")
	require.NoError(t, err)
	var file vectorFile
	require.NoError(t, json.Unmarshal(data, &file))
	require.Equal(t, Version, file.Version)
	require.NotEmpty(t, file.Pairs)
	require.NotEmpty(t, file.Vectors)
	return file
}

func TestVectors(t *testing.T) {
	for _, v := range readVectors(t).Vectors {
		assert.Equal(t, v.Published, append([]string{}, Published(v.Mention, v.Category)...), v.Mention)
		assert.Equal(t, v.Asked, append([]string{}, Asked(v.Mention)...), v.Mention)
		assert.Equal(t, v.Surname, Surname(v.Mention), v.Mention)
	}
}

func TestEachKindOfSpellingIsFound(t *testing.T) {
	for _, p := range readVectors(t).Pairs {
		published := Published(p.Mention, p.Category)
		found := Compare(p.Searched, p.Mention) == Exact ||
			slices.ContainsFunc(Asked(p.Searched), func(key string) bool { return slices.Contains(published, key) })
		assert.Equal(t, p.Found, found, "%s: %q for %q", p.Kind, p.Mention, p.Searched)
		checkPair(t, p.Searched, p.Mention)
	}
}

func TestCompare(t *testing.T) {
	assert.Equal(t, Exact, Compare("Ilse Tarn", "TARN, Ilse"))
	assert.Equal(t, Similar, Compare("Ilse Tarn", "Dr Ilse Tarn"))
	assert.Equal(t, Similar, Compare("Kestrow", "Kestrow Holdings"))
	assert.Equal(t, Different, Compare("Ilse Tarn", "Otto Tarn"))
	assert.Equal(t, Different, Compare("—", "?"), "names without a key are never found")
}

func TestSurnameFindsTheSurnameAlone(t *testing.T) {
	for name, mention := range map[string]string{
		"Ilse Tarn": "Ms Tarn’s", "TARN, Ilse": "Tarn", "I. Tarn": "Tarn", "Gleb Tarnov": "Тарновым",
		"Тарнов Глеб Ильич": "Tarnov", "QUIROS BELMAR, Evaris": "Quirós", "Ida van der Vlugt": "Van der Vlugt",
	} {
		assert.Contains(t, Published(mention, "PERSON"), Surname(name), name)
		assert.NotContains(t, Asked(name), Surname(name), "it is the journalist's choice")
	}
	for _, name := range []string{"Tarn", "Ms Tarn", "Kestrow Marine Ltd", "ilse.tarn@example.org", ""} {
		assert.Empty(t, Surname(name), name)
	}
}

func TestWhatKeysDependOnIsPinned(t *testing.T) {
	want := readVectors(t)
	assert.Equal(t, want.MatchKeys, names.Version, keysChanged)
	assert.Equal(t, want.Unicode, unicode.Version, keysChanged)
	assert.Equal(t, want.Unicode, norm.Version, keysChanged)
	assert.Equal(t, want.TableDigest, tableDigest(), keysChanged)
	assert.Equal(t, want.CodePointDigest, codePointDigest(), keysChanged)
	assert.True(t, strings.HasPrefix(wholeKey, fmt.Sprint("~", Version)), "a key names its version")
}

func tableDigest() string {
	digest := sha256.New()
	for line := range strings.Lines(cldrFile + listFile + wordFile) {
		line = strings.TrimSpace(line)
		if line != "" && line[0] != '#' {
			_, _ = io.WriteString(digest, line+"\n")
		}
	}
	return hex.EncodeToString(digest.Sum(nil))
}

// Code points go 16 to a name, which keeps the test quick.
func codePointDigest() string {
	const lastPlane, block = 3, 16
	digest := sha256.New()
	for first := rune(0); first>>16 <= lastPlane; first += block {
		if !utf8.ValidRune(first) {
			continue
		}
		letters := make([]rune, block)
		for i := range letters {
			letters[i] = first + rune(i)
		}
		_, _ = io.WriteString(digest, strings.Join(Published(string(letters), "PERSON"), "\t")+"\n")
	}
	return hex.EncodeToString(digest.Sum(nil))
}
