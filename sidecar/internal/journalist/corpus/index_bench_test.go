//go:build index

package corpus

import (
	"cmp"
	"os"
	"runtime"
	"runtime/metrics"
	"strconv"
	"testing"
	"time"

	fixture "github.com/datashare-network/datashare-network/test/index"
)

// BenchmarkIndex reads selections of growing size out of an index of INDEX_ENTITIES entities.
func BenchmarkIndex(b *testing.B) {
	entities, err := strconv.Atoi(cmp.Or(os.Getenv("INDEX_ENTITIES"), "30000"))
	if err != nil || entities < 1_000*fixture.EntitiesPerDocument {
		b.Fatal("INDEX_ENTITIES must be a number, 12000 or more")
	}
	documents := entities / fixture.EntitiesPerDocument
	project := fixture.NewProject(b, "benchmark", 1)
	project.Generate(documents, entities/5)
	source := open(b, project.URL(), Options{})

	for _, test := range []struct {
		name      string
		selection Selection
		documents int
	}{
		{"100 documents", Selection{Folders: []string{"/leak/box0"}}, 100},
		{"1000 documents", Selection{Folders: numbered("/leak/box%d", 10)}, 1_000},
		{"everything", everything, documents},
	} {
		b.Run(test.name, func(b *testing.B) {
			if test.documents > MaxDocuments {
				b.Skip("more documents than one selection may cover")
			}
			peak := watchHeap()
			for b.Loop() {
				if got := len(read(b, source, test.selection)); got != test.documents {
					b.Fatalf("read %d documents, want %d", got, test.documents)
				}
			}
			b.ReportMetric(float64(peak())/1e6, "peak-heap-MB")
		})
	}
}

// watchHeap samples the heap, garbage included, until the function that it returns is called.
func watchHeap() (peak func() uint64) {
	runtime.GC()
	result := make(chan uint64)
	go func() {
		sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
		for highest := uint64(0); ; {
			metrics.Read(sample)
			highest = max(highest, sample[0].Value.Uint64())
			select {
			case result <- highest:
				return
			case <-time.After(2 * time.Millisecond):
			}
		}
	}()
	return func() uint64 { return <-result }
}
