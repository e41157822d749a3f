package pir

import (
	"bytes"
	"math"
	"testing"
)

// expectedNoise is docs/reviewers/pir.md's W: the squared noise of all selectors of one full query.
func expectedNoise(depth int) float64 {
	const fresh = 3.2*3.2 + 1.0/12
	const rounding = (1 + degree*2.0/3) / 12
	const digits = keyDigits * degree * (1 << (2 * digitBits)) / 3.0 * fresh / specialModulus / specialModulus
	leaves := math.Exp2(float64(depth))
	return degree * (leaves*leaves*fresh + leaves*(leaves*leaves-1)/3*(rounding+digits))
}

const (
	// noiseAllowance is how far the failure bound lets the squared noise exceed its expectation.
	noiseAllowance = 4
	// liftVariance is the most that a lifted word varies, and its sub-Gaussian parameter.
	liftVariance = 1 << (2*plainBits - 2)
	// The largest errors from dropping the low bits of a coefficient.
	bodyRounding = 1 << (modulusBits - compactBodyBits - 1)
	maskRounding = 1 << (modulusBits - compactMaskBits - 1)
)

func TestFailureProbabilityIsAsDocumented(t *testing.T) {
	variance := liftVariance*noiseAllowance*maxQueries*expectedNoise(maxDepth) + degree*maskRounding*maskRounding
	const margin = 1<<(scaleBits-1) - bodyRounding - 2*(1<<modulusBits-modulus)
	const coefficients = (compactBlocks + 1) * degree
	logFailure := math.Log2(2*coefficients) - margin*margin/(2*variance)*math.Log2E
	t.Logf("W = 2^%.1f, V = 2^%.1f, failure below 2^%.0f", math.Log2(expectedNoise(maxDepth)), math.Log2(variance), logFailure)
	if logFailure > -256 {
		t.Errorf("the failure bound is 2^%.0f", logFailure)
	}
}

// squaredNoise sums the squared distances between phase and the constant polynomial message.
func squaredNoise(phase []uint64, message uint64) (total float64) {
	for i, value := range phase {
		if i == 0 {
			value = (value + modulus - message) % modulus
		}
		total += math.Pow(float64(min(value, modulus-value)), 2)
	}
	return total
}

// Each measurement averages thousands of terms, and strays by about 3% between runs.
func checkClose(t *testing.T, name string, measured, derived float64) {
	t.Helper()
	ratio := measured / derived
	t.Logf("%s: measured / derived = %.3f", name, ratio)
	if ratio < 0.7 || ratio > 1.4 {
		t.Errorf("%s: the squared noise is %.2f times the derived value", name, ratio)
	}
}

func TestNoiseMatchesDerivation(t *testing.T) {
	// One query of the greatest depth and a second with one selector, as in the largest request.
	const count = 129 * 128 * entriesPerBlock
	request, secret := mustRequest(t, 0, count, count-1)
	l := secret.layout
	r, err := decodeRequest(l, request)
	if err != nil {
		t.Fatal(err)
	}
	selectors, err := expand(t.Context(), l, r)
	if err != nil || len(selectors) != 1<<maxDepth+1 {
		t.Fatalf("%d selectors, %v", len(selectors), err)
	}
	row, column := l.cell(count - 1)
	var all, rows float64
	for i, selector := range selectors {
		var message uint64
		if i == row || i == l.rows+column {
			message = 1 << scaleBits
		}
		noise := squaredNoise(secret.phase(selector), message)
		all += noise
		if i < row {
			rows += noise
		}
	}
	checkClose(t, "expansion", all, expectedNoise(maxDepth))

	// The words with the widest lifts, all alike, in every row but the selected one.
	worst := bytes.Repeat([]byte{0, 0x80}, degree)
	blocks := make([]plaintext, row)
	for i := range blocks {
		blocks[i] = encodeBlock(worst)
	}
	columns := newSums(1)
	selectRow(columns, selectors[:l.rows], blocks)
	selected := columns[0].reduced()
	selection := squaredNoise(secret.phase(selected), 0) / degree
	checkClose(t, "selection", selection, liftVariance*rows)

	compact := squaredNoise(secret.phase(readCompact(appendCompact(nil, selected))), 0) / degree
	checkClose(t, "compaction", compact-selection, (bodyRounding*bodyRounding+degree*2.0/3*maskRounding*maskRounding)/3)
}

func TestParametersMeetTheSecurityStandard(t *testing.T) {
	// Homomorphic Encryption Standard (2018), table 1: ternary secret, 128 classical bits.
	if params := parameters(); params.N() != 4096 || params.LogQP() > 109 {
		t.Errorf("degree %d with a modulus of %.1f bits", params.N(), params.LogQP())
	}

	// Decryption works just as well with no error or no secret, so look at both.
	request, secret := mustRequest(t, 0, smallestEncrypted, 0)
	r, err := decodeRequest(secret.layout, request)
	if err != nil {
		t.Fatal(err)
	}
	phase := secret.phase(r.queries[0])
	checkClose(t, "query error", squaredNoise(phase[secret.layout.selectors():], 0)/degree, 3.2*3.2)

	key := make([]uint64, degree)
	subRing().IMForm(secret.key.Value.Q.Coeffs[0], key)
	subRing().INTT(key, key)
	counts := map[uint64]int{}
	for _, value := range key {
		counts[value]++
	}
	for _, value := range []uint64{modulus - 1, 0, 1} {
		if math.Abs(float64(counts[value])-degree/3.0) > 240 { // eight standard deviations
			t.Errorf("%d of the secret's coefficients are %d", counts[value], value)
		}
	}
}
