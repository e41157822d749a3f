package mspsi

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/filter"
)

const tagDomain = "datashare-network/v1/tag"

// Owner is the publisher's pseudonym. Tags depend on it, so a member who copies another's
// filter, and passes on her replies, matches nothing.
type Owner [20]byte

// tagger is the paper's H(document, pretag): the document's number encrypted
// under a hash of the pretag. A querier needs a tag for every document of every
// owner, and this way a name's tags are one AES-CTR key stream.
type tagger struct{ block cipher.Block }

func newTagger(owner Owner, pretag Pretag) tagger {
	key := sha256.Sum256(slices.Concat([]byte(tagDomain), owner[:], pretag[:]))
	return tagger{must(aes.NewCipher(key[:]))}
}

func (t tagger) tag(out *filter.Tag, document uint32) {
	*out = filter.Tag{}
	binary.BigEndian.PutUint32(out[12:], document)
	t.block.Encrypt(out[:], out[:])
}

// Holders returns, in ascending order, the numbers of the documents that hold
// the pretag's key. documents is the publication's padded count.
func Holders(f *filter.Filter, documents int, owner Owner, pretag Pretag) []uint32 {
	const batch = 128
	stream := cipher.NewCTR(newTagger(owner, pretag).block, make([]byte, aes.BlockSize))
	tags := make([]byte, batch*aes.BlockSize)
	var holders []uint32
	for first := 0; first < documents; first += batch {
		clear(tags)
		stream.XORKeyStream(tags, tags)
		for i := range min(batch, documents-first) {
			if f.Contains((*filter.Tag)(tags[i*aes.BlockSize:])) {
				holders = append(holders, uint32(first+i))
			}
		}
	}
	return holders
}
