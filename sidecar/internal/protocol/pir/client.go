package pir

import (
	"bytes"
	"crypto/rand"
	"encoding/binary"
	"fmt"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/ring"
)

// Secret opens the response to one request. It holds the wanted position: keep it in memory only.
type Secret struct {
	layout   layout
	position uint64
	key      *rlwe.SecretKey
}

// NewRequest asks for the entry at position among the count entries that start at first.
// The request shows first and count, and its size depends on nothing else.
func NewRequest(first uint64, count int, position uint64) (request []byte, secret *Secret, err error) {
	l, err := newLayout(first, count)
	if err != nil {
		return nil, nil, err
	}
	if position < first || position-first >= uint64(count) {
		return nil, nil, fmt.Errorf("%w: the wanted entry lies outside it", ErrRange)
	}
	secret = &Secret{layout: l, position: position}
	if l.isDownload() {
		return l.header(), secret, nil
	}

	generator := rlwe.NewKeyGenerator(parameters())
	secret.key = generator.GenSecretKeyNew()
	r := &encryptedRequest{key: generator.GenGaloisKeyNew(l.galoisElement(), secret.key, keyParameters())}
	rand.Read(r.maskSeed[:])
	if r.queries, err = newQueries(l, r.maskSeed); err != nil {
		return nil, nil, err
	}
	secret.encryptSelectors(r.queries)
	return r.encode(l), secret, nil
}

// encryptSelectors sets each body to message + error - mask*key. Lattigo's encryptor does the same
// but takes no seed for the mask, which would double the size of a query.
func (s *Secret) encryptSelectors(queries []*rlwe.Ciphertext) {
	ringQ := parameters().RingQ()
	noise := ring.NewGaussianSampler(rand.Reader, ringQ, rlwe.DefaultXe, false)
	depth := s.layout.depth()
	row, column := s.layout.cell(s.position)
	for _, selector := range []int{row, s.layout.rows + column} {
		// Expansion doubles the message at each level, which brings it to the full scale.
		queries[selector>>depth].Value[0].Coeffs[0][selector%(1<<depth)] = 1 << (scaleBits - depth)
	}
	for _, query := range queries {
		body, mask := query.Value[0], query.Value[1]
		noise.ReadAndAdd(body)
		ringQ.NTT(body, body)
		ringQ.MulCoeffsMontgomeryThenSub(mask, s.key.Value.Q, body)
	}
}

// Open returns the wanted entry. Whether it fails depends on the response's version and length
// alone. The entry is not authenticated: a hostile server can spoil chosen positions, so the caller
// must check the entry and must not let the server see the outcome.
func (s *Secret) Open(response []byte) ([]byte, error) {
	if len(response) > 0 && response[0] != version {
		return nil, fmt.Errorf("%w: the response has version %d, not %d; upgrade the older side", ErrMalformed, response[0], version)
	}
	if want := s.layout.responseSize(); len(response) != want {
		return nil, fmt.Errorf("%w: the response has %d bytes, not %d", ErrMalformed, len(response), want)
	}
	if s.layout.isDownload() {
		return entryAt(response[1:], s.position-s.layout.first), nil
	}
	block := s.decrypt(s.decrypt(response[1:]))
	return entryAt(block, s.position%entriesPerBlock), nil
}

// decrypt returns one block for each compact ciphertext.
func (s *Secret) decrypt(compact []byte) (blocks []byte) {
	for ; len(compact) > 0; compact = compact[compactSize:] {
		for _, value := range s.phase(readCompact(compact)) {
			blocks = binary.LittleEndian.AppendUint16(blocks, uint16((value+1<<(scaleBits-1))>>scaleBits))
		}
	}
	return blocks
}

// phase returns the coefficients of the scaled message plus its noise.
func (s *Secret) phase(ct *rlwe.Ciphertext) []uint64 {
	phase := rlwe.NewDecryptor(parameters(), s.key).DecryptNew(ct).Value.Coeffs[0]
	subRing().INTT(phase, phase)
	return phase
}

func entryAt(entries []byte, index uint64) []byte {
	return bytes.Clone(entries[index*EntrySize:][:EntrySize])
}
