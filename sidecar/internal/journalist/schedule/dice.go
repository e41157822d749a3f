package schedule

import (
	cryptorand "crypto/rand"
	"encoding/binary"
	"math/rand/v2"
	"time"
)

type systemSource struct{}

func (systemSource) Uint64() uint64 {
	var raw [8]byte
	_, _ = cryptorand.Read(raw[:]) // never fails
	return binary.LittleEndian.Uint64(raw[:])
}

// Dice draws the delays and choices that others can observe.
type Dice struct{ *rand.Rand }

// Secure draws from crypto/rand.
func Secure() Dice { return Dice{rand.New(systemSource{})} }

// Exponential is a Poisson process's gap. Having no memory, it can be drawn afresh at any time.
func (d Dice) Exponential(mean time.Duration) time.Duration {
	return time.Duration(min(d.ExpFloat64()*float64(mean), 1<<62))
}

// Between is uniform.
func (d Dice) Between(least, most time.Duration) time.Duration {
	return least + time.Duration(d.Float64()*float64(most-least))
}
