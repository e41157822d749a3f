package pir

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"fmt"
	"math"
	"testing"
)

func TestSizesStayWithinLimits(t *testing.T) {
	longestRequest, longestResponse := 0, 0
	for count := MaxEntries; count > 0; count -= 1 + count/1000 {
		for first := range uint64(entriesPerBlock) {
			l, err := newLayout(first, count)
			if err != nil {
				t.Fatal(err)
			}
			if row, column := l.cell(first + uint64(count) - 1); row >= l.rows || column != l.columns-1 {
				t.Fatalf("the last of %d entries is misplaced", count)
			}
			total := l.requestSize() + l.responseSize()
			if total > 59_000_000/144 || total > headerSize+1+count*EntrySize {
				t.Fatalf("%d entries take %d bytes", count, total)
			}
			longestRequest, longestResponse = max(longestRequest, l.requestSize()), max(longestResponse, l.responseSize())
		}
	}
	if longestRequest != MaxRequestSize || longestResponse != MaxResponseSize {
		t.Errorf("the longest are %d and %d bytes, not %d and %d", longestRequest, longestResponse, MaxRequestSize, MaxResponseSize)
	}
}

func TestRequestsShareOnlyTheirHeader(t *testing.T) {
	for _, count := range []int{MaxDownloadEntries, MaxEntries} {
		seen := map[string]bool{}
		keys := map[uint64]bool{}
		for _, position := range []uint64{9, 9, 8 + uint64(count)} {
			request, secret := mustRequest(t, 9, count, position)
			if err := secret.layout.checkRequest(request); err != nil {
				t.Fatal(err)
			}
			for body := request[headerSize:]; len(body) > 0; body = body[16:] {
				if seen[string(body[:16])] {
					t.Fatal("16 bytes recur")
				}
				seen[string(body[:16])] = true
			}
			if secret.key != nil {
				keys[secret.key.Value.Q.Coeffs[0][0]] = true
			}
		}
		if count > MaxDownloadEntries && len(keys) != 3 {
			t.Error("a secret was used twice")
		}
	}
}

