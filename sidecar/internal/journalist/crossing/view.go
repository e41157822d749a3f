package crossing

import (
	"net/http"

	"github.com/datashare-network/datashare-network/sidecar/internal/journalist/delivery"
	"github.com/datashare-network/datashare-network/sidecar/internal/protocol/wire"
)

// View is the stored state that every job consults. It is replaced, never edited.
type View struct {
	Admission
	Chain
	Roster
	Pseudonym
}

// Admission is what joining has brought so far.
type Admission struct {
	Root wire.PublicKey
	// InvitedHub is the invitation's address, used until a manifest gives one. It is empty before joining.
	InvitedHub string
	// InvitedAt is when, by the laptop's clock, that invitation was pasted.
	InvitedAt wire.Time
	// LetIn says that an issuer has given an access key, at some time.
	LetIn bool
	Keys  map[uint32]Access
}

// Access is one epoch's key to the hub.
type Access struct {
	Key wire.AccessKey
	// UsableAt is the boundary after the key was fetched. It is wallet.Never while its first tokens are arriving.
	UsableAt wire.Time
}

// Chain is what the hub has shown.
type Chain struct {
	Epochs wire.Epochs
	// Offset is the network's time less the laptop's. It is zero unless she has been warned that they differ.
	Offset wire.Span
	// VisibleAt is the boundary after the chain was first read.
	VisibleAt wire.Time
	// ConfirmedEpoch is the last epoch whose manifest the chain was seen to name.
	ConfirmedEpoch uint32
	// FreshAt is the local time at which this process last found itself at the chain's head.
	FreshAt wire.Time
}

// Peer is what the chain says of one pseudonym, this member's own included.
type Peer struct {
	Sequence    uint64
	Contact     wire.PublicKey
	Publication wire.Publication
	Lapse       wire.Time
	Revoked     bool
	Reason      wire.Reason
	// Entry is the ID of the current record, or of the revocation.
	Entry wire.Hash
	// SeenAt is the time of a block that held it. It is zero if that block left the chain.
	SeenAt wire.Time
}

// Roster is the pseudonyms that the chain has shown.
type Roster struct {
	Peers map[wire.Nym]Peer
	// Others are the current members but this one, in a fixed order.
	Others []delivery.Recipient
}

// Pseudonym is the public side of this member's own.
type Pseudonym struct {
	Nym wire.Nym
	// Revoking is set for good once the journalist asks.
	Revoking bool
}

var (
	ErrNotJoined = wire.Refuse(http.StatusConflict, "not_joined", "You have not joined a network yet, or joining is still under way. Check the status.")
	errRevoked   = wire.Refuse(http.StatusConflict, wire.CodeRevoked, "This pseudonym is revoked. Wipe this installation and join again with a new invitation.")
)

// Admitted reports whether an issuer has ever let this member in.
func (v *View) Admitted() bool { return v.LetIn && len(v.Epochs) > 0 }

// Revoked reports whether her pseudonym has ended, or she has asked that it end.
func (v *View) Revoked() bool { return v.Revoking || v.Peers[v.Nym].Revoked }

func (v *View) RequireMember() error {
	switch {
	case !v.Admitted():
		return ErrNotJoined
	case v.Revoked():
		return errRevoked
	}
	return nil
}
