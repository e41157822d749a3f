package pir

import (
	"crypto/rand"
	"encoding/binary"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/ring"
)

// plaintext is a block ready to multiply: in NTT and Montgomery form. Nil stands for zeros.
type plaintext *[degree]uint64

// encodeBlock lifts each 16-bit word w to w or to w - 2^16, at random and with mean zero. Both
// decrypt alike, and no choice of entries can line up with the noise that they multiply.
func encodeBlock(block []byte) plaintext {
	var coins [blockSize]byte
	rand.Read(coins[:])
	p := new([degree]uint64)
	for i := range p {
		word := binary.LittleEndian.Uint16(block[2*i:])
		p[i] = uint64(word)
		if binary.LittleEndian.Uint16(coins[2*i:]) < word {
			p[i] += modulus - 1<<plainBits
		}
	}
	r := subRing()
	r.NTT(p[:], p[:])
	r.MForm(p[:], p[:])
	return p
}

// decodeBlock undoes encodeBlock.
func decodeBlock(p plaintext) []byte {
	block := make([]byte, blockSize)
	if p == nil {
		return block
	}
	var words [degree]uint64
	r := subRing()
	r.IMForm(p[:], words[:])
	r.INTT(words[:], words[:])
	r.AddScalar(words[:], 1<<plainBits, words[:])
	for i, word := range words {
		binary.LittleEndian.PutUint16(block[2*i:], uint16(word))
	}
	return block
}

var compactBits = [2]int{compactBodyBits, compactMaskBits}

// appendCompact switches a ciphertext to smaller moduli by keeping its coefficients' top bits.
func appendCompact(out []byte, ct *rlwe.Ciphertext) []byte {
	var coefficients [degree]uint64
	for part, width := range compactBits {
		subRing().INTT(ct.Value[part].Coeffs[0], coefficients[:])
		ring.MaskVec(coefficients[:], modulusBits-width, 1<<width-1, coefficients[:])
		out = appendPacked(out, coefficients[:], width)
	}
	return out
}

// readCompact puts each coefficient in the middle of the interval that its top bits name.
// Any compactSize bytes are a ciphertext.
func readCompact(in []byte) *rlwe.Ciphertext {
	ct := newCiphertext()
	for part, width := range compactBits {
		coefficients := ct.Value[part].Coeffs[0]
		in = readPacked(in, coefficients, width)
		for i, top := range coefficients {
			coefficients[i] = (2*top + 1) << (modulusBits - width - 1)
		}
		subRing().NTT(coefficients, coefficients)
	}
	return ct
}

// appendPacked writes values of width bits, least significant bit first. The width is a multiple
// of 4 up to 60 and the number of values is even, so nothing overflows and no padding is needed.
func appendPacked(out []byte, values []uint64, width int) []byte {
	var pending uint64
	held := 0
	for _, value := range values {
		pending |= value << held
		for held += width; held >= 8; held -= 8 {
			out = append(out, byte(pending))
			pending >>= 8
		}
	}
	return out
}

// readPacked undoes appendPacked and returns the rest of in.
func readPacked(in []byte, values []uint64, width int) []byte {
	var pending uint64
	held := 0
	for i := range values {
		for ; held < width; held += 8 {
			pending |= uint64(in[0]) << held
			in = in[1:]
		}
		values[i] = pending & (1<<width - 1)
		pending >>= width
		held -= width
	}
	return in
}

func subRing() *ring.SubRing { return parameters().RingQ().SubRings[0] }
