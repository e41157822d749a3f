package mailbox

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"strings"

	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// SafetyCode is twenty digits that both sides of a conversation see alike. Someone who relays between
// them has two conversations, with two codes. It tells nothing of a key or a pseudonym.
func (s *Session) SafetyCode() string {
	const groups = 4
	low, high := s.In.Lane.Secret[:], s.Out.Lane.Secret[:]
	if bytes.Compare(low, high) > 0 {
		low, high = high, low
	}
	digest := wire.Digest("safety-code", low, high)
	code := make([]string, groups)
	for i := range code {
		code[i] = fmt.Sprintf("%05d", binary.BigEndian.Uint64(digest[8*i:])%100_000)
	}
	return strings.Join(code, " ")
}