func TestUnusableRangesAreRefused(t *testing.T) {
	newRequest := func(first uint64, count int, position uint64) error {
		_, _, err := NewRequest(first, count, position)
		return err
	}
	answer := func(first uint64, count int) error {
		_, err := sampleDatabase(t, 5, 3).Answer(t.Context(), first, count, layout{first: first, count: count}.header())
		return err
	}
	for name, err := range map[string]error{
		"no entries":           newRequest(0, 0, 0),
		"negative count":       newRequest(0, -1, 0),
		"too many":             newRequest(0, MaxEntries+1, 0),
		"overflow":             newRequest(math.MaxUint64, 1, math.MaxUint64),
		"position before":      newRequest(5, 3, 4),
		"position after":       newRequest(5, 3, 8),
		"answer of no entries": answer(5, 0),
		"answer of too many":   answer(5, MaxEntries+1),
		"answer past the end":  answer(5, 4),
		"answer overflow":      answer(math.MaxUint64, 7),
		"append overflow":      NewDatabase(math.MaxUint64).Append(make([]byte, EntrySize)),
	} {
		if !errors.Is(err, ErrRange) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestMalformedInputIsRefused(t *testing.T) {
	d := sampleDatabase(t, 0, smallestEncrypted+1)
	request, secret := mustRequest(t, 0, smallestEncrypted, 0)
	altered := func(at int, with []byte) []byte {
		out := bytes.Clone(request)
		copy(out[at:], with)
		return out
	}
	const keyBody = headerSize + seedSize
	atModulus := appendPacked(nil, []uint64{modulus, 0}, modulusBits)
	for name, bad := range map[string][]byte{
		"empty":               nil,
		"short":               request[:len(request)-1],
		"long":                append(bytes.Clone(request), 0),
		"version":             altered(0, []byte{2}),
		"other first":         altered(8, []byte{1}),
		"other count":         altered(12, []byte{smallestEncrypted + 1}),
		"key coefficient":     altered(keyBody, atModulus),
		"special coefficient": altered(keyBody+querySize, appendPacked(nil, []uint64{specialModulus, 0}, specialBits)),
		"query coefficient":   altered(len(request)-len(atModulus), atModulus),
	} {
		if _, err := d.Answer(t.Context(), 0, smallestEncrypted, bad); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s request: got %v", name, err)
		}
	}
	for name, bad := range map[string][]byte{
		"empty":   nil,
		"short":   repeated(version, nil, answerSize-1),
		"long":    repeated(version, nil, answerSize+1),
		"version": repeated(2, nil, answerSize),
	} {
		if _, err := secret.Open(bad); !errors.Is(err, ErrMalformed) {
			t.Errorf("%s response: got %v", name, err)
		}
	}
	if err := d.Append(make([]byte, EntrySize+1)); !errors.Is(err, ErrMalformed) {
		t.Errorf("partial entry: got %v", err)
	}
	if _, end := d.Bounds(); end != smallestEncrypted+1 {
		t.Error("a refused append moved the end")
	}
}

// Both sides must draw the same masks from a seed and order NTT values alike, whichever release of
// Lattigo they run. The digest is a snapshot: if it changes, the format needs a new version.
func TestFormatIsStable(t *testing.T) {
	l, _ := newLayout(0, smallestEncrypted)
	r, err := decodeRequest(l, append(l.header(), repeated(1, []byte{2, 3, 5, 7, 11, 13, 17}, l.requestSize()-headerSize-1)...))
	if err != nil {
		t.Fatal(err)
	}
	selectors, err := expand(t.Context(), l, r)
	if err != nil {
		t.Fatal(err)
	}
	const want = "b6b75aa486a25ece75a258d4578dfaa2465fc78e4949548760a5bc847c771d17"
	if got := fmt.Sprintf("%x", sha256.Sum256(appendCompact(nil, selectors[3]))); got != want {
		t.Errorf("digest %s", got)
	}
}

// repeated returns a leading byte and then size bytes of pattern, or of zeros if that is empty.
func repeated(leading byte, pattern []byte, size int) []byte {
	out := make([]byte, 1+size)
	out[0] = leading
	for at := 1; len(pattern) > 0 && at < len(out); {
		at += copy(out[at:], pattern)
	}
	return out
}

// The fuzzers stretch short inputs, since they would hardly find the right length by themselves.

func FuzzRequest(f *testing.F) {
	d := sampleDatabase(f, 0, smallestEncrypted)
	l, _ := newLayout(0, smallestEncrypted)
	f.Add(l.header(), []byte{0})
	f.Add(l.header(), []byte{0xff})
	f.Add([]byte{2}, []byte{1, 2, 3})
	f.Fuzz(func(t *testing.T, header, pattern []byte) {
		request := append(bytes.Clone(header), repeated(0, pattern, l.requestSize()-headerSize)[1:]...)
		response, err := d.Answer(t.Context(), l.first, l.count, request)
		if errors.Is(err, ErrMalformed) {
			return
		}
		if err != nil || len(response) != l.responseSize() {
			t.Fatalf("%d bytes, %v", len(response), err)
		}
		if r, err := decodeRequest(l, request); err != nil || !bytes.Equal(r.encode(l), request) {
			t.Fatalf("the request does not encode back: %v", err)
		}
	})
}

func FuzzResponse(f *testing.F) {
	_, encrypted := mustRequest(f, 0, smallestEncrypted, 7)
	_, download := mustRequest(f, 3, 2, 4)
	f.Add(byte(version), []byte{0xff}, int8(0))
	f.Add(byte(version), []byte{1, 2, 3}, int8(-1))
	f.Add(byte(2), []byte{}, int8(0))
	f.Fuzz(func(t *testing.T, leading byte, pattern []byte, extra int8) {
		for _, secret := range []*Secret{encrypted, download} {
			entry, err := secret.Open(repeated(leading, pattern, secret.layout.responseSize()-1+int(extra)))
			if wellFormed := leading == version && extra == 0; wellFormed != (err == nil) || wellFormed && len(entry) != EntrySize {
				t.Fatalf("%d bytes, %v", len(entry), err)
			}
		}
		compact := repeated(0, pattern, compactSize)[1:]
		if !bytes.Equal(appendCompact(nil, readCompact(compact)), compact) {
			t.Fatal("the ciphertext does not encode back")
		}
	})
}
