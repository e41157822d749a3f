package filter

import (
	"bytes"
	"crypto/rand"
	"encoding/hex"
	"encoding/json"
	"errors"
	"math"
	mathrand "math/rand/v2"
	"os"
	"slices"
	"testing"
	"testing/cryptotest"
)

func seededTags(seed byte, count int) []Tag {
	source := mathrand.NewChaCha8([32]byte{seed})
	tags := make([]Tag, count)
	for i := range tags {
		_, _ = source.Read(tags[i][:])
	}
	return tags
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func hits(f *Filter, tags []Tag) (count int) {
	for i := range tags {
		if f.Contains(&tags[i]) {
			count++
		}
	}
	return count
}

func TestNoFalseNegatives(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	for seed, c := range [][2]int{{0, 1}, {1, 1}, {7, 9}, {3, 1000}, {999, 1000}, {1000, 1000}, {100_000, 100_000}} {
		tags := seededTags(byte(seed), c[0])
		data := must(Build(tags, c[1]))
		if found := hits(must(Parse(data)), tags); found != len(tags) || len(data) != Size(c[1]) {
			t.Errorf("%d of %d tags found in %d bytes", found, len(tags), len(data))
		}
	}
}

func TestSizeAndRateTargets(t *testing.T) {
	if Size(100_000) > 400_000 || FalsePositiveRate() > 1e-7 {
		t.Errorf("%d bytes at %g", Size(100_000), FalsePositiveRate())
	}
}

// False positives are too rare to count at full width, so the formula is tried at 12 bits.
func TestFalsePositiveFormula(t *testing.T) {
	const width, capacity, probes = 12, 5000, 1_000_000
	s := shape{uint32(bucketCount(capacity)), width}
	// The best a hostile owner can do: no empty slot and no repeat within a bucket.
	var crammed []byte
	for i := range s.buckets {
		first := 4 * i % (1 << width)
		crammed = appendBucket(crammed, [bucketSlots]uint32{first, first + 1, first + 2, first + 3})
	}
	absent := seededTags(2, probes)
	for name, c := range map[string]struct {
		table []byte
		load  float64
	}{
		"honest":  {must(build(seededTags(1, capacity), capacity, width))[headerSize:], capacity / float64(bucketSlots*s.buckets)},
		"hostile": {crammed, 1},
	} {
		want := probes * falsePositiveRate(width) * c.load
		if got := float64(hits(&Filter{s, capacity, c.table}, absent)); math.Abs(got-want) > 4*math.Sqrt(want) {
			t.Errorf("%s: %.0f false positives, expected about %.0f", name, got, want)
		}
	}
}

func TestNoContentMatchesEverything(t *testing.T) {
	absent := seededTags(3, 10_000)
	for _, fill := range []byte{0, 0xff} {
		data := append(header(1), bytes.Repeat([]byte{fill}, Size(1)-headerSize)...)
		if found := hits(must(Parse(data)), absent); found != 0 {
			t.Errorf("a filter of %#x bytes matches %d absent tags", fill, found)
		}
	}
}

func TestLayoutIgnoresOrderAndRepeats(t *testing.T) {
	tags := seededTags(4, 900)
	reordered := slices.Concat(tags, tags[:50])
	slices.Reverse(reordered)
	cryptotest.SetGlobalRandom(t, 1)
	first := must(Build(tags, 1000))
	cryptotest.SetGlobalRandom(t, 1)
	if !bytes.Equal(first, must(Build(reordered, 1000))) {
		t.Error("the layout depends on the order of the tags")
	}
}

func TestPaddingIsLaidOutLikeRealTags(t *testing.T) {
	tags := seededTags(5, 1000)
	cryptotest.SetGlobalRandom(t, 1)
	for i := 10; i < len(tags); i++ {
		rand.Read(tags[i][:])
	}
	cryptotest.SetGlobalRandom(t, 1)
	if !bytes.Equal(must(Build(tags[:10], 1000)), must(Build(tags, 1000))) {
		t.Error("a filter of 10 tags and padding differs from a full one of the same tags")
	}
}

func TestBuildFailsRatherThanDropATag(t *testing.T) {
	clashing := make([]Tag, 2*bucketSlots+1)
	for i := range clashing {
		clashing[i] = Tag{0x80, 7: 0x10, 15: byte(i)}
	}
	if data, err := Build(clashing, 100); !errors.Is(err, ErrUnplaced) || data != nil {
		t.Errorf("got %v", err)
	}
	for _, c := range [][2]int{{0, 0}, {0, MaxCapacity + 1}, {11, 10}} {
		if _, err := Build(seededTags(6, c[0]), c[1]); err == nil {
			t.Errorf("%d tags at capacity %d were accepted", c[0], c[1])
		}
	}
}

func malformed() map[string][]byte {
	empty := func(capacity int) []byte { return append(header(capacity), make([]byte, Size(capacity)-headerSize)...) }
	valid := empty(10)
	return map[string][]byte{
		"nothing":       nil,
		"header only":   valid[:headerSize],
		"short":         valid[:len(valid)-1],
		"long":          slices.Concat(valid, []byte{0}),
		"magic":         slices.Concat([]byte("X"), valid[1:]),
		"version":       slices.Concat([]byte(magic), []byte{version + 1}, valid[len(magic)+1:]),
		"no capacity":   empty(0),
		"over capacity": empty(MaxCapacity + 1),
	}
}

func TestParseIsStrict(t *testing.T) {
	for name, data := range malformed() {
		if _, err := Parse(data); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestVectors(t *testing.T) {
	var v struct {
		Sizes  []struct{ Capacity, Bytes int }
		Filter string
		Probes []struct {
			Tag         string
			Buckets     [2]uint32
			Fingerprint uint32
			Present     bool
		}
	}
	if err := json.Unmarshal(must(os.ReadFile("../../../../schemas/vectors/filter.json")), &v); err != nil || len(v.Sizes) == 0 || len(v.Probes) == 0 {
		t.Fatal("no vectors:", err)
	}
	for _, s := range v.Sizes {
		if Size(s.Capacity) != s.Bytes {
			t.Errorf("Size(%d) = %d, want %d", s.Capacity, Size(s.Capacity), s.Bytes)
		}
	}
	f := must(Parse(must(hex.DecodeString(v.Filter))))
	for _, p := range v.Probes {
		tag := Tag(must(hex.DecodeString(p.Tag)))
		bucket, fingerprint := f.locate(&tag)
		if [2]uint32{bucket, f.otherBucket(bucket, fingerprint)} != p.Buckets || fingerprint != p.Fingerprint || f.Contains(&tag) != p.Present {
			t.Errorf("probe %s disagrees", p.Tag)
		}
	}
}

func FuzzParse(f *testing.F) {
	f.Add(must(Build(seededTags(7, 5), 5)), bytes.Repeat([]byte{0xff}, len(Tag{})))
	for _, data := range malformed() {
		f.Add(data[:min(len(data), 256)], []byte{})
	}
	f.Fuzz(func(t *testing.T, data, probe []byte) {
		parsed, err := Parse(data)
		if err != nil {
			return
		}
		var tag Tag
		copy(tag[:], probe)
		parsed.Contains(&tag)
		bucket, fingerprint := parsed.locate(&tag)
		if parsed.otherBucket(parsed.otherBucket(bucket, fingerprint), fingerprint) != bucket {
			t.Error("a fingerprint could not find its way back")
		}
		if !bytes.Equal(append(header(parsed.Capacity()), parsed.table...), data) {
			t.Error("accepted bytes do not re-encode identically")
		}
	})
}

func BenchmarkBuild100000(b *testing.B) {
	tags := seededTags(8, 100_000)
	for b.Loop() {
		must(Build(tags, len(tags)))
	}
	b.ReportMetric(float64(Size(len(tags))), "filter-bytes")
}

func BenchmarkContains(b *testing.B) {
	f, absent := must(Parse(must(Build(nil, 100_000)))), seededTags(9, 1<<16)
	for i := 0; b.Loop(); i++ {
		f.Contains(&absent[i%len(absent)])
	}
}
