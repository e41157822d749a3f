package mspsi

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"fmt"
	mathrand "math/rand/v2"
	"runtime"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/oasisprotocol/curve25519-voi/curve/scalar"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

// Publication is one published selection. Only Filter and Documents are public.
type Publication struct {
	Secret Secret
	Filter []byte
	// Documents is the padded document count.
	Documents int
	// Numbers[i] is the published number of input document i, below Documents.
	Numbers []uint32
}

// Publish tags each document's match keys under a fresh secret. progress, if not
// nil, is called on the calling goroutine with counts of distinct keys.
func Publish(
	ctx context.Context, owner Owner, documents [][]string, progress func(done, total int), facts ...Fact,
) (Publication, error) {
	index, tagCount, err := invert(documents, MaxTags-len(facts))
	if err != nil {
		return Publication{}, err
	}
	secret, encoded := randomScalar()
	p := Publication{Secret: encoded, Documents: stepFor(len(documents), documentSteps)}
	p.Numbers = shuffledNumbers(len(documents), p.Documents)

	tags := make([]filter.Tag, tagCount, tagCount+len(facts))
	err = inParallel(ctx, len(index), progress, func(i int) {
		entry := &index[i]
		t := newTagger(owner, finalize(entry.key, multiply(hashToGroup(entry.key), secret)))
		for j, document := range entry.documents {
			t.tag(&tags[entry.firstTag+j], p.Numbers[document])
		}
	})
	if err != nil {
		return Publication{}, err
	}
	tags = appendFacts(tags, owner, facts)
	if p.Filter, err = filter.Build(tags, stepFor(len(tags), tagSteps)); err != nil {
		return Publication{}, err
	}
	return p, nil
}

// Evaluate answers a query. It refuses what Validate refuses.
func Evaluate(secret Secret, query Elements) (Elements, error) {
	var reply Elements
	var key scalar.Scalar
	if !decodeScalar(&key, (*[wordSize]byte)(&secret)) {
		return reply, ErrSecret
	}
	points, err := query.decode()
	if err != nil {
		return reply, err
	}
	for i := range points {
		*slot(reply[:], i) = multiply(&points[i], &key)
	}
	return reply, nil
}

// posting lists the input documents that hold one key, and where its tags go.
type posting struct {
	key       string
	documents []uint32
	firstTag  int
}

func invert(documents [][]string, room int) (index []posting, tagCount int, err error) {
	if len(documents) > MaxDocuments {
		return nil, 0, fmt.Errorf("%w: it has %d documents and the limit is %d; share fewer", ErrTooLarge, len(documents), MaxDocuments)
	}
	positions := map[string]int{}
	for number, keys := range documents {
		for _, key := range keys {
			if len(key) > MaxKeySize {
				return nil, 0, ErrKeySize
			}
			position, known := positions[key]
			if !known {
				position = len(index)
				positions[key] = position
				index = append(index, posting{key: key})
			}
			entry := &index[position]
			if known && entry.documents[len(entry.documents)-1] == uint32(number) {
				continue
			}
			entry.documents = append(entry.documents, uint32(number))
			if tagCount++; tagCount > room {
				return nil, 0, fmt.Errorf("%w: its documents hold more than %d names in all; share fewer documents or categories", ErrTooLarge, room)
			}
		}
	}
	for i := 1; i < len(index); i++ {
		index[i].firstTag = index[i-1].firstTag + len(index[i-1].documents)
	}
	return index, tagCount, nil
}

// shuffledNumbers draws count distinct numbers from the whole padded range, so
// that a match's number says nothing of the real count.
func shuffledNumbers(count, padded int) []uint32 {
	numbers := make([]uint32, padded)
	for i := range numbers {
		numbers[i] = uint32(i)
	}
	mathrand.New(secureSource{}).Shuffle(padded, func(i, j int) { numbers[i], numbers[j] = numbers[j], numbers[i] })
	return slices.Clip(numbers[:count])
}

type secureSource struct{}

func (secureSource) Uint64() uint64 {
	var word [8]byte
	rand.Read(word[:])
	return binary.BigEndian.Uint64(word[:])
}

// inParallel calls work for 0..total-1 on all cores, and returns when all calls have.
func inParallel(ctx context.Context, total int, progress func(done, total int), work func(i int)) error {
	const chunk = 256
	if progress == nil {
		progress = func(int, int) {}
	}
	progress(0, total)

	var claimed atomic.Int64
	var workers sync.WaitGroup
	// Room for every chunk, so that a slow progress callback holds up no worker.
	finished := make(chan int, total/chunk+1)
	for range runtime.GOMAXPROCS(0) {
		workers.Go(func() {
			for ctx.Err() == nil {
				first := int(claimed.Add(chunk)) - chunk
				if first >= total {
					return
				}
				end := min(first+chunk, total)
				for i := first; i < end; i++ {
					work(i)
				}
				finished <- end - first
			}
		})
	}
	go func() {
		workers.Wait()
		close(finished)
	}()
	done := 0
	for count := range finished {
		done += count
		progress(done, total)
	}
	return ctx.Err()
}
