package owner

import (
	"encoding/binary"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/crossing"
	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/notice"
	"github.com/datashare-network/datashare-network/sidecar/internal/platform/table"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/mspsi"
)

// Audit is what the publication itself can tell of what it holds.
type Audit struct {
	// Documents are by their published numbers.
	Documents map[uint32]crossing.Document
	// Holding returns a test of whether the document of a number holds the key.
	Holding func(key string) func(number uint32) bool
}

func (o *Owner) Audit() (Audit, error) {
	audit := Audit{Documents: map[uint32]crossing.Document{}}
	var own publication
	var filter []byte
	err := table.View(o.Store, func(tx table.Tx) {
		own, filter = published.Get(tx), ownFilter.Get(tx)
		ownDocuments.Each(tx, own.Shape.Filter[:], func(key []byte, document crossing.Document) {
			audit.Documents[binary.BigEndian.Uint32(key[len(key)-4:])] = document
		})
	})
	if err != nil {
		return audit, err
	}
	auditor, err := mspsi.NewAuditor(mspsi.Owner(o.View().Nym), own.Secret, filter)
	if err != nil {
		return audit, err
	}
	audit.Holding = auditor.Holding
	return audit, nil
}

// Alert says whether something is amiss with what she shares.
func (o *Owner) Alert(code notice.Code, present bool) { o.Notices.Set(code, present) }
