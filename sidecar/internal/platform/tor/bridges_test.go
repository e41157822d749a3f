package tor

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// These bridges are fictional, and nothing connects to them.
var (
	someFingerprint = strings.Repeat("A1", 20)
	someCertificate = "cert=" + strings.Repeat("hidden+", 10)
	obfs4Bridge     = "obfs4 192.0.2.7:443 " + someFingerprint + " " + someCertificate + " iat-mode=0"
	tunnelBridge    = "webtunnel [2001:db8::1]:443 " + someFingerprint + " url=https://site.example/a?b=c ver=0.0.1"
	plainBridge     = "192.0.2.8:9001 " + someFingerprint
)

func TestBridgesAreFoundInWhatIsPasted(t *testing.T) {
	all := []string{obfs4Bridge, tunnelBridge, plainBridge}
	lines := strings.Join(all, "\n")
	for name, pasted := range map[string]string{
		"lines":           lines,
		"a letter":        "Here are your obfs4 bridges\n\n" + lines + "\n\nSee https://site.example/?transport=obfs4\n",
		"a torrc":         "UseBridges 1\r\nBridge " + strings.Join(all, "\r\nBridge "),
		"quoted, wrapped": "> " + strings.ReplaceAll(strings.Join(all, " "), " ", "\n> "),
		"one line":        strings.Join(all, " "),
		"a QR code":       `["` + strings.Join(all, `", "`) + `"]`,
		"right to left":   "\ufeffپل\u200cها:\n\u202a" + strings.ReplaceAll(lines, " ", "\u200e\u00a0") + "\u202c",
		"twice":           lines + "\n" + lines,
		"a capital":       "O" + lines[1:],
	} {
		found, err := ParseBridges(pasted)
		require.NoError(t, err, name)
		assert.Equal(t, all, found, name)
	}
	none, err := ParseBridges(" \n")
	require.NoError(t, err)
	assert.Empty(t, none)
}

func TestDamagedBridgesAreRefusedAndNotQuoted(t *testing.T) {
	var many strings.Builder
	for port := range MaxConfigLines + 1 {
		fmt.Fprintf(&many, "192.0.2.8:%d\n", port+1)
	}
	for pasted, want := range map[string]string{
		"hidden words":                        "no bridge line",
		plainBridge + "\n" + obfs4Bridge[:90]: "bridge 2 is incomplete",
		obfs4Bridge[len("obfs4 "):]:           "bridge 1 is incomplete",
		plainBridge[:len(plainBridge)-1]:      "bridge 1 is incomplete",
		"192.0.2.8:0":                         "bridge 1 is incomplete",
		many.String():                         "give fewer",

		strings.Replace(obfs4Bridge, "+", "+\n", 1):                    "bridge 1 is incomplete",
		plainBridge + "\n" + strings.Replace(obfs4Bridge, ":", " ", 1): "bridge 2 is incomplete",
	} {
		_, err := ParseBridges(pasted)
		require.ErrorContains(t, err, want, pasted)
		assert.NotRegexp(t, "hidden|192.0.2.8", err.Error())
	}
}

func FuzzBridges(f *testing.F) {
	f.Add(obfs4Bridge + "\n" + plainBridge + " " + tunnelBridge)
	f.Add("[fe80::1%\x00]:1")
	f.Fuzz(func(t *testing.T, pasted string) {
		found, err := ParseBridges(pasted)
		if err != nil {
			return
		}
		assert.NotRegexp(t, `[^ -~]`, strings.Join(found, " "))
		again, err := ParseBridges(strings.Join(found, "\n"))
		require.NoError(t, err)
		assert.Equal(t, found, again)
	})
}
