package mailbox

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// SafetyCode is forty digits that both sides of a conversation see alike. Someone who relays between
// them has two conversations, with two codes. It tells nothing of a key or a pseudonym.
// One who began both conversations can search for a collision, so half the digits would be too few.
func (s *Session) SafetyCode() string {
	const groups = 8
	low, high := s.In.Lane.Secret[:], s.Out.Lane.Secret[:]
	if bytes.Compare(low, high) > 0 {
		low, high = high, low
	}
	digest := wire.Digest("safety-code", low, high)
	code := make([]string, groups)
	for i := range code {
		code[i] = fmt.Sprintf("%05d", binary.BigEndian.Uint32(digest[4*i:])%100_000)
	}
	return strings.Join(code, " ")
}
