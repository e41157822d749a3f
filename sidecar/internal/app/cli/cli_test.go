package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

func TestKeysGivesOneLineForEachLine(t *testing.T) {
	ida := names.Key("Ida") + "\n"
	for input, wanted := range map[string]string{
		"":                                     "",
		"Ida":                                  ida,
		"\n\nIda\n":                            "\n\n" + ida,
		"\ufeffIda\r\nIda\r\n":                 ida + ida,
		"\xff\xfeI\x00d\x00a\x00\r\x00\n\x00":  ida,
		"\xfe\xff\x00I\x00d\x00a":              ida,
		strings.Repeat("x", 1<<20) + "\nIda\n": "\n" + ida,
		"Ida\n" + strings.Repeat("x", 128_000): ida + "\n",
	} {
		var output strings.Builder
		require.NoError(t, printKeys(strings.NewReader(input), &output))
		assert.Equal(t, wanted, output.String(), "%.40q", input)
	}
}

func TestTextThatWouldBeMisreadIsRefused(t *testing.T) {
	for _, bad := range []string{"Zo\xeb", "I\x00d\x00a\x00", strings.Repeat("x", MaxInput+1)} {
		_, err := readText(strings.NewReader(bad))
		assert.Error(t, err, "%.40q", bad)
	}
	text, err := readText(strings.NewReader("\ufeffIda\rSam\r\n\r\n Zoë "))
	require.NoError(t, err)
	assert.Equal(t, []string{"Ida", "Sam", "Zoë"}, Lines(text))
}

func TestNoTextSteersTheTerminal(t *testing.T) {
	const steering = "\x1b\x07\x08\r\n\x7f\u009b\u202e\u2066\u2028\u200f"
	var output strings.Builder
	console := &Console{Out: &output}
	console.table([][]string{{"ليلى" + steering, "👩\u200d💻"}})
	require.NoError(t, console.PrintJSON(steering))
	table, encoded, _ := strings.Cut(strings.TrimSuffix(output.String(), "\n"), "\n")
	assert.False(t, strings.ContainsAny(table+encoded, steering), "%q", output.String())
	assert.Regexp(t, "^ليلى.*👩\u200d💻$", table)

	var decoded string
	require.NoError(t, json.Unmarshal([]byte(encoded), &decoded))
	assert.Equal(t, steering, decoded)
}

func TestTablesLineUpWideAndCombiningCharacters(t *testing.T) {
	var output strings.Builder
	(&Console{Out: &output}).table([][]string{{"林霁", "1"}, {"Zoe\u0308", "2"}})
	assert.Equal(t, "林霁  1\nZoe\u0308   2\n", output.String())
}
