package cli

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
)

func TestSettingsAreReadAsWindowsEditorsSaveThem(t *testing.T) {
	for _, saved := range []encoding.Encoding{
		unicode.UTF8, unicode.UTF8BOM, unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
	} {
		file, err := saved.NewEncoder().String("{\r\n  \"data_dir\": \"C:\\\\Алексей\"\r\n}\r\n")
		require.NoError(t, err)
		settings, err := LoadSettings(strings.NewReader(file))
		require.NoError(t, err)
		assert.Equal(t, settingsFile{"data-dir": `C:\Алексей`}, settings)
	}
}

func TestAFaultInTheSettingsIsPlacedAndNotQuoted(t *testing.T) {
	for file, want := range map[string]string{
		"{\r\n\"é\": \"é\", \"source\": hunter2}": "line 2, column 21",
		"{\"a\": \"hunter2\",\n}":                 "line 2, column 1",
		"{\"a\": \"hunter2\"\n":                   "line 2, column 1",
		"{}\n\n  hunter2":                         "line 3, column 3",
		` ["hunter2"]`:                            "line 1, column 2",
		"":                                        "line 1, column 1",
		`{"key-file": "C:\Secure\hunter2"}`:       "forward slashes",
		`{"key-file": "C:\temp\\hunter2"}`:        "forward slashes",
		"{\"data-dir\": \"Jos\xe9 hunter2\"}":     "not in UTF-8",
	} {
		_, err := LoadSettings(strings.NewReader(file))
		require.ErrorContains(t, err, want, file)
		assert.NotContains(t, err.Error(), "hunter2")
	}
}
