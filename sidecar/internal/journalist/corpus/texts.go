package corpus

import (
	"hash/maphash"
	"strings"
)

// texts holds millions of short strings in a few large ones, which the garbage collector need not look into.
type texts struct {
	blocks []*strings.Builder
}

const blockSize = 1 << 20

// text is a place in texts.
type text struct {
	block, size uint16
	start       uint32
}

// keep takes a string of at most 65,535 bytes.
func (t *texts) keep(value string) text {
	if len(t.blocks) == 0 || t.blocks[len(t.blocks)-1].Len()+len(value) > blockSize {
		t.blocks = append(t.blocks, &strings.Builder{})
	}
	last := len(t.blocks) - 1
	kept := text{block: uint16(last), size: uint16(len(value)), start: uint32(t.blocks[last].Len())}
	t.blocks[last].WriteString(value)
	return kept
}

func (t *texts) get(at text) string {
	return t.blocks[at.block].String()[at.start:][:at.size]
}

// mark stands for a string in a map that should hold no pointers. Its seeds are random, and at
// 96 bits two of ten million strings share one with a chance below 2^-50.
type mark [3]uint32

var markSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func markOf[T comparable](value T) mark {
	wide := maphash.Comparable(markSeeds[0], value)
	return mark{uint32(wide), uint32(wide >> 32), uint32(maphash.Comparable(markSeeds[1], value))}
}

// marks is a set of strings that cannot be listed.
type marks map[mark]struct{}

// add reports whether the mark is new.
func (m marks) add(value mark) bool {
	before := len(m)
	m[value] = struct{}{}
	return len(m) > before
}
