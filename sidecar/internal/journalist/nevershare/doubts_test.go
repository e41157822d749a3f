package nevershare

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestNamesakesCrowdOutNoLikelierDoubt(t *testing.T) {
	pass := New(Entries([]string{"Tess Harrow"})).NewPass()
	for _, first := range "BCDFG" {
		for _, second := range "abcdefghijklmnop" {
			require.False(t, pass.Withholds(fmt.Sprintf("%c%color Harrow", first, second)))
		}
	}
	require.False(t, pass.Withholds("Harrow"))
	effects, doubts := pass.Effects(func(string) bool { return true })
	require.Greater(t, doubts, MaxExamples)
	require.Equal(t, "Harrow", effects[0].Doubts[0].Name)
}
