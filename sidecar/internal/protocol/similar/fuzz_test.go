package similar

import (
	"slices"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// FuzzKeys checks what must hold of any text, as a name and as an entry of a never-share list.
func FuzzKeys(f *testing.F) {
	for entry, mentions := range coveredSpellings {
		f.Add(entry, mentions[0])
	}
	for _, odd := range []string{"", "Mr", "Dr, Jr", "A. B.", "de la", "Abd", "Bank", "12", "ь", "ـ", "\xff", "a@", "ッ", "X, Y, Z"} {
		f.Add(odd, odd)
	}
	f.Fuzz(checkPair)
}

func checkPair(t *testing.T, entry, mention string) {
	for _, category := range []string{"PERSON", "ORGANIZATION", ""} {
		checkKeys(t, Published(mention, category), MaxPublished)
	}
	checkKeys(t, Asked(entry), MaxAsked)
	require.True(t, Surname(entry) == "" || IsKey(Surname(entry)))
	require.False(t, IsKey(names.Key(entry)))

	guard := NewGuard([]string{entry})
	covered := len(guard.Check(mention).Covered) > 0
	found := Compare(entry, mention) != Different || Compare(mention, entry) != Different
	require.True(t, covered || !found, "a search joins %q and %q", entry, mention)
}

func checkKeys(t *testing.T, keys []string, most int) {
	require.LessOrEqual(t, len(keys), most)
	require.Len(t, slices.Compact(slices.Sorted(slices.Values(keys))), len(keys))
	for _, key := range keys {
		require.True(t, IsKey(key) && utf8.ValidString(key) && !strings.ContainsFunc(key, unicode.IsControl), "%q", key)
	}
}
