//go:build unix

package pir

import (
	"bytes"
	"fmt"
	"runtime"
	"syscall"
	"testing"
)

func cpuSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}

// measure reports processor time beside the wall time, which other programs disturb more.
func measure(b *testing.B, operation func()) {
	b.ReportAllocs()
	start := cpuSeconds(b)
	for b.Loop() {
		operation()
	}
	b.ReportMetric((cpuSeconds(b)-start)*1000/float64(b.N), "cpu-ms/op")
}

func liveBytes() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// BenchmarkStore also checks the entry that it fetches. A million entries take 4.1 GB.
func BenchmarkStore(b *testing.B) {
	for _, count := range []int{100, 1_000, 10_000, 100_000, 1_000_000} {
		b.Run(fmt.Sprint(count), func(b *testing.B) { benchmarkStore(b, count) })
	}
}

// BenchmarkLargestRequest covers MaxEntries, of which all but the last thousand have expired.
func BenchmarkLargestRequest(b *testing.B) {
	const first = 5
	benchmarkAnswer(b, sampleDatabase(b, first+MaxEntries-1000, 1000), first, MaxEntries, first+MaxEntries-1)
}

func BenchmarkAppend(b *testing.B) {
	d := NewDatabase(0)
	entries := sampleEntries(0, entriesPerBlock)
	b.SetBytes(int64(len(entries)))
	measure(b, func() {
		_, end := d.Bounds()
		d.DropBefore(end)
		if err := d.Append(entries); err != nil {
			b.Fatal(err)
		}
	})
}

var passSink uint64

func benchmarkStore(b *testing.B, count int) {
	const first = 12_345
	position := first + uint64(count)*5/7
	before := liveBytes()
	d := sampleDatabase(b, first, count)
	bytesPerEntry := (liveBytes() - before) / float64(count)

	b.Run("answer", func(b *testing.B) { benchmarkAnswer(b, d, first, count, position) })
	b.Run("plain-pass", func(b *testing.B) {
		measure(b, func() {
			var total uint64
			for _, p := range d.blocks {
				for i := 0; i < degree; i += 4 {
					total += p[i] + p[i+1] + p[i+2] + p[i+3]
				}
			}
			passSink = total
		})
		b.ReportMetric(bytesPerEntry, "memory-B/entry")
	})
	b.Run("client", func(b *testing.B) {
		measure(b, func() {
			_, secret := mustRequest(b, first, count, position)
			if _, err := secret.Open(repeated(version, nil, secret.layout.responseSize()-1)); err != nil {
				b.Fatal(err)
			}
		})
	})
}

func benchmarkAnswer(b *testing.B, d *Database, first uint64, count int, position uint64) {
	request, secret := mustRequest(b, first, count, position)
	var response []byte
	measure(b, func() {
		var err error
		if response, err = d.Answer(b.Context(), first, count, request); err != nil {
			b.Fatal(err)
		}
	})
	if entry, err := secret.Open(response); err != nil || !bytes.Equal(entry, sampleEntries(position, 1)) {
		b.Fatalf("wrong entry, or %v", err)
	}
	b.ReportMetric(float64(len(request)), "request-B")
	b.ReportMetric(float64(len(response)), "response-B")
	b.ReportMetric(float64(len(request)+len(response))*144/1e6, "MB/144-requests")
}
