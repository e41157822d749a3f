package mspsi

import (
	"context"
	"errors"
	"fmt"
	mathrand "math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/cryptotest"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, what string, got, want error) {
	t.Helper()
	if !errors.Is(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func ask(t testing.TB, keys ...string) (*Unblinder, Elements) {
	t.Helper()
	blinds, query, err := Blind(keys)
	check(t, err)
	return must(NewUnblinder(keys, blinds)), query
}

// open returns the holders of each key according to a reply.
func open(u *Unblinder, reply Elements, p Publication) (holders [][]uint32) {
	f := must(filter.Parse(p.Filter))
	for _, pretag := range must(u.Pretags(reply)) {
		holders = append(holders, Holders(f, p.Documents, Owner{}, pretag))
	}
	return holders
}

// distinctNames returns fictional documents that share no name.
func distinctNames(documents, names int) [][]string {
	all := make([][]string, documents)
	for d := range all {
		for n := range names {
			all[d] = append(all[d], fmt.Sprint("name ", d*names+n))
		}
	}
	return all
}

func TestSearchEqualsPlainSetIntersection(t *testing.T) {
	for seed := range uint64(25) {
		cryptotest.SetGlobalRandom(t, seed)
		r := mathrand.New(mathrand.NewPCG(seed, 0))
		vocabulary := 1 + r.IntN(40)
		draw := func(count, from int) (keys []string) {
			for range count {
				keys = append(keys, strings.Repeat("é", r.IntN(from)))
			}
			return keys
		}
		documents := make([][]string, r.IntN(300))
		for d := range documents {
			documents[d] = draw(r.IntN(12), vocabulary)
		}
		keys := draw(1+r.IntN(Slots), vocabulary+5)

		p := must(Publish(t.Context(), Owner{}, documents, nil))
		u, query := ask(t, keys...)
		want := make([][]uint32, len(keys))
		for k, key := range keys {
			for d, held := range documents {
				if slices.Contains(held, key) {
					want[k] = append(want[k], p.Numbers[d])
				}
			}
			slices.Sort(want[k])
		}
		if got := open(u, must(Evaluate(p.Secret, query)), p); !reflect.DeepEqual(got, want) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestCountsArePadded(t *testing.T) {
	for _, c := range []struct{ documents, wantDocuments, wantTags int }{
		{0, 100, 1000}, {100, 100, 1000}, {101, 200, 1000}, {1000, 1000, 1000}, {1001, 2000, 2000},
	} {
		// The repeat within each document is not a second tag.
		p := must(Publish(t.Context(), Owner{}, slices.Repeat([][]string{{"a", "a"}}, c.documents), nil))
		if p.Documents != c.wantDocuments || len(p.Filter) != filter.Size(c.wantTags) || !ValidShape(p.Documents, len(p.Filter)) {
			t.Errorf("%d documents became %d, in %d bytes", c.documents, p.Documents, len(p.Filter))
		}
	}
}

func TestValidShape(t *testing.T) {
	size := filter.Size(100_000)
	if !ValidShape(1000, size) || !ValidShape(MaxDocuments, filter.Size(MaxTags)) {
		t.Error("a step was refused")
	}
	for _, c := range [][2]int{{0, size}, {-100, size}, {999, size}, {2 * MaxDocuments, size}, {1000, 0}, {1000, size + 1}, {1000, filter.Size(5_000_000)}} {
		if ValidShape(c[0], c[1]) {
			t.Errorf("%v was accepted", c)
		}
	}
}

func TestNumbersAreShuffledOverThePaddedRange(t *testing.T) {
	cryptotest.SetGlobalRandom(t, 1)
	p := must(Publish(t.Context(), Owner{}, make([][]string, 501), nil))
	distinct := slices.Compact(slices.Sorted(slices.Values(p.Numbers)))
	if last := int(slices.Max(distinct)); len(distinct) != 501 || last >= p.Documents || last < 950 || slices.IsSorted(p.Numbers) {
		t.Errorf("numbers %v", p.Numbers)
	}
}

func TestAnOldReplySaysNothingOfANewPublication(t *testing.T) {
	documents := slices.Repeat([][]string{{"a"}}, 100)
	old, current := must(Publish(t.Context(), Owner{}, documents, nil)), must(Publish(t.Context(), Owner{}, documents, nil))
	u, query := ask(t, "a")
	reply := must(Evaluate(old.Secret, query))
	if len(open(u, reply, old)[0]) != 100 || len(open(u, reply, current)[0]) != 0 {
		t.Error("a reply must open its own publication and no other")
	}
}

func TestRepeatingAnElementFakesNoMatch(t *testing.T) {
	p := must(Publish(t.Context(), Owner{}, [][]string{{"held"}}, nil))
	u, query := ask(t, "held", "absent")
	reply := must(Evaluate(p.Secret, query))
	*slot(reply[:], 1) = *slot(reply[:], 0)
	if got := open(u, reply, p); len(got[0]) != 1 || len(got[1]) != 0 {
		t.Errorf("got %v", got)
	}
}

func TestQueriesShowNoRepeatsAndNoPadding(t *testing.T) {
	seen := map[[wordSize]byte]bool{}
	for range 2 {
		_, query := ask(t, "a", "a", "b")
		check(t, query.Validate())
		for i := range Slots {
			seen[*slot(query[:], i)] = true
		}
	}
	if len(seen) != 2*Slots {
		t.Errorf("only %d distinct elements", len(seen))
	}
}

func TestBadSecretsAndBlindsAreRefused(t *testing.T) {
	_, query := ask(t, "a")
	for _, word := range [][wordSize]byte{{}, {31: 0x20}} {
		_, err := Evaluate(word, query)
		refused(t, "secret", err, ErrSecret)
		var blinds Blinds
		*slot(blinds[:], 0) = word
		_, err = NewUnblinder([]string{"a"}, blinds)
		refused(t, "blind", err, ErrBlinds)
	}
}

func TestLimits(t *testing.T) {
	long := []string{strings.Repeat("x", MaxKeySize+1)}
	for _, c := range []struct {
		keys []string
		want error
	}{{nil, ErrKeyCount}, {make([]string, Slots+1), ErrKeyCount}, {long, ErrKeySize}} {
		_, _, err := Blind(c.keys)
		refused(t, "Blind", err, c.want)
		_, err = NewUnblinder(c.keys, Blinds{})
		refused(t, "NewUnblinder", err, c.want)
	}
	_, err := Publish(t.Context(), Owner{}, [][]string{long}, nil)
	refused(t, "long key", err, ErrKeySize)
	_, err = Publish(t.Context(), Owner{}, make([][]string, MaxDocuments+1), nil)
	refused(t, "documents", err, ErrTooLarge)

	largest := slices.Repeat(distinctNames(1, MaxTags/MaxDocuments), MaxDocuments)
	if _, tags, err := invert(largest, MaxTags); err != nil || tags != MaxTags {
		t.Errorf("the largest selection gave %d tags, %v", tags, err)
	}
	largest[0] = append(slices.Clone(largest[0]), "one more")
	_, err = Publish(t.Context(), Owner{}, largest, nil)
	refused(t, "tags", err, ErrTooLarge)
}

func TestProgressCountsRepeatedNamesOnce(t *testing.T) {
	var reports []int
	must(Publish(t.Context(), Owner{}, slices.Repeat(distinctNames(1, 600), 3), func(done, total int) {
		if total != 600 {
			t.Errorf("total %d", total)
		}
		reports = append(reports, done)
	}))
	if len(reports) < 3 || !slices.IsSorted(reports) || reports[len(reports)-1] != 600 {
		t.Errorf("reports %v", reports)
	}
}

func TestPublishStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Publish(ctx, Owner{}, distinctNames(10, 100), func(done, _ int) {
		cancel()
		if done > 0 {
			t.Error("work began after cancellation")
		}
	})
	refused(t, "Publish", err, context.Canceled)
}

func TestASeedReplaysOnAnyNumberOfCores(t *testing.T) {
	publish := func(cores int) Publication {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		cryptotest.SetGlobalRandom(t, 7)
		return must(Publish(t.Context(), Owner{}, distinctNames(6, 100), nil))
	}
	if !reflect.DeepEqual(publish(1), publish(4)) {
		t.Error("one seed gave two publications")
	}
}

func TestUnblinderIsConcurrent(t *testing.T) {
	p := must(Publish(t.Context(), Owner{}, [][]string{{"a"}}, nil))
	u, query := ask(t, "a")
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			if got := open(u, must(Evaluate(p.Secret, query)), p); !slices.Equal(got[0], p.Numbers) {
				t.Errorf("got %v, want %v", got, p.Numbers)
			}
		})
	}
	readers.Wait()
}

func TestACopiedFilterAndARelayedReplyMatchNothing(t *testing.T) {
	author, copier, keys := Owner{1}, Owner{2}, []string{"held"}
	p := must(Publish(t.Context(), author, [][]string{keys}, nil))
	blinds, query, _ := Blind(keys)
	pretag := must(must(NewUnblinder(keys, blinds)).Pretags(must(Evaluate(p.Secret, query))))[0]
	f := must(filter.Parse(p.Filter))
	if own, copied := Holders(f, p.Documents, author, pretag), Holders(f, p.Documents, copier, pretag); len(own) != 1 || len(copied) != 0 {
		t.Errorf("the author holds %v, and the copier %v", own, copied)
	}
}
