// Package pir fetches one entry of a server's store without telling the server which.
//
// It is single-server private information retrieval from ring learning with errors. Every request
// is made under a fresh secret and carries its own evaluation key, so nothing links two requests.
// docs/reviewers/pir.md gives the construction, the formats and the failure probability.
package pir

import (
	"errors"
	"sync"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"
)

const (
	// EntrySize is the length of every entry, in bytes.
	EntrySize = 1024
	// MaxEntries is the most entries that one request covers.
	MaxEntries = 1 << 21
	// MaxRequestSize is the length of the longest request, in bytes.
	MaxRequestSize = headerSize + keySize + seedSize + maxQueries*querySize
	// MaxResponseSize is the length of the longest response, in bytes.
	MaxResponseSize = 1 + MaxDownloadEntries*EntrySize
	// MaxDownloadEntries is the most entries that are sent whole: up to here, that takes fewer
	// bytes than the smallest encrypted exchange.
	MaxDownloadEntries = (keySize + seedSize + querySize + answerSize) / EntrySize
)

// Errors wrap one of these. None holds the wanted position.
var (
	ErrRange     = errors.New("pir: unusable range of entries")
	ErrMalformed = errors.New("pir: malformed input")
)

const (
	version = 1

	logDegree = 12
	degree    = 1 << logDegree

	// The ciphertext modulus lies just under a power of two, so dropping low bits scales it down.
	modulusBits = 60
	modulus     = 1<<modulusBits - 1<<18 + 1
	// The special modulus appears only in the Galois key.
	specialBits    = 40
	specialModulus = 1<<specialBits - 3<<19 + 1
	digitBits      = 30
	keyDigits      = modulusBits / digitBits

	plainBits = 16
	scaleBits = modulusBits - plainBits

	// A block is the content of one plaintext polynomial.
	blockSize       = degree * plainBits / 8
	entriesPerBlock = blockSize / EntrySize

	// A compact ciphertext keeps these top bits of each coefficient, and fills whole blocks.
	compactBodyBits = 20
	compactMaskBits = 28
	compactSize     = degree * (compactBodyBits + compactMaskBits) / 8
	compactBlocks   = compactSize / blockSize

	// A query expands into at most 2^maxDepth selectors. Deeper trees save bytes but cost time.
	maxDepth   = 8
	maxQueries = 5

	headerSize = 1 + 8 + 4
	seedSize   = 32
	keySize    = seedSize + keyDigits*degree*(modulusBits+specialBits)/8
	querySize  = degree * modulusBits / 8
	answerSize = compactBlocks * compactSize
)

var parameters = sync.OnceValue(func() rlwe.Parameters {
	params, err := rlwe.NewParametersFromLiteral(rlwe.ParametersLiteral{
		LogN:    logDegree,
		Q:       []uint64{modulus},
		P:       []uint64{specialModulus},
		Xs:      rlwe.DefaultXs,
		Xe:      rlwe.DefaultXe,
		NTTFlag: true,
	})
	if err != nil {
		panic(err) // The literal is constant.
	}
	return params
})

func keyParameters() rlwe.EvaluationKeyParameters {
	return rlwe.EvaluationKeyParameters{BaseTwoDecomposition: new(digitBits), Compressed: true}
}

func newCiphertext() *rlwe.Ciphertext {
	return rlwe.NewCiphertext(parameters(), 1, 0)
}
