package filter

import (
	"encoding/binary"
	"math/rand/v2"
	"testing"

	cuckoo "github.com/seiflotfy/cuckoofilter"
	"github.com/stretchr/testify/require"
)

// candidate builds a filter, and gives its size in bytes and its probe.
type candidate func(b *testing.B, tags []Tag) (size int, contains func(*Tag) bool)

func ours(_ *testing.B, tags []Tag) (int, func(*Tag) bool) {
	data := must(Build(tags, len(tags)))
	return len(data), must(Parse(data)).Contains
}

func seiflotfy(b *testing.B, tags []Tag) (int, func(*Tag) bool) {
	built := cuckoo.NewFilter(uint(len(tags)))
	for i := range tags {
		if !built.Insert(tags[i][:]) {
			b.Fatal("the filter is full")
		}
	}
	return len(built.Encode()), func(tag *Tag) bool { return built.Lookup(tag[:]) }
}

// BenchmarkBesideSeiflotfy has 100,000 tags, as in 1,000 documents of 100 names.
// Each probe is for a tag that was never added, and never probed before.
func BenchmarkBesideSeiflotfy(b *testing.B) {
	tags := seededTags(10, 100_000)
	for _, each := range []struct {
		name  string
		build candidate
	}{{"ours", ours}, {"seiflotfy", seiflotfy}} {
		size, contains := each.build(b, tags)
		for i := range tags {
			require.True(b, contains(&tags[i]))
		}
		b.Run(each.name+"/build", func(b *testing.B) {
			for b.Loop() {
				each.build(b, tags)
			}
			b.ReportMetric(float64(size), "filter-bytes")
		})
		b.Run(each.name+"/probe", func(b *testing.B) {
			var absent Tag
			random, hits := rand.NewPCG(11, 0), 0
			for b.Loop() {
				binary.LittleEndian.PutUint64(absent[:8], random.Uint64())
				if contains(&absent) {
					hits++
				}
			}
			b.ReportMetric(float64(hits), "false-hits")
			b.ReportMetric(1e6*float64(hits)/float64(b.N), "false-hits/million")
		})
	}
}
