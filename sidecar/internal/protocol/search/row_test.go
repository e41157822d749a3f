package search

import (
	"testing"

	"github.com/stretchr/testify/require"
)

func TestAListEntryWithMoreThanANameIsDoubted(t *testing.T) {
	for _, entry := range []string{
		"Tess Harrow <t@example.org>", "Tess Harrow - minister of finance", "4.Anna Lind", "3 Ivan Petrov",
		"王伟、李娜、张伟明", "王伟和李娜", "محمد الخطيب، سارة حداد", "محمد الخطيب وسارة حداد", "Tess Harrow and Olga Berg",
		"Tess Harrow / Olga Berg", "Tess Harrow, Jürgen Obrecht", "Tess Harrow (minister)", "Minister: Tess Harrow",
		"Tess Harrow, minister", "Tess Harrow 0812345", "Ida Verne;SE",
	} {
		require.True(t, MayHoldMore(entry), entry)
	}
	for _, name := range []string{
		"Verne, Ida", "Verne, Ida Marie", "Tarn Holdings, Inc.", "Quist & Tarn", "Tarn (UK) Ltd", "Anna Lind-Berg",
		"t@example.org", "3M", "José Verne y Gasset", "王伟", "محمد الخطيب", "Quist A/S",
	} {
		require.False(t, MayHoldMore(name), name)
	}
}
