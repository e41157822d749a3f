package similar

import (
	"math/rand/v2"
	"runtime"
	"strings"
	"testing"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// madeUpNames are of two or three words. A quarter are companies and a quarter are in Cyrillic.
func madeUpNames(count int, seed uint64) []string {
	random := rand.New(rand.NewPCG(seed, 0))
	all := make([]string, count)
	for i := range all {
		consonants, vowels := []rune("bdfghklmnprstvz"), []rune("aeiou")
		if i%4 == 1 {
			consonants, vowels = []rune("бвгдзклмнпрстфш"), []rune("аеиоу")
		}
		words := make([]string, 2+random.IntN(2))
		for w := range words {
			letters := make([]rune, 5+random.IntN(4))
			for l := range letters {
				from := [][]rune{consonants, vowels, consonants}[l%3]
				letters[l] = from[random.IntN(len(from))]
			}
			words[w] = strings.ToUpper(string(letters[:1])) + string(letters[1:])
		}
		if i%4 == 0 {
			words[len(words)-1] = "Trading Ltd"
		}
		all[i] = strings.Join(words, " ")
	}
	return all
}

func benchmarkNames(b *testing.B, use func(name, category string)) {
	all := madeUpNames(1<<16, 1)
	b.ReportAllocs()
	for i := 0; b.Loop(); i++ {
		category := "PERSON"
		if i%4 == 0 {
			category = "ORGANIZATION"
		}
		use(all[i%len(all)], category)
	}
}

func BenchmarkMatchKey(b *testing.B) {
	benchmarkNames(b, func(name, _ string) { names.Key(name) })
}

func BenchmarkPublished(b *testing.B) {
	benchmarkNames(b, func(name, category string) { Published(name, category) })
}

func BenchmarkGuardOf10(b *testing.B) {
	guard := NewGuard(madeUpNames(10, 2))
	benchmarkNames(b, func(name, _ string) { guard.Check(name) })
}

func BenchmarkGuardOf100000(b *testing.B) {
	guard := NewGuard(madeUpNames(100_000, 2))
	withheld := 0
	benchmarkNames(b, func(name, _ string) { withheld += min(1, len(guard.Check(name).Covered)) })
	b.ReportMetric(100*float64(withheld)/float64(b.N), "%withheld")
}

func BenchmarkNewGuardOf100000(b *testing.B) {
	entries := madeUpNames(100_000, 2)
	var guard *Guard
	for b.Loop() {
		guard = NewGuard(entries)
	}
	var memory runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&memory)
	runtime.KeepAlive(guard)
	b.ReportMetric(float64(memory.HeapAlloc)/1e6, "MB-held")
}
