package pir

import (
	"context"
	"sync"

	"github.com/tuneinsight/lattigo/v6/core/rlwe"
	"github.com/tuneinsight/lattigo/v6/ring"
)

// inverseMonomials holds X^-(2^level) for each level, in NTT and Montgomery form.
var inverseMonomials = sync.OnceValue(func() []ring.Poly {
	return rlwe.GenXPow2NTT(parameters().RingQ(), maxDepth, true)
})

// expand turns each coefficient of the queries into a ciphertext of its own.
func expand(ctx context.Context, l layout, r *encryptedRequest) ([]*rlwe.Ciphertext, error) {
	evaluator := rlwe.NewEvaluator(parameters(), rlwe.NewMemEvaluationKeySet(nil, r.key))
	selectors := make([]*rlwe.Ciphertext, l.selectors())
	image := newCiphertext()
	depth := l.depth()
	for i, query := range r.queries {
		nodes := selectors[i<<depth : min((i+1)<<depth, len(selectors))]
		nodes[0] = query
		for level := range depth {
			for even := range min(1<<level, len(nodes)) {
				if err := ctx.Err(); err != nil {
					return nil, err
				}
				image.Copy(nodes[even])
				// A node without an odd half is its own image.
				if odd := even + 1<<level; odd < len(nodes) {
					for range 1 << (depth - 1 - level) {
						if err := evaluator.Automorphism(image, r.key.GaloisElement, image); err != nil {
							return nil, err
						}
					}
					nodes[odd] = oddHalf(nodes[even], image, level)
				}
				for part, value := range nodes[even].Value {
					parameters().RingQ().Add(value, image.Value[part], value)
				}
			}
		}
	}
	return selectors, nil
}

// oddHalf takes a node and its image, in which the odd powers of X^(2^level) have changed sign,
// and returns twice those terms, moved onto the even powers.
func oddHalf(node, image *rlwe.Ciphertext, level int) *rlwe.Ciphertext {
	ringQ := parameters().RingQ()
	odd := newCiphertext()
	for part, value := range odd.Value {
		ringQ.Sub(node.Value[part], image.Value[part], value)
		ringQ.MulCoeffsMontgomery(value, inverseMonomials()[level], value)
	}
	return odd
}
