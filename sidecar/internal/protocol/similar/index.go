package similar

import "math/bits"

// A hash stands for a text in the guard's indexes, which keeps them small. A
// collision can only withhold a name too many. This is FNV-1a, which can be extended byte by byte.
type hash uint64

const emptyHash hash = 14695981039346656037

func (h hash) then(b byte) hash {
	return (h ^ hash(b)) * 1099511628211
}

func hashOf(text string) hash {
	h := emptyHash
	for i := range len(text) {
		h = h.then(text[i])
	}
	return h
}

// An index gives the numbers filed under a hash.
type index struct {
	// newest holds positions in links, counted from 1.
	newest map[hash]int32
	links  []link
}

type link struct{ number, next int32 }

func (x *index) add(h hash, number int) {
	if x.newest == nil {
		x.newest = map[hash]int32{}
	}
	next := x.newest[h]
	if next != 0 && x.links[next-1].number == int32(number) {
		return
	}
	x.links = append(x.links, link{int32(number), next})
	x.newest[h] = int32(len(x.links))
}

func (x *index) appendTo(numbers []int, h hash) []int {
	for at := x.newest[h]; at != 0; at = x.links[at-1].next {
		numbers = append(numbers, int(x.links[at-1].number))
	}
	return numbers
}

// needles finds which of many texts occur inside another, in time that does not grow with their number.
type needles struct {
	whole index
	// starts has a bit for each prefix of each text, so that most searches end after a letter or two.
	starts []uint64
	shift  int
}

func newNeedles(entries int) *needles {
	const wordsPerEntry = 8
	width := bits.Len(uint(entries*wordsPerEntry) | 1<<9)
	return &needles{starts: make([]uint64, 1<<width), shift: 64 - width}
}

func (n *needles) bit(h hash) (word *uint64, mask uint64) {
	mixed := uint64(h) * 0x9e3779b97f4a7c15
	return &n.starts[mixed>>n.shift], 1 << (mixed >> (n.shift - 6) & 63)
}

func (n *needles) add(text string, number int) {
	h := emptyHash
	for i := range len(text) {
		h = h.then(text[i])
		word, mask := n.bit(h)
		*word |= mask
	}
	n.whole.add(h, number)
}

// shortestNeedle spares the index a look-up for every single letter.
const shortestNeedle = 4

func (n *needles) appendFound(numbers []int, text string) []int {
	for start := 0; start+shortestNeedle <= len(text); start++ {
		h := emptyHash
		for end := start; end < len(text); end++ {
			h = h.then(text[end])
			word, mask := n.bit(h)
			if *word&mask == 0 {
				break
			}
			if end-start+1 >= shortestNeedle {
				numbers = n.whole.appendTo(numbers, h)
			}
		}
	}
	return numbers
}
