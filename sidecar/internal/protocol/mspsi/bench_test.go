package mspsi

import (
	"slices"
	"testing"
)

func BenchmarkPublish(b *testing.B) {
	for _, c := range []struct {
		name      string
		documents [][]string
	}{
		{"1000x100 distinct", distinctNames(1000, 100)},
		{"1000x100 each name ten times", slices.Repeat(distinctNames(100, 100), 10)},
		{"largest, 2000 distinct", slices.Repeat(distinctNames(100, MaxTags/MaxDocuments), MaxDocuments/100)},
	} {
		b.Run(c.name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				must(Publish(b.Context(), Owner{}, c.documents, nil))
			}
		})
	}
}

func BenchmarkEvaluate(b *testing.B) {
	_, secret := randomScalar()
	_, query := ask(b, "a")
	for b.Loop() {
		must(Evaluate(secret, query))
	}
}

// BenchmarkProcess1000Owners gives each owner a copy of one filter, so that probes miss the cache.
func BenchmarkProcess1000Owners(b *testing.B) {
	documents := slices.Repeat(distinctNames(10, 100), 100)
	p := must(Publish(b.Context(), Owner{}, documents, nil))
	owners := slices.Repeat([]Publication{p}, 1000)
	for i := range owners {
		owners[i].Filter = slices.Clone(p.Filter)
	}
	u, query := ask(b, documents[0][:Slots]...)
	reply := must(Evaluate(p.Secret, query))
	for b.Loop() {
		check(b, inParallel(b.Context(), len(owners), nil, func(i int) { open(u, reply, owners[i]) }))
	}
}
