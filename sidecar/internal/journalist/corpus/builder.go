package corpus

import (
	"slices"
	"sync/atomic"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/names"
)

// builder numbers names and spellings as it meets them.
type builder struct {
	*Collection
	keyNumbers, spellingNumbers map[mark]uint32
}

func newBuilder(namesOnly bool) *builder {
	empty := &Collection{NamesOnly: namesOnly, texts: &texts{}, lastConcerns: &atomic.Pointer[concerns]{}}
	return &builder{empty, map[mark]uint32{}, map[mark]uint32{}}
}

// intern works out the key, if it is not given, for a spelling that is new.
func (b *builder) intern(mention, category, key string) (number uint32, keyed bool) {
	known := markOf([2]string{mention, category})
	number, keyed = b.spellingNumbers[known]
	if keyed {
		return number, true
	}
	if key == "" {
		key = names.Key(mention)
	}
	if key == "" {
		return 0, false
	}
	of, exists := b.keyNumbers[markOf(key)]
	if !exists {
		of = uint32(len(b.names))
		b.keyNumbers[markOf(key)], b.names = of, append(b.names, name{key: b.texts.keep(key)})
	}
	number = uint32(len(b.spellings))
	b.spellingNumbers[known] = number
	kind := uint8(max(slices.Index(storedCategories, category), 0))
	b.spellings = append(b.spellings, spelling{text: b.texts.keep(mention), name: of, category: kind})
	return number, true
}

func (b *builder) build() *Collection {
	b.arrange()
	b.settle()
	return b.Collection
}
