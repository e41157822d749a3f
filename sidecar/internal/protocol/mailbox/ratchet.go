package mailbox

import "maps"

const (
	// maxJump bounds the work that one slot can ask for.
	maxJump = 20_000
	// maxSkipped bounds the keys kept for slots that may yet arrive out of order.
	maxSkipped = 64
)

// ratchet yields one key for each counter. Stepping forgets the chain key before it.
type ratchet struct {
	Chain   Secret
	Counter uint32
	Skipped map[uint32]Secret `cbor:",omitempty"`
}

func (r *ratchet) step() Secret {
	key := r.Chain.derive("frame-key")
	r.Chain = r.Chain.derive("next-chain")
	r.Counter++
	return key
}

func (r *ratchet) reaches(counter uint32) bool {
	return counter >= r.Counter && counter-r.Counter <= maxJump
}

// without returns a counter's key and the ratchet that no longer has it. r is unchanged,
// so a slot that turns out to be garbage costs nothing.
func (r ratchet) without(counter uint32) (Secret, ratchet, bool) {
	skipped := map[uint32]Secret{}
	maps.Copy(skipped, r.Skipped)
	r.Skipped = skipped
	if key, kept := skipped[counter]; kept {
		delete(skipped, counter)
		return key, r, true
	}
	if !r.reaches(counter) {
		return Secret{}, r, false
	}
	for r.Counter < counter {
		passed := r.Counter
		if key := r.step(); counter-passed <= maxSkipped {
			skipped[passed] = key
		}
	}
	maps.DeleteFunc(skipped, func(old uint32, _ Secret) bool { return counter-old > maxSkipped })
	key := r.step()
	return key, r, true
}
