package pir

import (
	"context"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"
)

// columnsPerPass share each read of a row selector while their sums stay in the processor's cache.
const columnsPerPass = 8

func answerWhole(l layout, blocks []plaintext) []byte {
	entries := make([]byte, 0, len(blocks)*blockSize)
	for _, p := range blocks {
		entries = append(entries, decodeBlock(p)...)
	}
	return append([]byte{version}, entries[l.first%entriesPerBlock*EntrySize:][:l.count*EntrySize]...)
}

// answerEncrypted selects the wanted row of every column, takes the resulting ciphertexts as
// plaintext, and selects the wanted column among them.
func answerEncrypted(ctx context.Context, l layout, blocks []plaintext, request []byte) ([]byte, error) {
	r, err := decodeRequest(l, request)
	if err != nil {
		return nil, err
	}
	selectors, err := expand(ctx, l, r)
	if err != nil {
		return nil, err
	}
	rowSelectors, columnSelectors := selectors[:l.rows], selectors[l.rows:]

	columns, answer := newSums(columnsPerPass), newSums(compactBlocks)
	compact := make([]byte, 0, compactSize)
	for start := 0; start < l.columns; start += columnsPerPass {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		columns = columns[:min(columnsPerPass, l.columns-start)]
		selectRow(columns, rowSelectors, blocks[start*l.rows:])
		for i, column := range columns {
			compact = appendCompact(compact[:0], column.reduced())
			for part, total := range answer {
				total.addProduct(columnSelectors[start+i], encodeBlock(compact[part*blockSize:]))
			}
		}
	}

	response := append(make([]byte, 0, l.responseSize()), version)
	for _, total := range answer {
		response = appendCompact(response, total.reduced())
	}
	return response, nil
}

// selectRow sets each of columns to an encryption of its block in the selected row.
func selectRow(columns []*sum, selectors []*rlwe.Ciphertext, blocks []plaintext) {
	for _, column := range columns {
		column.reset()
	}
	for row, selector := range selectors {
		for i, column := range columns {
			if at := i*len(selectors) + row; at < len(blocks) && blocks[at] != nil {
				column.addProduct(selector, blocks[at])
			}
		}
	}
}

// sum adds up products of ciphertexts and plaintexts, reducing only when a word could overflow.
type sum struct {
	total     *rlwe.Ciphertext
	unreduced int
}

// Each lazy product is below twice the modulus, and is added to a reduced total.
const maxUnreduced = (1<<64/modulus - 1) / 2

func newSums(count int) []*sum {
	sums := make([]*sum, count)
	for i := range sums {
		sums[i] = &sum{total: newCiphertext()}
	}
	return sums
}

func (s *sum) addProduct(ct *rlwe.Ciphertext, p plaintext) {
	if s.unreduced == maxUnreduced {
		s.reduced()
	}
	for part, total := range s.total.Value {
		subRing().MulCoeffsMontgomeryLazyThenAddLazy(p[:], ct.Value[part].Coeffs[0], total.Coeffs[0])
	}
	s.unreduced++
}

func (s *sum) reduced() *rlwe.Ciphertext {
	for _, total := range s.total.Value {
		subRing().Reduce(total.Coeffs[0], total.Coeffs[0])
	}
	s.unreduced = 0
	return s.total
}

func (s *sum) reset() {
	for _, total := range s.total.Value {
		total.Zero()
	}
	s.unreduced = 0
}
