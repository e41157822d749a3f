package namefile

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

func entryTexts(t *testing.T, content []byte) (texts []string) {
	t.Helper()
	file, err := Read(content, Options{})
	require.NoError(t, err)
	for _, entry := range file.Entries() {
		texts = append(texts, entry.Text)
	}
	return texts
}

func TestAnEntryThatResemblesATitleIsKept(t *testing.T) {
	for _, line := range []string{
		"Sam Deepwell (real name)", "Tess Harrow - maiden name", "Tess Harrow (vrai nom)", "Tess Harrow (nombre real)",
		"Name - Tess Harrow", "Kim Nom", "Target", "Tess Harrow (real name)\tsource", "Name\tKim Nom",
	} {
		for _, lines := range [][]string{{line}, {line, "Zoë Marsh"}, {"Olga Berg", line, "Ivan Petrov"}} {
			require.Equal(t, lines, entryTexts(t, []byte(strings.Join(lines, "\n"))))
		}
	}
	require.Equal(t, []string{"Tess Harrow (real name)\tsource"}, entryTexts(t, []byte("Tess Harrow (real name),source")))
	require.Equal(t, []string{"Kim Nom"}, entryTexts(t, []byte("Full name,Notes\nKim Nom,")))
}
