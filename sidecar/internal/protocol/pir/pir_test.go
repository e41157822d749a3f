package pir

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"math"
	"math/rand/v2"
	"sync"
	"testing"
)

const smallestEncrypted = MaxDownloadEntries + 1

// sampleEntries returns pseudorandom entries that depend on their positions alone.
func sampleEntries(first uint64, count int) []byte {
	entries := make([]byte, 0, count*EntrySize)
	for i := range count {
		source := rand.NewPCG(first+uint64(i), 1)
		for range EntrySize / 8 {
			entries = binary.LittleEndian.AppendUint64(entries, source.Uint64())
		}
	}
	return entries
}

func sampleDatabase(t testing.TB, first uint64, count int) *Database {
	t.Helper()
	const batch = 1001
	d := NewDatabase(first)
	for done := 0; done < count; done += batch {
		if err := d.Append(sampleEntries(first+uint64(done), min(batch, count-done))); err != nil {
			t.Fatal(err)
		}
	}
	return d
}

func mustRequest(t testing.TB, first uint64, count int, position uint64) ([]byte, *Secret) {
	t.Helper()
	request, secret, err := NewRequest(first, count, position)
	if err != nil {
		t.Fatal(err)
	}
	return request, secret
}

func fetch(t testing.TB, d *Database, first uint64, count int, position uint64) []byte {
	t.Helper()
	request, secret := mustRequest(t, first, count, position)
	response, err := d.Answer(t.Context(), first, count, request)
	if err != nil {
		t.Fatal(err)
	}
	requestSize, responseSize, err := Sizes(first, count)
	if err != nil || len(request) != requestSize || len(response) != responseSize {
		t.Fatalf("%d and %d bytes, but Sizes gives %d, %d, %v", len(request), len(response), requestSize, responseSize, err)
	}
	entry, err := secret.Open(response)
	if err != nil {
		t.Fatal(err)
	}
	return entry
}

func TestFetchReturnsTheEntry(t *testing.T) {
	for _, c := range []struct {
		first   uint64
		count   int
		offsets []uint64
	}{
		{0, 1, []uint64{0}},
		{7, 2, []uint64{0, 1}},
		{3, MaxDownloadEntries, []uint64{0, 100, MaxDownloadEntries - 1}},
		{5, smallestEncrypted, []uint64{0, 100, smallestEncrypted - 1}},
		{math.MaxUint64 - 300, 300, []uint64{299}},
		{1 << 40, 900, []uint64{899}}, // two passes, the last column short
	} {
		d := sampleDatabase(t, c.first, c.count)
		for _, offset := range c.offsets {
			if !bytes.Equal(fetch(t, d, c.first, c.count, c.first+offset), sampleEntries(c.first+offset, 1)) {
				t.Errorf("wrong entry %d of %d from %d", offset, c.count, c.first)
			}
		}
	}
}

func TestDatabaseFollowsAppendsAndDrops(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	const origin = 13
	d := NewDatabase(origin)
	first, end := uint64(origin), uint64(origin)
	for step := range 120 {
		if random.IntN(3) > 0 {
			added := random.IntN(12)
			if err := d.Append(sampleEntries(end, added)); err != nil {
				t.Fatal(err)
			}
			end += uint64(added)
		} else {
			position := first - 3 + random.Uint64N(30)
			d.DropBefore(position)
			first = max(first, min(position, end))
		}
		if gotFirst, gotEnd := d.Bounds(); gotFirst != first || gotEnd != end {
			t.Fatalf("step %d: bounds %d, %d, want %d, %d", step, gotFirst, gotEnd, first, end)
		}
		if most := int(end-first)/entriesPerBlock + 2; len(d.blocks) > most {
			t.Fatalf("step %d: %d blocks kept for %d entries", step, len(d.blocks), end-first)
		}
		from := first - origin + random.Uint64N(end-first+origin)
		count := 1 + random.IntN(min(40, int(end-from)))
		want := sampleEntries(from, count)
		clear(want[:min(max(first, from)-from, uint64(count))*EntrySize])
		request, _ := mustRequest(t, from, count, from)
		response, err := d.Answer(t.Context(), from, count, request)
		if err != nil || !bytes.Equal(response[1:], want) {
			t.Fatalf("step %d: wrong entries, or %v", step, err)
		}
	}
}

func TestDroppedEntriesReadAsZeros(t *testing.T) {
	d := sampleDatabase(t, 0, 260)
	d.DropBefore(99)
	zeros := make([]byte, EntrySize)
	for position, want := range map[uint64][]byte{2: zeros, 98: zeros, 99: sampleEntries(99, 1)} {
		if !bytes.Equal(fetch(t, d, 2, 250, position), want) {
			t.Errorf("wrong entry at %d", position)
		}
	}
}

func TestAnswerWhileTheStoreChanges(t *testing.T) {
	d := sampleDatabase(t, 0, 250)
	var writer sync.WaitGroup
	defer writer.Wait()
	writer.Go(func() {
		for i := range uint64(100) {
			if err := d.Append(sampleEntries(250+i, 1)); err != nil {
				t.Error(err)
			}
			d.DropBefore(i)
		}
	})
	for _, position := range []uint64{99, 249} {
		if !bytes.Equal(fetch(t, d, 0, 250, position), sampleEntries(position, 1)) {
			t.Errorf("wrong entry at %d", position)
		}
	}
}

// expiringContext is cancelled once it has been asked a number of times.
type expiringContext struct {
	context.Context
	checksLeft int
}

func (c *expiringContext) Err() error {
	if c.checksLeft--; c.checksLeft < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnswerStopsWhenCancelled(t *testing.T) {
	d := sampleDatabase(t, 0, smallestEncrypted)
	request, secret := mustRequest(t, 0, smallestEncrypted, 0)
	for phase, checks := range map[string]int{"start": 0, "expansion": 1, "selection": 1 << secret.layout.depth()} {
		_, err := d.Answer(&expiringContext{t.Context(), checks}, 0, smallestEncrypted, request)
		if !errors.Is(err, context.Canceled) {
			t.Errorf("%s: got %v", phase, err)
		}
	}
}
