package cli

import (
	"strings"
	"testing"

	"github.com/alecthomas/kong"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/namefile"
)

func readWithFlags(t *testing.T, text string, arguments ...string) (names []string, said string) {
	t.Helper()
	var flags nameFileFlags
	_, err := kong.Must(&flags).Parse(arguments)
	require.NoError(t, err)
	file, err := namefile.Read([]byte(text), flags.options())
	require.NoError(t, err)
	list, err := file.List()
	require.NoError(t, err)
	var notes strings.Builder
	(&Console{Err: &notes}).printLayout(list.Layout)
	return list.Names, notes.String()
}

func TestWhatAListLeavesOutIsShownWithTheFlagThatTakesIt(t *testing.T) {
	const halves = "Ruiz Soto;Ana Luz\nVerne Quist;Ida Marie"
	_, said := readWithFlags(t, halves)
	require.Contains(t, said, "Column 2 is left out (no title): Ana Luz; Ida Marie")
	names, _ := readWithFlags(t, halves, "--column", "2,1")
	require.Equal(t, []string{"Ana Luz Ruiz Soto", "Ida Marie Verne Quist"}, names)
	names, _ = readWithFlags(t, halves, "--column", "2")
	require.Equal(t, []string{"Ana Luz", "Ida Marie"}, names)

	_, said = readWithFlags(t, "Persona\nIda Verne")
	require.Contains(t, said, "Left out: Persona. If there are names among these, add --every-row")
	names, _ = readWithFlags(t, "Persona\nIda Verne", "--every-row")
	require.Equal(t, []string{"Persona", "Ida Verne"}, names)
}
