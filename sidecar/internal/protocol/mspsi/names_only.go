package mspsi

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

const placeDomain = "datashare-network/v1/place"

// NamesOnlyDocuments is the document count that every names-only publication declares. A reader that takes it for
// documents sees two names in one with chance 1/count, and a false name with chance 3e-8·count. This step has the least sum.
const NamesOnlyDocuments = 5_000

// coarseCounts are all that a names-only publication tells of a key: in at least so many documents.
var coarseCounts = [...]int{1, 10, 100}

// Counted is a match key and the number of documents that hold it.
type Counted struct {
	Key       string
	Documents int
}

// PublishNames gives each key one tag, which tells a coarse count and no document. Numbers is left empty.
func PublishNames(
	ctx context.Context, owner Owner, keys []Counted, progress func(done, total int), facts ...Fact,
) (Publication, error) {
	tagCount := len(keys) + len(facts)
	if tagCount > MaxTags {
		return Publication{}, fmt.Errorf("%w: it needs %d tags and the limit is %d; share fewer names",
			ErrTooLarge, tagCount, MaxTags)
	}
	if slices.ContainsFunc(keys, func(c Counted) bool { return len(c.Key) > MaxKeySize }) {
		return Publication{}, ErrKeySize
	}
	secret, encoded := randomScalar()
	tags := make([]filter.Tag, len(keys), tagCount)
	err := inParallel(ctx, len(keys), progress, func(i int) {
		key := keys[i].Key
		pretag := finalize(key, multiply(hashToGroup(key), secret))
		newTagger(owner, pretag).tag(&tags[i], place(owner, pretag, levelOf(keys[i].Documents)))
	})
	if err != nil {
		return Publication{}, err
	}
	built, err := filter.Build(appendFacts(tags, owner, facts), stepFor(tagCount, tagSteps))
	if err != nil {
		return Publication{}, err
	}
	return Publication{Secret: encoded, Filter: built, Documents: NamesOnlyDocuments}, nil
}

// CoarseCount returns 100, 10 or 1 if a names-only publication holds the pretag's key
// in at least that many documents, and otherwise 0.
func CoarseCount(f *filter.Filter, owner Owner, pretag Pretag) int {
	tagger := newTagger(owner, pretag)
	for level, count := range slices.Backward(coarseCounts[:]) {
		var tag filter.Tag
		tagger.tag(&tag, place(owner, pretag, level))
		if f.Contains(&tag) {
			return count
		}
	}
	return 0
}

func levelOf(documents int) int {
	level := 0
	for level+1 < len(coarseCounts) && documents >= coarseCounts[level+1] {
		level++
	}
	return level
}

// place scatters keys over the document numbers, so that to a reader of documents they do not seem to share one.
func place(owner Owner, pretag Pretag, level int) uint32 {
	digest := sha256.Sum256(slices.Concat([]byte(placeDomain), owner[:], pretag[:]))
	first := binary.BigEndian.Uint64(digest[:]) % NamesOnlyDocuments
	return (uint32(first) + uint32(level)) % NamesOnlyDocuments
}
